// Tones and speech. Only voices on this machine are used, so that no word leaves it.

import { look } from "./texts.js";

/** Pitches in Hz, the seconds of each, and the volume. loudspeaker.py has some of them too. */
const TONES = {
  call: [[988, 784, 988, 784], 0.25, 1],
  fault: [[523, 440, 349], 0.2, 0.7],
  cue: [[880], 0.15, 0.2],
  over: [[520], 0.1, 0.1],
  finished: [[520], 0.5, 0.2],
};
const QUIET = 0.3;

let audio = null;
let last = null;

/** Browsers allow sound only after a click, unless they are told otherwise. */
export function enableSound() {
  audio ??= new AudioContext();
  audio.resume();
}

export const hasSound = () => audio?.state === "running";

export const localVoice = () =>
  window.speechSynthesis?.getVoices().find((voice) => voice.localService && voice.lang.startsWith(look.language));

export function playSounds({ stage, finishedRuns, audible, day }) {
  if (!day && !audio) enableSound();
  if (audible && last) {
    const volume = stage.quiet ? QUIET : 1;
    if (stage.beep && stage.beep !== last.beep) ring("cue", volume);
    if (last.doing && !stage.doing) ring("over", volume);
    if (finishedRuns !== last.finishedRuns) ring("finished");
    if (stage.speech && stage.speech.number !== last.spoken) speak(stage.speech.text, volume);
  }
  last = { beep: stage.beep || last?.beep, spoken: stage.speech?.number ?? last?.spoken, doing: stage.doing, finishedRuns };
}

export function speak(text, volume = 1) {
  const voice = localVoice();
  if (!voice) return;
  speechSynthesis.cancel();
  speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { voice, lang: voice.lang, volume }));
}

export function ring(name, volume = 1) {
  if (!hasSound()) return;
  const [pitches, seconds, gain] = TONES[name];
  pitches.forEach((frequency, i) => {
    const start = audio.currentTime + i * seconds;
    const oscillator = new OscillatorNode(audio, { frequency });
    const swell = new GainNode(audio, { gain: 0 });
    swell.gain.setValueCurveAtTime([0, 1, 1, 0.75, 0].map((share) => share * gain * volume), start, seconds);
    oscillator.connect(swell).connect(audio.destination);
    oscillator.start(start);
    oscillator.stop(start + seconds);
  });
}
