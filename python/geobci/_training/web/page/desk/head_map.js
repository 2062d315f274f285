// A head from above, with something at each electrode's place.

import { makeSvg } from "../dom.js";

const RADIUS = 100;
const OUTLINE = "M-100 0A100 100 0 1 0 100 0A100 100 0 1 0 -100 0M-12 -99L0 -116L12 -99";

/** `electrode(name, radius)` draws one around the origin. They are as large as leaves them apart. */
export function headMap(positions, electrode) {
  const places = Object.entries(positions);
  const gaps = places.flatMap(([, a], i) => places.slice(0, i).map(([, b]) => Math.hypot(a[0] - b[0], a[1] - b[1])));
  const radius = RADIUS * Math.max(0.05, gaps.reduce((least, gap) => Math.min(least, 0.49 * gap), 0.13));
  const reach = radius + RADIUS * Math.max(1.08, ...places.flatMap(([, place]) => place.map(Math.abs)));
  return makeSvg("svg", { class: "head", viewBox: `${-reach} ${-reach} ${2 * reach} ${2 * reach}` },
    makeSvg("path", { d: OUTLINE }),
    places.map(([name, [x, y]]) =>
      makeSvg("g", { transform: `translate(${RADIUS * x} ${-RADIUS * y})` }, electrode(name, radius))));
}
