// What stands for a task: a shape, a picture, a few characters, or a sum.

import { entry, look } from "./texts.js";

const SHAPES = {
  left: "M40 0H-40M-12 -28L-40 0L-12 28",
  right: "M-40 0H40M12 -28L40 0L12 28",
  up: "M0 40V-40M-28 -12L0 -40L28 -12",
  down: "M0 -40V40M-28 12L0 40L28 12",
  circle: "M-32 0A32 32 0 1 0 32 0A32 32 0 1 0 -32 0",
  diamond: "M0 -36L36 0L0 36L-36 0Z",
  square: "M-30 -30H30V30H-30Z",
  triangle: "M0 -34L36 30H-36Z",
  star: "M0 -38L10 -12L38 -11L16 6L23 33L0 18L-23 33L-16 6L-38 -11L-10 -12Z",
};
const MINUS = "M-30 0H30";
/** A word of a task's name gives its cue, unless the settings do. The first match counts. */
const WORDS = {
  left: /^(left|gauche|links|linke[rs]?)$/,
  right: /^(right|droite?|rechts|rechte[rs]?)$/,
  down: /^(feet|foot|legs?|down|pieds?|jambes?|bas|fü(ß|ss)e|fu(ß|ss)|beine?|unten)$/,
  up: /^(up|tongue|haut|langue|oben|zunge)$/,
  circle: /^(rest|relax|idle|repos|ruhe)$/,
  sum: /^(subtraction|maths?|sums?|arithmetic|soustraction|calcul|subtraktion|(kopf)?rechnen)$/,
};

export function cueOf(task) {
  const words = task.toLowerCase().split(/\P{L}+/u);
  const named = Object.keys(WORDS).find((cue) => words.some((word) => WORDS[cue].test(word)));
  return entry(look.cues, task) ?? named ?? "diamond";
}

/** One of {picture}, {shape} and {glyph}. Outside a trial, there is no sum to do. */
export function signOf(task, trial) {
  const [picture, cue] = [entry(look.pictures, task), cueOf(task)];
  if (cue === "sum" && trial) return { glyph: sumFor(trial) };
  if (picture) return { picture };
  const shape = cue === "sum" ? MINUS : entry(SHAPES, cue);
  return shape ? { shape } : { glyph: cue };
}

/** Two digits to take from three, again and again (Benaroch et al. 2021, section 2.3.1). */
function sumFor(trial) {
  const from = 300 + ((look.seed + 263 * trial) % 700); // 700 trials before one comes again
  const step = (Math.floor(look.seed / 700) + 31 * trial) % 56;
  return `${from} − ${10 * (1 + (step % 8)) + 3 + Math.floor(step / 8)}`; // never an easy 0, 1 or 2
}
