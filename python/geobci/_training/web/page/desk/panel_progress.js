// The user's days so far, from the runs that are kept.

import { hint, makeSvg, percent, row, table } from "../dom.js";

const [WIDTH, HEIGHT, LEFT, TOP] = [600, 130, 44, 10];

export function progressPanel({ days }) {
  const summaries = days.filter(({ runs }) => runs.length).map(summarizeDay);
  if (!summaries.length) return [hint("The days will be listed here, from the first run on.")];
  const scored = summaries.filter(({ accuracy }) => accuracy != null).toReversed();
  return [
    scored.length > 0 && chart(scored),
    hint("Trials recognised in feedback runs; the dashes mark guessing. Report, above, tests whether the user is learning."),
    table(["Day", "Tasks", "Trials", "Recognised", "Distinct", "Best race"], summaries.map((day) => row([
      day.date, day.tasks.join(", "), day.trials, percent(day.accuracy), day.distinctness?.toFixed(2) ?? "",
      day.races.length ? `${Math.min(...day.races).toFixed(1)} s` : "",
    ]))),
  ];
}

/** Of a day on which the tasks changed, only the runs with the last ones count. */
function summarizeDay({ date, runs: all }) {
  const kept = all.filter((run) => !run.discarded && run.kind !== "screening");
  const tasks = (kept.findLast((run) => run.accuracy != null) ?? kept.at(-1))?.tasks ?? [];
  const runs = kept.filter((run) => String(run.tasks.toSorted()) === String(tasks.toSorted()));
  const total = (some, part) => some.reduce((sum, run) => sum + part(run), 0);
  const scored = runs.filter((run) => run.accuracy != null);
  const weight = (run) => run.scored ?? run.trials;
  return {
    date,
    tasks,
    trials: total(runs, (run) => run.trials ?? 0),
    accuracy: scored.length ? total(scored, (run) => run.accuracy * weight(run)) / total(scored, weight) : null,
    distinctness: runs.findLast((run) => run.reinforcement?.sliding)?.reinforcement.sliding.distinctness,
    races: runs.filter((run) => run.seconds != null).map((run) => run.seconds),
  };
}

function chart(days) {
  const step = (WIDTH - LEFT) / days.length;
  const x = (i) => LEFT + (i + 0.5) * step;
  const y = (share) => TOP + (1 - share) * HEIGHT;
  const labelEvery = Math.ceil(days.length / 10);
  return makeSvg("svg", { class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT + TOP + 24}`, role: "img", "aria-label": "Accuracy by day" },
    [0, 0.5, 1].flatMap((share) => [
      makeSvg("path", { class: "grid", d: `M${LEFT} ${y(share)}H${WIDTH}` }),
      makeSvg("text", { x: LEFT / 2, y: y(share) }, percent(share)),
    ]),
    makeSvg("polyline", { points: days.map(({ accuracy }, i) => `${x(i)},${y(accuracy)}`).join(" ") }),
    days.flatMap(({ date, accuracy, tasks }, i) => [
      makeSvg("path", { class: "chance", d: `M${x(i) - step / 2} ${y(1 / tasks.length)}h${step}` }),
      makeSvg("circle", { cx: x(i), cy: y(accuracy), r: 4 }),
      makeSvg("text", { x: x(i), y: y(0) + 14 }, i % labelEvery ? "" : date.slice(5)),
    ]));
}
