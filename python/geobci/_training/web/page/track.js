// The race from above. Lengths are in sections, and the road turns around the vehicle.

import { colour, element, fill, prepareCanvas } from "./dom.js";
import { nameOf, say, tenths } from "./texts.js";

const TURNS = { left: -0.8, right: 0.8, dark: 0, straight: 0 }; // radians a section
const STEPS = 20; // pieces a section
const ROAD_WIDTH = 0.3;
const PACES = { slow: "▼", cruising: "●", fast: "▲" };
const SIGNS = { left: "❮", right: "❯", dark: "☼", straight: "|" };

export function drawTrack(canvas, race) {
  const { pen, width, height } = prepareCanvas(canvas);
  const vehicle = placeAt(race.track, race.position);
  const here = Math.min(Math.floor(race.position), race.track.length - 1);

  pen.save();
  pen.translate(width / 2, height * 0.76);
  pen.scale(height * 0.55, height * 0.55);
  pen.save();
  pen.rotate(-vehicle.heading);
  pen.translate(-vehicle.x, -vehicle.y);
  const last = Math.min(here + 2, race.track.length - 1);
  for (let index = Math.max(0, here - 1); index <= last; index++) drawSection(pen, race, index);
  pen.restore();
  drawVehicle(pen, race);
  pen.restore();
  drawWords(pen, race, here, width, height);
  drawLegend(race, here);
}

function placeAt(track, position) {
  const place = { x: 0, y: 0, heading: 0 };
  for (let index = 0; index < position; index++) {
    const length = Math.min(1, position - index);
    const turn = TURNS[track[index]] * length;
    const chord = turn ? (length * Math.sin(turn / 2)) / (turn / 2) : length;
    place.x += chord * Math.sin(place.heading + turn / 2);
    place.y -= chord * Math.cos(place.heading + turn / 2);
    place.heading += turn;
  }
  return place;
}

function drawSection(pen, { track }, index) {
  const kind = track[index];
  pen.beginPath();
  for (let step = 0; step <= STEPS; step++) {
    const { x, y } = placeAt(track, index + step / STEPS);
    pen.lineTo(x, y);
  }
  stroke(pen, colour("muted"), ROAD_WIDTH + 0.012);
  stroke(pen, kind === "dark" ? "#000" : "#39424d", ROAD_WIDTH);

  for (const along of [1 / 6, 3 / 6, 5 / 6]) {
    paintAt(pen, placeAt(track, index + along), () => paintSign(pen, kind));
  }
  paintAt(pen, placeAt(track, index + 1), () => {
    pen.moveTo(-ROAD_WIDTH / 2, 0.004);
    pen.lineTo(ROAD_WIDTH / 2, 0.004);
    if (index === track.length - 1) pen.setLineDash([ROAD_WIDTH / 9]);
    stroke(pen, colour("text"), index === track.length - 1 ? 0.05 : 0.008);
  });
}

function paintAt(pen, { x, y, heading }, paint) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(heading);
  pen.beginPath();
  paint();
  pen.restore();
}

function paintSign(pen, kind) {
  pen.lineCap = pen.lineJoin = "round";
  if (kind === "straight") {
    pen.moveTo(0, -0.06);
    pen.lineTo(0, 0.06);
    stroke(pen, colour("muted"), 0.012);
  } else if (kind === "dark") {
    pen.arc(0, 0, 0.025, 0, 2 * Math.PI);
    for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
      pen.moveTo(0.048 * Math.cos(angle), 0.048 * Math.sin(angle));
      pen.lineTo(0.068 * Math.cos(angle), 0.068 * Math.sin(angle));
    }
    stroke(pen, colour("yellow"), 0.012);
  } else {
    const tip = Math.sign(TURNS[kind]) * 0.04;
    pen.moveTo(-tip, -0.06);
    pen.lineTo(tip, 0);
    pen.lineTo(-tip, 0.06);
    stroke(pen, colour("text"), 0.022);
  }
}

function stroke(pen, style, width) {
  pen.strokeStyle = style;
  pen.lineWidth = width;
  pen.stroke();
}

function drawVehicle(pen, { headlights, pace }) {
  if (headlights) {
    pen.fillStyle = "#f0e44250";
    pen.fill(new Path2D("M-.03 -.07L-.12 -.4H.12L.03 -.07Z"));
  }
  pen.fillStyle = colour(pace === "slow" ? "orange" : "blue");
  pen.beginPath();
  pen.roundRect(-0.045, -0.08, 0.09, 0.16, [0.04, 0.04, 0.015, 0.015]);
  pen.fill();
  pen.fillStyle = colour("ground");
  pen.fillRect(-0.03, -0.035, 0.06, 0.03);
}

function drawWords(pen, race, here, width, height) {
  const write = (text, x, y, size, align) => {
    pen.font = `${size * Math.min(height, width / 1.6)}px system-ui, sans-serif`;
    pen.textAlign = align;
    pen.fillStyle = colour("text");
    pen.fillText(text, x * width, y * height, (align === "center" ? 0.9 : 0.33) * width);
  };
  const seconds = tenths(Math.max(0, race.seconds));
  write(say("seconds", { seconds }), 0.04, 0.12, 0.07, "left");
  write(`${here + 1} / ${race.track.length}`, 0.96, 0.12, 0.07, "right");
  if (race.pace) write(`${PACES[race.pace]} ${say(race.pace)}`, 0.04, 0.78, 0.06, "left");
  if (race.finished) write(say("finished", { seconds }), 0.5, 0.45, 0.11, "center");
  else if (race.seconds < 0) write(String(Math.ceil(-race.seconds)), 0.2, 0.55, 0.25, "center");
}

/** Which task answers each kind of section, with the present one marked. */
function drawLegend({ tasks = {}, track, finished }, here) {
  const entries = Object.entries(finished ? {} : tasks).map(([kind, task]) =>
    [kind, say(`race_${kind}`), task ? nameOf(task) : say("nothing"), kind === track[here]]);
  fill("legend", entries, (rows) => rows.map(([kind, does, task, now]) => {
    const line = element("p", "", now ? "now" : "");
    line.append(element("i", SIGNS[kind], kind), element("small", does), element("span", task));
    return line;
  }));
}
