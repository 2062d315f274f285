// Today's tasks and their cues, and screening for better ones.

import { choice, element, hint, make, percent, row, splitList, table } from "../dom.js";

const SETS = { 2: "Pairs", 3: "Triples", 4: "Quadruples" };
const BEST_SHOWN = 5;

let candidates = "left, right, feet, subtraction, words, rest";

export function tasksPanel({ tasks, screening, settings, choices, days }, act) {
  const typed = make("input", { value: tasks.join(", "), ariaLabel: "Tasks", needs: "change" });
  const use = (chosen) => act("change", { tasks: chosen });
  return [
    element("h3", "Today's tasks"),
    make("div", { className: "line" }, typed,
      make("button", { needs: "change", onclick: () => use(splitList(typed.value)) }, "Change tasks")),
    make("div", { className: "line wraps" }, tasks.map((task) => cueChoice(task, settings.screen.cues, choices.cues, act))),
    hint("Two to four; rest sends no command. Runs and models with other tasks are kept for when you change back."),
    element("h3", "Screening"),
    make("div", { className: "line" },
      make("input", { value: candidates, ariaLabel: "Candidates", oninput: ({ target }) => { candidates = target.value; } }),
      make("button", { needs: "screening", onclick: () => act("screening", splitList(candidates)) }, "Screening run"),
      days[0].runs.some(({ kind }) => kind === "screening") &&
        make("button", { needs: "change", onclick: () => act("rank") }, "Rank again")),
    hint(screening
      ? `From ${screening.runs.join(", ")}. ${screening.note}`
      : "Record up to eight candidates, and their sets are ranked. The same runs then serve to calibrate."),
    ...(screening?.rankings ?? []).map((ranking) => rankingTable(ranking, use)),
  ];
}

function cueChoice(task, cues, shapes, act) {
  const options = [[null, "usual cue"], ...shapes.map((shape) => [shape, shape])];
  const change = (cue) => act("change", {
    "screen.cues": Object.fromEntries(Object.entries({ ...cues, [task]: cue }).filter(([, each]) => each)),
  });
  return make("label", {}, `${task}: `,
    choice({ needs: "change", ariaLabel: `Cue of ${task}` }, options, Object.hasOwn(cues, task) ? cues[task] : null, change));
}

function rankingTable({ size, sets }, use) {
  const rows = sets.map((set) => row([
    set.tasks.join(", "),
    percent(set.accuracy) + (set.above_chance ? "" : " (chance)"),
    set.distinctness.toFixed(2),
    make("button", { needs: "change", ariaLabel: `Use ${set.tasks.join(", ")}`, onclick: () => use(set.tasks) }, "Use"),
  ]));
  const ranked = (some) => Object.assign(table([SETS[size], "Held out", "Distinct", ""], some), { className: "ranking" });
  return [
    ranked(rows.slice(0, BEST_SHOWN)),
    rows.length > BEST_SHOWN &&
      make("details", {}, element("summary", `${rows.length - BEST_SHOWN} more`), ranked(rows.slice(BEST_SHOWN))),
  ];
}
