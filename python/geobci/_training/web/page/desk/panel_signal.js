// Each channel's verdict and tick box, with its trace, its spectrum or its place on the head.

import { byId, element, fill, hint, make, makeSvg, setText } from "../dom.js";
import { headMap } from "./head_map.js";
import { drawSpectrum, drawTraces } from "./signal_plots.js";

const CAPTIONS = {
  traces: "1–40 Hz, the last 4 s. Untick a channel to do without it.",
  spectra: "1–70 Hz, a line every 10; −20 to 30 dB. Mains is a spike at 50 or 60.",
  head: "Seen from above, nose up. Click a channel to do without it, or to take it back.",
};

let act = null;
let signal = null; // sent only when it changes
let stale = false;
let arriving = true;

export function listenToSignal(send) {
  act = send;
  for (const id of ["signal-view", "signal-scale"]) byId(id).addEventListener("change", () => { stale = true; });
}

export function drawSignal(view) {
  signal = view.signal ?? signal;
  stale ||= Boolean(view.signal) || view.arriving !== arriving;
  ({ arriving } = view);
  if (!signal || !stale || view.outdated) return;
  stale = false;
  const channels = signal.names.map((name, i) => {
    const verdict = view.day.excluded.includes(name) ? "left out" : arriving ? signal.verdicts[i] : "no data";
    const state = { "left out": "off", good: "good" }[verdict] ?? "bad";
    return { name, verdict, state, level: signal.levels[i], trace: signal.traces[i], spectrum: signal.spectra[i] };
  });
  summarize(channels);
  if (byId("signal").hidden) return;
  const shown = byId("signal-view").value;
  setText("signal-caption", CAPTIONS[shown]);
  byId("signal-scale").hidden = byId("traces").hidden = shown !== "traces";
  byId("channels").className = shown;
  if (shown === "head") return drawHead(channels);
  drawList(channels, shown);
  if (shown === "traces") drawTraces(byId("traces"), channels, Number(byId("signal-scale").value));
}

function summarize(channels) {
  const used = channels.filter(({ state }) => state !== "off");
  const bad = used.filter(({ state }) => state === "bad").map(({ name }) => name);
  const listed = bad.length > 6 ? `${bad.length} channels` : bad.join(", ");
  const allFlat = used.every(({ verdict }) => verdict === "flat");
  const problem = !arriving ? "No EEG is arriving." : allFlat ? "All flat. If the stream is in volts, use --unit V." : `Check ${listed}.`;
  const which = used.length < channels.length ? "ticked channels" : "channels";
  setText("quality", bad.length ? `✕ ${problem}` : `✓ All ${used.length} ${which} are good.`);
  byId("quality").className = bad.length ? "loud" : "";
}

function drawList(channels, shown) {
  fill("channels", [shown, signal.names], () => signal.names.map((name) => make("label", {},
    make("input", { type: "checkbox", ariaLabel: name, onchange: ({ target }) => act("channel", { name, used: target.checked }) }),
    element("span", name, "name"), element("span"), element("span", "", "level"),
    shown === "spectra" && make("canvas"))));
  channels.forEach((channel, i) => {
    const line = byId("channels").children[i];
    const [box, , verdict, level, canvas] = line.children;
    line.className = channel.state;
    box.checked = channel.state !== "off";
    verdict.textContent = { good: "✓ ", bad: "✕ ", off: "" }[channel.state] + channel.verdict;
    level.textContent = `${channel.level.toFixed(0)} µV`;
    if (canvas) drawSpectrum(canvas, channel);
  });
}

function drawHead(channels) {
  fill("channels", ["head", channels.map(({ name, verdict }) => [name, verdict])], () => {
    const unplaced = channels.filter(({ name }) => !Object.hasOwn(signal.positions, name));
    const bad = channels.filter(({ state }) => state !== "good");
    return [
      headMap(signal.positions, (name, radius) => {
        const { verdict, state } = channels.find((channel) => channel.name === name);
        const shape = state === "bad"
          ? makeSvg("rect", { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius })
          : makeSvg("circle", { r: radius });
        const dot = makeSvg("g", { class: `electrode ${state}` }, makeSvg("title", {}, `${name}: ${verdict}`),
          shape, makeSvg("text", { "font-size": 0.8 * radius }, name));
        dot.addEventListener("click", () => act("channel", { name, used: state === "off" }));
        return dot;
      }),
      make("div", {},
        bad.map(({ name, verdict, state }) => element("p", `${name}: ${verdict}`, state)),
        unplaced.length > 0 && hint(`No known place: ${unplaced.map(({ name }) => name).join(", ")}.`)),
    ];
  });
}
