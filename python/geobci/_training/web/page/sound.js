// The beep before a cue or after a press on the board, and a lower one when a run ends.

let audio = null;
let last = null;

/** Browsers allow sound only after a click. */
export function enableSound() {
  audio ??= new AudioContext();
}

export function playSounds({ stage, finishedRuns, audible }) {
  if (audio && audible && last) {
    if (stage.beep && stage.beep !== last.beep) tone(880, 0.15);
    if (finishedRuns !== last.finishedRuns) tone(520, 0.5);
  }
  last = { beep: stage.beep || last?.beep, finishedRuns };
}

function tone(frequency, seconds) {
  const oscillator = new OscillatorNode(audio, { frequency });
  const volume = new GainNode(audio, { gain: 0 });
  volume.gain.setValueCurveAtTime([0, 0.2, 0.2, 0.15, 0], audio.currentTime, seconds);
  oscillator.connect(volume).connect(audio.destination);
  oscillator.start();
  oscillator.stop(audio.currentTime + seconds);
}
