import { drawCarer, listenToCarer, loseCarer } from "./carer.js";
import { drawDesk, listenToDesk } from "./desk/desk.js";
import { byId, setText } from "./dom.js";
import { Link } from "./link.js";
import { enableSound, hasSound, playSounds } from "./sound.js";
import { drawStage } from "./stage.js";
import { say } from "./texts.js";

const KEYS = { ArrowLeft: "left", ArrowRight: "right", ArrowUp: "headlights", Enter: "start" };
const TYPED_INTO = "textarea, select, input:not([type=checkbox], [type=range])";
const AWAKE_MS = 2500;

let last = {};
let wakeLock = null;

function draw(view) {
  last = view;
  document.body.className = view.day ? "experimenter" : "user";
  drawStage(view.stage, view.look);
  playSounds(view);
  drawCarer(view);
  if (view.day) drawDesk(view);
  const invite = !view.day && !ended() && ((!hasSound() && !view.home) || (!document.fullscreenElement && view.stage.show === "text"));
  setText("hint", view.keyboard ? say("race_keys") : invite ? say("fullscreen") : "");
}

const ended = () => last.stage?.say === "thanks";

/** The user cannot wake a display. The browser takes the lock away whenever the page is hidden. */
async function stayAwake() {
  if (ended()) wakeLock?.release();
  else if (wakeLock?.released !== false) wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

stayAwake();
setInterval(stayAwake, AWAKE_MS);

const link = new Link(draw, (offline) => {
  const lost = offline && !ended();
  byId("offline").hidden = !lost || Boolean(last.home);
  if (!lost) return;
  loseCarer();
  if (last.stage) setText("offline", last.day ? "geobci has stopped. Start it again, and this page will go on." : say("offline"));
  drawStage({ show: "pause" });
});

for (const listen of [listenToDesk, listenToCarer]) listen((action, value) => link.act(action, value));
document.addEventListener("click", enableSound);
byId("stage").addEventListener("click", ({ target }) => {
  // A browser may refuse, and then the window serves as it is.
  if (!document.fullscreenElement && !target.matches("button")) byId("stage").requestFullscreen().catch(() => {});
});

const pauses = (event) => event.key === " " && last.paused != null && !event.target.matches(TYPED_INTO);

document.addEventListener("keydown", (event) => {
  if (pauses(event)) {
    event.preventDefault();
    if (!event.repeat) link.act(last.paused ? "resume" : "pause");
  } else if (last.keyboard && !event.repeat && event.key in KEYS) {
    link.act(KEYS[event.key]);
  }
});
document.addEventListener("keyup", (event) => pauses(event) && event.preventDefault()); // or it clicks a button
