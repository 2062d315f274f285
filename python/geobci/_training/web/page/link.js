// The conversation with geobci: one message for each frame drawn, and one view in answer.

import { followRestart } from "./handover.js";
import { hasSound, localVoice } from "./sound.js";

const FRAME_MS = 25;
const RETRY_MS = 500;
const PRESENCE_MS = 250;
const CLOCK_SAMPLES = 200;

export class Link {
  #draw;
  #onOffline;
  #actions = [];
  #trips = [];
  #sentAt = 0;
  #reportedCue = null;
  #socket = null;
  #handover = null; // the key, and the address that it belongs to

  constructor(draw, onOffline) {
    this.#draw = draw;
    this.#onOffline = onOffline;
    this.#connect();
    for (const event of ["focus", "blur"]) addEventListener(event, () => this.#tellPresence());
    for (const event of ["mouseenter", "mouseleave"]) {
      document.documentElement.addEventListener(event, () => this.#tellPresence(event === "mouseenter"));
    }
    setInterval(() => this.#tellPresence(), PRESENCE_MS);
  }

  act(action, value) {
    this.#actions.push({ action, value });
  }

  #connect() {
    const address = new URL(`socket${location.search}`, location.href);
    address.protocol = "ws:";
    const socket = this.#socket = new WebSocket(address);
    socket.onopen = () => {
      this.#onOffline(false);
      [this.#actions, this.#trips, this.#reportedCue] = [[], [], null];
      this.#tellPresence();
      this.#send(socket, {});
    };
    socket.onmessage = (event) => this.#receive(socket, JSON.parse(event.data));
    socket.onclose = () => {
      this.#onOffline(true);
      setTimeout(async () => {
        await followRestart(this.#handover).catch(() => {}); // it is still away, or never left
        this.#connect();
      }, RETRY_MS);
    };
  }

  /** geobci presses no key into a page of its own, so it must know at once, frame or no frame. */
  #tellPresence(hovered = document.documentElement.matches(":hover")) {
    if (this.#socket.readyState !== WebSocket.OPEN) return;
    const [sound, voice] = [hasSound(), Boolean(localVoice())];
    this.#socket.send(JSON.stringify({ focus: document.hasFocus(), pointer: hovered && !document.hidden, sound, voice }));
  }

  #send(socket, report) {
    if (socket.readyState !== WebSocket.OPEN) return;
    this.#sentAt = performance.now();
    socket.send(JSON.stringify({ ...report, ...this.#actions.shift() }));
  }

  #receive(socket, view) {
    const now = performance.now();
    if (view.handoverKey) this.#handover = { secret: view.handoverKey, path: new URL(".", location.href).pathname };
    this.#trips.push({ ms: now - this.#sentAt, offset: view.clock - (now + this.#sentAt) / 2000 });
    if (this.#trips.length > CLOCK_SAMPLES) this.#trips.shift();

    if (view.home) { // it goes on behind another window, by ear
      this.#draw(view);
      this.#send(socket, { paced: true });
      return;
    }
    // A hidden or stalled page gets no animation frame. Its silence is what holds the run.
    requestAnimationFrame(() => {
      if (socket !== this.#socket) return;
      this.#draw({ ...view, outdated: this.#actions.length > 0 });
      const { cue } = view.stage;
      if (cue && cue !== this.#reportedCue) {
        this.#reportedCue = cue;
        this.#send(socket, { cue, drawn: this.#serverTime() });
      } else {
        setTimeout(() => this.#send(socket, {}), FRAME_MS - (performance.now() - this.#sentAt));
      }
    });
  }

  /** Now, on geobci's LSL clock. The quickest round trip gives the best estimate. */
  #serverTime() {
    const best = this.#trips.reduce((a, b) => (b.ms < a.ms ? b : a));
    return performance.now() / 1000 + best.offset;
  }
}
