// The switch-scanning board. geobci moves the light, so every page shows the same.

import { byId, element, fill } from "./dom.js";
import { nameOf, say } from "./texts.js";

const SHOWN = 36; // of the last characters

function labelOf({ kind, text }) {
  if (text === " ") return say("space");
  return text || say(kind);
}

export function drawBoard({ rows, row, column, passed, held, written, said, commands }) {
  const content = {
    written: written.length > SHOWN ? `…${written.slice(-SHOWN)}` : written,
    said: said ? `${said.text}   ${said.time.slice(11, 19)}` : "",
    labels: rows.map((cells) => cells.map((cell) => [labelOf(cell), cell.kind])),
    keys: Object.entries(commands).flatMap(([does, task]) => (task ? `${say(does)}: ${nameOf(task)}` : [])),
    row,
    column,
  };
  fill("board", content, build);
  byId("board").classList.toggle("held", held);
  byId("board").style.setProperty("--passed", passed);
}

function build({ written, said, labels, keys, row, column }) {
  const lines = labels.map((cells, r) => {
    const line = element("div", "", r !== row ? "cells" : column == null ? "cells lit" : "cells chosen");
    line.append(...cells.map(([label, kind], c) =>
      element("span", label, r === row && c === column ? `${kind} lit` : kind)));
    return line;
  });
  const message = said ? element("p", said, "message said") : element("p", written, "message written");
  return [message, element("p", said ? written : "", "aside"), ...lines, element("p", keys.join("      "), "aside")];
}
