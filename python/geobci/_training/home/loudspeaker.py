"""Sound without the browser, since a page can be closed, or muted without knowing it."""

import contextlib
import io
import shutil
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np

from ..._support import replacing

_RATE = 22050
#: Pitches in Hz, the seconds of each, and the volume. sound.js has the same.
_TONES = {
    "call": ((988, 784, 988, 784), 0.25, 1.0),
    "fault": ((523, 440, 349), 0.2, 0.7),
    "cue": ((880,), 0.15, 0.2),
}
_PLAYERS = ("afplay", "paplay", "pw-play", "aplay")


class Loudspeaker:
    """No call waits for the sound."""

    def __init__(self, folder: Path, language: str) -> None:
        self._folder, self._players = folder, list(filter(shutil.which, _PLAYERS))
        voices = [["espeak-ng", "-v", language, "--stdin"]] + [["say"]] * (sys.platform == "darwin")
        self._voice = next((voice for voice in voices if shutil.which(voice[0])), None)
        self._playing: subprocess.Popen[bytes] | None = None
        self._speaking: subprocess.Popen[bytes] | None = None
        self._failures = 0
        with contextlib.suppress(OSError):  # on a full disk, yesterday's serve
            folder.mkdir(exist_ok=True)
            for name in _TONES:
                with replacing(folder / f"{name}.wav") as file:
                    file.write(_sound(name))

    @property
    def can_ring(self) -> bool:
        return sys.platform == "win32" or self._failures < len(self._players)

    @property
    def can_speak(self) -> bool:
        return self._voice is not None and not (self._speaking and self._speaking.poll())

    def ring(self, tone: str) -> None:
        """A player that has failed gives way to the next."""
        file = str(self._folder / f"{tone}.wav")
        if sys.platform == "win32":
            import winsound

            with contextlib.suppress(RuntimeError):
                winsound.PlaySound(file, winsound.SND_FILENAME | winsound.SND_ASYNC)
        elif self._players:
            if self._playing and (status := self._playing.poll()) is not None:
                self._failures = self._failures + 1 if status else 0
                self._players = [*self._players[bool(status) :], *self._players[: bool(status)]]
            self._playing = _replace(self._playing, [self._players[0], file])

    def speak(self, text: str) -> None:
        if self._voice:
            self._speaking = _replace(self._speaking, self._voice, text)

    def close(self) -> None:
        _end(self._playing)
        _end(self._speaking)


def _replace(
    last: subprocess.Popen[bytes] | None, command: list[str], text: str = ""
) -> subprocess.Popen[bytes] | None:
    _end(last)
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    except OSError:
        return None
    assert process.stdin
    with contextlib.suppress(OSError), process.stdin:
        process.stdin.write(text[:1000].encode(errors="replace"))  # so much fits any pipe
    return process


def _end(process: subprocess.Popen[bytes] | None) -> None:
    if process:
        process.kill()
        process.wait()


def _sound(tone: str) -> bytes:
    pitches, seconds, volume = _TONES[tone]
    times = np.arange(round(seconds * _RATE)) / _RATE
    swell = np.minimum(1, np.minimum(times, seconds - times) / 0.01)  # or it clicks
    samples = np.concatenate([swell * np.sin(2 * np.pi * pitch * times) for pitch in pitches])
    with wave.open(content := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes((32767 * volume * samples).astype("<i2").tobytes())
    return content.getvalue()
