// The channels' last seconds, and their spectra.

import { colour, prepareCanvas } from "../dom.js";

const INKS = { good: colour("blue"), bad: colour("orange"), off: colour("line") };
const [LOWEST_DB, HIGHEST_DB, HIGHEST_HZ] = [-20, 30, 70];

export function drawTraces(canvas, channels, microvoltsARow) {
  const { pen, width, height } = prepareCanvas(canvas);
  const row = height / channels.length;
  channels.forEach(({ trace, state }, channel) => {
    const y = (value) => row * (channel + 0.5 - Math.max(-2, Math.min(2, value / microvoltsARow)));
    stroke(pen, INKS[state], trace.map((value, i) => [(i * width) / trace.length, y(value)]));
  });
}

export function drawSpectrum(canvas, { spectrum, state }) {
  const { pen, width, height } = prepareCanvas(canvas);
  const x = (hertz) => (hertz * width) / HIGHEST_HZ;
  const y = (level) => height * Math.max(0.02, Math.min(0.98, (HIGHEST_DB - level) / (HIGHEST_DB - LOWEST_DB)));
  for (let hertz = 10; hertz < HIGHEST_HZ; hertz += 10) stroke(pen, INKS.off, [[x(hertz), 0], [x(hertz), height]]);
  stroke(pen, INKS[state], spectrum.map((level, i) => [x(i + 1), y(level)]));
}

function stroke(pen, ink, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.strokeStyle = ink;
  pen.stroke();
}
