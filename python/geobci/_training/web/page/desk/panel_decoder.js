// What the decoder makes of the EEG, and its budget of false commands.

import { byId, drawBars, fill, row, setText } from "../dom.js";

const VARIANTS = ["running", "sliding", "weighted"];
const BUDGETS = [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5];
const METRICS = {
  distinctness: "At 1, the tasks lie as far apart as their trials scatter. Higher is better.",
  stability: "From 0 to 1. Higher is steadier.",
};
const NO_CHANGE = 0.005;

let dragging = false;

export function listenToDecoder(act) {
  const slider = Object.assign(byId("budget"), { max: BUDGETS.length - 1 });
  slider.addEventListener("input", () => {
    dragging = true;
    describeBudget(BUDGETS[slider.value]);
  });
  slider.addEventListener("pointerup", () => setTimeout(() => { dragging = false; }));
  slider.addEventListener("change", () => {
    dragging = false;
    act("budget", BUDGETS[slider.value]);
  });
}

export function drawDecoder({ decoding, run, day, busy, outdated }) {
  const bars = (decoding?.classes ?? []).map((name, k) => (
    { name, length: decoding.probabilities[k], style: "cued" }));
  if (decoding) bars.push({ name: "artifact", length: decoding.artifact, style: "artifact" });
  drawBars("probabilities", bars);
  setText("readings", decoding
    ? `Last command: ${decoding.command ?? "none"}  ·  Latency: ${(1000 * decoding.latency).toFixed(1)} ms\n` +
      `Drift: ${decoding.driftWords}`
    : "It runs during feedback runs, races and use.");
  byId("budget-choice").hidden = !day.budget;
  byId("budget").disabled = Boolean(busy);
  if (day.budget && !dragging && !outdated) {
    byId("budget").value = BUDGETS.findLastIndex((budget) => budget <= day.budget);
    describeBudget(day.budget);
  }
  fill("scores", run?.scores ?? null, (scores) => !scores ? [] : [
    row(["Since the last run", ...VARIANTS], "th"),
    ...Object.entries(METRICS).map(([metric, title]) =>
      Object.assign(row([metric, ...VARIANTS.map((variant) => withChange(scores[variant], metric))]), { title })),
  ]);
}

function describeBudget(budget) {
  setText("budget-text", `${budget} a minute`);
}

function withChange(score, metric) {
  const [value, change] = [score?.[metric], score?.[`${metric}_change`]];
  if (change == null) return value?.toFixed(2) ?? "";
  const share = change / (value - change);
  return `${value.toFixed(2)} ${Math.abs(share) < NO_CHANGE ? "same" : share > 0 ? "better" : "worse"}`;
}
