// The middle of the page. Signal is drawn live, and the others are built from the records.

import { byId } from "../dom.js";
import { modelPanel } from "./panel_model.js";
import { outputsPanel } from "./panel_outputs.js";
import { progressPanel } from "./panel_progress.js";
import { runsPanel } from "./panel_runs.js";
import { settingsPanel } from "./panel_settings.js";
import { tasksPanel } from "./panel_tasks.js";

const PANELS = {
  model: modelPanel, runs: runsPanel, progress: progressPanel,
  tasks: tasksPanel, outputs: outputsPanel, settings: settingsPanel,
};
const TYPING = "#panel :is(textarea, input:not([type=checkbox])):focus";
const tabs = document.querySelectorAll("[role=tab]");

let act = null;
let open = "signal";
let stale = true;
let pressed = false;
let calibrating = false;

export function listenToTabs(send) {
  act = send;
  for (const tab of tabs) tab.addEventListener("click", () => openTab(tab.dataset.tab));
  addEventListener("pointerdown", ({ target }) => { pressed = !target.closest("select"); });
  for (const event of ["pointerup", "pointercancel"]) addEventListener(event, () => { pressed = false; });
  byId("panel").addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("input")) target.blur();
  });
}

function openTab(name) {
  [open, stale] = [name, true];
  for (const tab of tabs) tab.ariaSelected = tab.dataset.tab === name;
  byId("signal").hidden = name !== "signal";
  byId("panel").hidden = name === "signal";
  byId("panel").replaceChildren();
  byId("panel").scrollTop = 0;
  byId("refused").textContent = "";
}

export function drawTab(view, records) {
  const wasCalibrating = calibrating;
  calibrating = view.busy.startsWith("Calibrating");
  if (wasCalibrating && !calibrating && !document.querySelector(TYPING)) openTab("model");
  stale ||= Boolean(view.records || view.refused);
  // Building it anew would lose what is being typed, or a click that is half done.
  if (!stale || open === "signal" || view.outdated || pressed || document.querySelector(TYPING)) return;
  stale = false;
  const controls = () => [...byId("panel").querySelectorAll("input, select, button")];
  const focused = controls().indexOf(document.activeElement);
  byId("panel").replaceChildren(...PANELS[open](records, act, view.day).flat().filter(Boolean));
  controls()[focused]?.focus();
}
