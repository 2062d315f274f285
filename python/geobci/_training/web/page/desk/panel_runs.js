// Every day's runs, with their tick boxes and notes.

import { element, hint, make, row, table } from "../dom.js";
import { nameOf, resultOf } from "./panel_summary.js";

const LONGEST_NOTE = 2000;

export function runsPanel({ days }, act) {
  const noteBox = (tag, about, value, ariaLabel, placeholder) => make(tag, {
    value: value ?? "", ariaLabel, placeholder, maxLength: LONGEST_NOTE,
    onchange: ({ target }) => act("note", { ...about, text: target.value }),
  });

  function runRow(date, run) {
    const about = { day: date, file: run.file };
    const box = make("input", {
      type: "checkbox", checked: !run.discarded, needs: "change", ariaLabel: `Keep ${date}/${run.file}`,
      onchange: ({ target }) => act("keep", { ...about, kept: target.checked }),
    });
    return Object.assign(row([
      make("label", { title: ranWith(run) }, box, " ", nameOf(run)),
      run.trials ?? "",
      resultOf(run),
      run.used ? "yes" : "",
      noteBox("input", about, run.note, `Note on ${date}/${run.file}`, ""),
    ]), { className: run.discarded ? "off" : "" });
  }

  return [
    hint("An unticked run stays on disk, and out of calibration and the report. Point at a run to see what it ran with."),
    ...days.map(({ date, note, runs }, i) => [
      element("h3", i ? date : `${date}, today`),
      noteBox("textarea", { day: date }, note, `Note on ${date}`, "A note on the day"),
      runs.length > 0 && Object.assign(
        table(["Run", "Trials", "Result", "Calibrates", "Note"], runs.toReversed().map((run) => runRow(date, run))),
        { className: "runs" }),
    ]),
  ];
}

function ranWith({ tasks, model, excluded, settings }) {
  const lines = [`Tasks: ${tasks.join(", ")}`, model && `Model: ${model}`, excluded?.length && `Without: ${excluded.join(", ")}`];
  const tables = Object.entries(settings ?? {}).map(([name, chosen]) =>
    `${name}: ${Object.entries(chosen).map(([key, value]) => `${key} ${JSON.stringify(value)}`).join(", ")}`);
  return [...lines.filter(Boolean), ...tables].join("\n");
}
