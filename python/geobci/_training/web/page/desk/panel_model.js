// The review of the model in use, and the way back to an earlier one.

import { element, hint, make, makeSvg, percent, row, table } from "../dom.js";
import { headMap } from "./head_map.js";

export function modelPanel({ model, models, overdue, declined }, act) {
  if (!model) return [hint("There is no model for these tasks yet. Record cued runs, and press Calibrate.")];
  const goBack = (name, text) =>
    make("button", { needs: "change", ariaLabel: `Go back to ${name}`, onclick: () => act("model", name) }, text);
  const better = model.review?.grade === "poor" && models.find(({ inUse, grade }) => !inUse && grade !== "poor");
  return [
    overdue > 0 && element("p", `A calibration is due. These figures are ${overdue} days old, and say little about today.`, "loud"),
    ...(declined ? [
      element("p", "The new model is poor, so the former one stays in use. This is the new one's review.", "loud"),
      ...review(declined.review, make("button", { needs: "change", onclick: () => act("model", declined.name) }, "Use it anyway")),
      element("h3", "The model in use"),
    ] : []),
    model.review
      ? review(model.review, better && goBack(better.name, `Go back to ${better.name}`))
      : hint("This model was made without a review. The next calibration will have one."),
    model.runs && make("details", {}, element("summary", "The runs that it was calibrated on"), hint(model.runs.join(", "))),
    element("h3", "Models with these tasks"),
    table(["Model", "From", "Held out", ""], models.map(({ name, origin, grade, accuracy, inUse }) =>
      row([name, origin, grade ? `${percent(accuracy)} ${grade}` : "", inUse ? "in use" : goBack(name, "Go back")]))),
  ];
}

function review({ grade, verdict, hints, notices = [], facts, classes, confusion, maps, positions }, remedy) {
  return [
    make("div", { className: `verdict ${grade}` }, element("p", verdict), [...hints, ...notices].map((text) => element("p", `⚠ ${text}`)), remedy),
    make("div", { className: "beside" },
      make("dl", {}, Object.entries(facts).flatMap(([name, fact]) => [element("dt", name), element("dd", fact)])),
      confusion?.length > 0 && confusionTable(classes, confusion)),
    make("div", { className: "maps" }, maps.map((map) => scalpMap(map, positions))),
    maps.length > 0 && hint("Blue: less power than in the other tasks. Orange ring: more. " +
      "An imagined hand is blue on the head's other side, and the feet in the middle."),
  ].filter(Boolean);
}

function confusionTable(classes, confusion) {
  const rows = confusion.map((counts, cued) => {
    const line = row([classes[cued], ...counts]);
    const total = Math.max(1, counts.reduce((a, b) => a + b));
    counts.forEach((count, k) => {
      const ink = k === cued ? "blue" : "orange";
      line.children[k + 1].style.background = `color-mix(in srgb, var(--${ink}) ${(55 * count) / total}%, transparent)`;
    });
    return line;
  });
  return Object.assign(table(["cued ↓ taken for →", ...classes], rows), { className: "confusion" });
}

function scalpMap({ task, band, values }, positions) {
  const placed = Object.fromEntries(Object.entries(positions).filter(([name]) => Object.hasOwn(values, name)));
  const head = headMap(placed, (name, radius) => makeSvg("circle",
    { r: radius, class: values[name] < 0 ? "less" : "more", opacity: 0.08 + 0.92 * Math.abs(values[name]) },
    makeSvg("title", {}, `${name}: ${values[name].toFixed(2)}`)));
  return make("figure", {}, head, element("figcaption", `${task}, ${band}`));
}
