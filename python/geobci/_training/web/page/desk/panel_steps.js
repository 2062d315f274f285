// The day's steps, and the run that is going on.

import { byId, fill, setText } from "../dom.js";

const buttons = document.querySelectorAll("button[data-action]");

export function listenToSteps(act) {
  for (const button of buttons) {
    button.addEventListener("click", () => {
      const { action } = button.dataset;
      for (const other of buttons) other.disabled = true; // until geobci has answered
      act(action, { connect: byId("streams").value, calibrate: byId("earlier").checked }[action]);
    });
  }
}

export function drawSteps(view, { model, overdue }) {
  const { day, streams, stream, obstacles, run: going } = view;
  const { earlierDays } = day;
  const picked = byId("streams").value;
  fill("streams", streams, () => streams.map((s) => new Option(s.text, s.key, false, s.key === picked)));
  for (const control of document.querySelectorAll("[data-action], [data-needs]")) {
    const { action, needs = action } = control.dataset;
    if (!(needs in obstacles)) continue;
    control.disabled = Boolean(obstacles[needs]) || (action === "connect" && !streams.length);
    if (control.title !== obstacles[needs]) control.title = obstacles[needs];
    control.classList.toggle("done", day.runs.some((run) => run.kind === action && run.complete));
  }
  const advice = streams.length ? "Not connected." : "None in sight. Start the amplifier's LSL program.";
  setText("stream", stream ?? advice);
  byId("pooled").hidden = !day.offersPool || Boolean(going); // it would push Stop out of sight
  byId("earlier-choice").hidden = !earlierDays;
  setText("earlier-text", `with ${earlierDays} earlier day${earlierDays > 1 ? "s" : ""}`);
  const grade = model?.review?.grade;
  const about = overdue ? `The model is ${overdue} days old. Calibrate anew.` : `${grade ? `A ${grade} model` : "Model"} from ${day.model}.`;
  setText("model", day.model ? about : "No model yet.");
  byId("model").className = grade === "poor" || overdue ? "loud" : "";
  setText("training-hint", obstacles.connect ? "" : obstacles.feedback);
  setText("use-hint", day.keys ? "Key presses are on." : "");
  drawRun(view);
}

function drawRun({ run, busy }) {
  setText("doing", run ? run.file : busy || "Ready");
  setText("progress", run ? run.held || run.text : "");
  byId("share").value = run?.share ?? 0;
  byId("pause").disabled = byId("stop").disabled = !run;
  byId("pause").dataset.action = run?.paused ? "resume" : "pause";
  setText("pause", run?.paused ? "Resume" : "Pause");
}
