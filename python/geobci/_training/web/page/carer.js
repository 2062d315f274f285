// The call, the faults and the carer's buttons. They lie over every stage, and outlast geobci.

import { byId, element, fill, make } from "./dom.js";
import { hasSound, ring, speak } from "./sound.js";
import { look, say } from "./texts.js";

const RING_MS = 2500;
const RINGS_TO_EXPLAIN = 8;
const SILENCE_MS = 600_000;

let act = null;
let shown = {};
let offline = false;
let silentUntil = 0;
let rings = 0;
let ending = false;

export function listenToCarer(send) {
  act = send;
  setInterval(sound, RING_MS);
}

export function drawCarer({ calling, home, stage }) {
  const began = calling && !shown.calling;
  [shown, offline] = [stage.say === "thanks" && home ? {} : { calling, home }, false];
  if (began) sound();
  draw();
}

/** With geobci gone, nobody else can tell the carer. */
export function loseCarer() {
  if (!offline) [offline, silentUntil, rings] = [true, 0, 0];
  draw();
}

function state() {
  if (!offline || !shown.home) return shown.home;
  const sounding = Date.now() >= silentUntil;
  return { faults: [say("fault_stopped")], sounding, actions: sounding ? ["silence"] : [], warnings: [] };
}

function sound() {
  const home = state();
  if (shown.calling) ring("call");
  else if (home?.sounding) ring("fault");
  if (!home?.sounding) rings = 0;
  else if (rings++ % RINGS_TO_EXPLAIN === 0) speak(home.faults.join(" "));
}

function press(action) {
  if (action === "end_day" && !ending) ending = true;
  else if (action === "go_on") ending = false;
  else if (!offline) act(action);
  else if (action === "end_call") shown.calling = null;
  else silentUntil = Date.now() + SILENCE_MS;
  draw();
}

const button = (action) => make("button", { value: action, onclick: () => press(action) }, say(action));

function draw() {
  const home = state();
  byId("stage").classList.toggle("home", Boolean(home));
  const faults = home?.faults ?? [];
  fill("banners", [shown.calling, faults, look.language], ([calling]) => [
    calling && make("div", { id: "call" }, element("p", `${say("help")}  ${calling.slice(11, 16)}`), button("end_call")),
    ...faults.map((fault) => element("p", `⚠ ${fault}`, "fault")),
  ].filter(Boolean));

  const actions = ending && !offline ? ["end_day", "go_on"] : [...(home?.actions ?? []), ...(offline ? [] : ["end_day"])];
  const warnings = [!hasSound() && !faults.length && say("fault_muted"), ...(home?.warnings ?? [])].filter(Boolean);
  byId("carer").hidden = !home;
  fill("carer-notes", [warnings, home?.today, look.language], ([, today]) =>
    [element("p", say("only_way")), ...warnings.map((text) => element("p", `⚠ ${text}`, "warning")), element("p", today)]);
  fill("carer-buttons", [actions, look.language], () => actions.map(button));
}
