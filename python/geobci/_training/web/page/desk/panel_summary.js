// Today's runs, with the newest on top.

import { percent, row } from "../dom.js";

export function summarize(runs) {
  return [
    row(["Run", "Trials", "Result", "Distinct", "Stable"], "th"),
    ...runs.toReversed().map((run) => Object.assign(row([
      nameOf(run),
      run.trials ?? "",
      resultOf(run),
      run.reinforcement?.sliding?.distinctness.toFixed(2) ?? "",
      run.reinforcement?.sliding?.stability.toFixed(2) ?? "",
    ]), { className: run.discarded ? "off" : "" })),
  ];
}

export function nameOf({ file, fate, held_trials: held }) {
  const remarks = [fate, held && `${held} held`].filter(Boolean).join(", ");
  return remarks ? `${file} (${remarks})` : file;
}

export function resultOf(run) {
  if (run.seconds != null) return `${run.seconds.toFixed(1)} s`;
  if (run.commands != null) return `${run.commands} sent`;
  if (run.characters != null) return `${run.characters} written`;
  return percent(run.accuracy);
}
