// What the user sees. Shape, place or words say whatever colour says.

import { drawBoard } from "./board.js";
import { cueOf, signOf } from "./cues.js";
import { byId, element, fill, setText } from "./dom.js";
import { drawTalk, isTalk } from "./talk.js";
import { look, nameOf, say, setLook } from "./texts.js";
import { drawTrack } from "./track.js";

const CROSS = "M-24 0H24M0 -24V24";
const DIRECTIONS = ["up", "down", "right", "left"];

for (const [id, tag] of Object.entries({ picture: "img", glyph: "p", legend: "div", board: "div", talk: "div" })) {
  byId("stage").append(Object.assign(element(tag), { id, hidden: true }));
}

export function drawStage(stage, newLook) {
  if (newLook) setLook(newLook);
  byId("stage").lang = look.language;
  byId("stage").dataset.show = stage.show;
  byId("track").hidden = byId("legend").hidden = stage.show !== "race";
  byId("board").hidden = stage.show !== "board";
  byId("talk").hidden = !isTalk(stage);
  if (isTalk(stage)) drawTalk(stage);
  if (stage.show === "race") drawTrack(byId("track"), stage);
  if (stage.show === "board") drawBoard(stage);

  const task = stage.task ?? stage.command;
  drawSign(task ? signOf(task, stage.cue) : { shape: stage.show === "cross" ? CROSS : "" });
  setText("words", task ? nameOf(task) : wordsOf(stage));
  drawBars(stage);
  fill("trends", (stage.trends ?? []).map(describeTrend), (lines) =>
    lines.map(([text, style]) => element("p", text, style)));
}

function drawSign({ shape = "", picture, glyph = "" }) {
  byId("shape").setAttribute("d", shape);
  byId("picture").hidden = !picture;
  if (picture && byId("picture").getAttribute("src") !== picture) byId("picture").src = picture;
  byId("glyph").hidden = !glyph;
  byId("glyph").className = [...glyph].length > 3 ? "long" : "";
  setText("glyph", glyph);
}

function wordsOf(stage) {
  if (isTalk(stage)) return "";
  if (stage.show === "score") return say("score", stage);
  return stage.say ? say(stage.say) : (stage.text ?? "");
}

/** Each grows from the middle, the way its cue points. The others take the ways that are left. */
function drawBars({ show, bars = [], artifact }) {
  const cues = bars.map(({ name }) => cueOf(name));
  const free = DIRECTIONS.filter((direction) => !cues.includes(direction));
  const arms = bars.map(({ name, length, cued }, i) => ({
    label: show === "cue" && cued ? "" : nameOf(name),
    length,
    way: DIRECTIONS.includes(cues[i]) && cues.indexOf(cues[i]) === i ? cues[i] : free.shift(),
    style: cued || show === "free" ? "cued" : "other",
  }));
  if (artifact != null) {
    arms.push({ label: say("artifact"), length: artifact, way: "below", style: "artifact" });
  }
  fill("bars", arms.map(({ label, way, style }) => [label, way, style]), (rows) =>
    rows.map(([label, way, style]) => {
      const [arm, trough] = [element("div", "", `arm ${way}`), element("div", "", `trough ${style}`)];
      trough.append(element("div"));
      arm.append(trough, element("span", label));
      return arm;
    }));
  arms.forEach(({ length }, i) => byId("bars").children[i].style.setProperty("--length", length));
}

function describeTrend({ name, trend }) {
  if (trend > 0) return [`▲ ${say(`more_${name}`)}`, "better"];
  return [trend < 0 ? `▼ ${say(`less_${name}`)}` : "", ""];
}
