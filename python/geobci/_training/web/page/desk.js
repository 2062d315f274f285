// What the experimenter sees and presses.

import { byId, drawBars, element, fill, setText } from "./dom.js";
import { drawTraces } from "./traces.js";

const VARIANTS = ["running", "sliding", "weighted"];
const buttons = document.querySelectorAll("button[data-action]");

export function listenToDesk(act) {
  for (const button of buttons) {
    button.addEventListener("click", () => {
      const { action } = button.dataset;
      for (const other of buttons) other.disabled = true; // until geobci has answered
      act(action, { connect: byId("streams").value, calibrate: byId("earlier").checked }[action]);
    });
  }
}

export function drawDesk(view) {
  const { day } = view;
  const who = [day.user, day.date, day.tasks.join(", "), day.simulated && "simulated user"];
  setText("who", who.filter(Boolean).join("  ·  "));
  fill("alarms", view.alarms, (alarms) => alarms.map((alarm) => element("p", `⚠ ${alarm}`)));
  if (!view.outdated) {
    drawSteps(view);
    drawRun(view);
  }
  drawDecoder(view);
  if (view.signal) drawSignal(view.signal);
  fill("runs", day.runs, summarize);
  fill("log", view.log, (lines) =>
    lines.toReversed().map((line) => element("p", line, /^\S+\s+[A-Z]{3}/.test(line) ? "loud" : "")));
}

function drawSteps({ day, streams, stream, obstacles, run: going }) {
  const picked = byId("streams").value;
  fill("streams", streams, () => streams.map((s) => new Option(s.text, s.key, false, s.key === picked)));
  for (const button of buttons) {
    const { action } = button.dataset;
    if (!(action in obstacles)) continue;
    button.disabled = Boolean(obstacles[action]) || (action === "connect" && !streams.length);
    button.title = obstacles[action];
    button.classList.toggle("done", day.runs.some((run) => run.kind === action && run.complete));
  }
  const advice = streams.length ? "Not connected." : "None in sight. Start the amplifier's LSL program.";
  setText("stream", stream ?? advice);
  byId("pooled").hidden = !day.offersPool || Boolean(going); // it would push Stop out of sight
  byId("earlier-choice").hidden = !day.earlierDays;
  setText("earlier-text", `with ${day.earlierDays} earlier day${day.earlierDays > 1 ? "s" : ""}`);
  setText("model", day.model ? `Model from ${day.model}.` : "No model yet.");
  setText("training-hint", obstacles.connect ? "" : obstacles.feedback);
}

function drawRun({ run, busy }) {
  setText("doing", run ? run.file : busy || "Ready");
  setText("progress", run ? run.held || run.text : "");
  byId("share").value = run?.share ?? 0;
  byId("pause").disabled = byId("stop").disabled = !run;
  byId("pause").dataset.action = run?.paused ? "resume" : "pause";
  setText("pause", run?.paused ? "Resume" : "Pause");
}

function drawSignal(signal) {
  const bad = signal.names.filter((_, channel) => signal.verdicts[channel] !== "good");
  const allFlat = signal.verdicts.every((verdict) => verdict === "flat");
  const problem = allFlat ? "All flat. If the stream is in volts, use --unit V." : `Check ${bad.join(", ")}.`;
  setText("quality", bad.length ? `✕ ${problem}` : `✓ All ${signal.names.length} channels are good.`);
  byId("quality").className = bad.length ? "loud" : "";
  drawTraces(byId("traces"), signal);
}

function drawDecoder({ decoding, run }) {
  const bars = (decoding?.classes ?? []).map((name, k) => (
    { name, length: decoding.probabilities[k], style: "cued" }));
  if (decoding) bars.push({ name: "artifact", length: decoding.artifact, style: "artifact" });
  drawBars("probabilities", bars);
  setText("readings", decoding
    ? `Last command: ${decoding.command ?? "none"}  ·  Drift: ${decoding.drift.toFixed(2)}  ·  ` +
      `Latency: ${(1000 * decoding.latency).toFixed(1)} ms`
    : "It runs during feedback runs and races.");
  fill("scores", run?.scores ?? null, (scores) => !scores ? [] : [
    row("th", ["Reinforcement", ...VARIANTS]),
    ...["distinctness", "stability"].map((metric) =>
      row("td", [metric, ...VARIANTS.map((variant) => withChange(scores[variant], metric))])),
  ]);
}

function withChange(score, metric) {
  const change = score[`${metric}_change`];
  const trend = change === null ? "" : ` (${change < 0 ? "−" : "+"}${Math.abs(change).toFixed(3)})`;
  return score[metric].toFixed(3) + trend;
}

function summarize(runs) {
  return [
    row("th", ["Run", "Trials", "Accuracy", "Distinct", "Stable", "Race"]),
    ...runs.filter((run) => "duration" in run).map((run) => row("td", [
      run.file + (run.complete ? "" : " (stopped)") + (run.intact ? "" : " (not saved whole)"),
      run.trials ?? "",
      run.accuracy == null ? "" : `${Math.round(100 * run.accuracy)}%`,
      run.reinforcement?.sliding.distinctness.toFixed(2) ?? "",
      run.reinforcement?.sliding.stability.toFixed(2) ?? "",
      run.seconds == null ? "" : `${run.seconds.toFixed(1)} s`,
    ])),
  ];
}

function row(tag, cells) {
  const line = element("tr");
  line.append(...cells.map((cell) => element(tag, cell)));
  return line;
}
