// A day at home: the options of a round, each with its task, and what has been said.

import { signOf } from "./cues.js";
import { headMap } from "./desk/head_map.js";
import { byId, element, fill, make, makeSvg } from "./dom.js";
import { look, nameOf, say } from "./texts.js";

const SHOWN = 44; // of the last characters
const VIEWS = { choice, asleep, said, cap };

export const isTalk = ({ show }) => Object.hasOwn(VIEWS, show);

export function drawTalk({ passed = 0, speech, beep, ...stage }) {
  fill("talk", [stage, look.language], () => VIEWS[stage.show](stage));
  byId("talk").style.setProperty("--passed", passed);
  byId("talk").className = [stage.question, stage.doing && "doing"].filter(Boolean).join(" ");
}

function choice({ question, options, written, kept, doing }) {
  const writing = question === "write";
  const row = (name, belongs) => make("div", { className: `cards ${name}` }, options.filter(belongs).map(card));
  const rows = writing
    ? [row("words", ({ kind }) => kind === "word"), row("letters", ({ kind }) => kind === "letter"), row("others", ({ text }) => !text)]
    : [row("", () => true)];
  const step = options[0].task == null ? "" : say(doing ? "now" : "read");
  return [writing ? draft(written, kept) : element("h1", say(question)), ...rows, element("p", step, "step")];
}

/** Letters that are not sure yet stand out. */
function draft(written, kept = written.length) {
  const from = Math.max(0, written.length - SHOWN);
  const sure = (from ? "…" : "") + written.slice(from, Math.max(from, kept));
  return make("p", { className: "draft" }, sure, element("i", written.slice(Math.max(from, kept))));
}

function card({ label, task, colour }) {
  const cue = task == null ? [] : [sign(task), element("span", nameOf(task))];
  const made = make("div", { className: `card task-${colour}` }, element("b", label), make("p", {}, cue));
  made.style.setProperty("--letters", label.length);
  return made;
}

function sign(task) {
  const { shape, picture, glyph } = signOf(task);
  if (picture) return make("img", { src: picture, alt: "" });
  return shape ? makeSvg("svg", { viewBox: "-50 -50 100 100" }, makeSvg("path", { d: shape })) : element("i", glyph);
}

const timeOf = ({ time }) => time.slice(11, 19);

function asleep({ written, said: last }) {
  return [
    element("h1", say("asleep")),
    element("p", say("to_wake"), "aside"),
    element("p", last ? `${timeOf(last)}   ${last.text}` : "", "aside"),
    written ? draft(written) : "",
  ];
}

function said({ said: last }) {
  return [element("p", last.text, "said"), element("p", timeOf(last), "aside")];
}

function cap({ text, positions, poor }) {
  const electrode = (name, radius) => [
    makeSvg("circle", { r: radius, class: poor.includes(name) ? "poor" : "good" }),
    makeSvg("text", { "font-size": 0.75 * radius }, name),
  ];
  return [headMap(positions, electrode), element("p", text, "advice")];
}
