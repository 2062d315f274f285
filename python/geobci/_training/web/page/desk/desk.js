// What the experimenter sees and presses. Each panel has a module of its own.

import { byId, element, fill, setText } from "../dom.js";
import { drawDecoder, listenToDecoder } from "./panel_decoder.js";
import { drawSignal, listenToSignal } from "./panel_signal.js";
import { drawSteps, listenToSteps } from "./panel_steps.js";
import { summarize } from "./panel_summary.js";
import { drawTab, listenToTabs } from "./tabs.js";

let records = null; // sent only when they change

export function listenToDesk(send) {
  const act = (action, value) => {
    setText("refused", "");
    send(action, value);
  };
  for (const listen of [listenToSteps, listenToTabs, listenToSignal, listenToDecoder]) listen(act);
  byId("end-day").addEventListener("click", () => byId("ending").showModal());
  byId("end-now").addEventListener("click", () => act("end"));
}

export function drawDesk(view) {
  const { day } = view;
  const who = [day.user, day.date, day.tasks.join(", "), day.simulated && "simulated user"];
  setText("who", who.filter(Boolean).join("  ·  "));
  const ended = view.stage.say === "thanks";
  byId("ended").hidden = !ended;
  fill("alarms", ended ? [] : view.alarms, (alarms) => alarms.map((alarm) => element("p", `⚠ ${alarm}`)));
  if (view.refused) setText("refused", view.refused);
  if (view.records) {
    records = view.records;
    fill("runs", records.days[0].runs, summarize);
  }
  drawTab(view, records);
  drawSignal(view);
  drawDecoder(view);
  if (!view.outdated) drawSteps(view, records);
  fill("log", view.log, (lines) =>
    lines.toReversed().map((line) => element("p", line, /^\S+\s+[A-Z]{2} ?[A-Z]/.test(line) ? "loud" : "")));
}
