"""Feeding a decoder from a live stream, whose time stamps tell of gaps, markers and lateness."""

import time
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from .._arrays import Floats, Samples
from ..pipelines._decoder import Decoder
from ..pipelines._model import Model
from ._clock import LONGEST_PAUSE
from ._outputs import Decision, Output

LATEST_COMMAND = 1.0  # seconds behind the stream
_CLOCK_SLIP = 0.01  # how fast a stream's clock may run away from ours
_MARKER_MEMORY = 10.0  # seconds that a marker may lag its EEG


class Feed:
    """Takes samples of the model's own channels, and sends each decision to the outputs."""

    def __init__(
        self,
        model: Model,
        decoder: Decoder,
        outputs: Sequence[Output],
        report: Callable[[str], None],
        clock: Callable[[], float],
    ) -> None:
        self._model, self._decoder, self._outputs, self._report, self._clock = (
            model,
            decoder,
            outputs,
            report,
            clock,
        )
        self._commands = model.commands
        self._out = decoder.buffers(0)
        self._markers: list[tuple[float, str]] = []
        self._recent: deque[tuple[int, Floats]] = deque()
        self._behind, self._flat = False, list[str]()
        self.interrupt()

    def interrupt(self) -> None:
        """The next samples do not follow on from the last."""
        self._decoder.restart()
        self._recent.clear()
        self._seen = 0
        self._last_stamp: float | None = None
        self._least_delay = np.inf

    def add_marker(self, stamp: float, label: str) -> None:
        if label in self._model.events:
            self._markers.append((stamp, label))

    def add_samples(self, samples: Samples, stamps: Floats) -> None:
        received = time.perf_counter()
        previous = stamps[0] if self._last_stamp is None else self._last_stamp
        start = 0
        if max(stamps.max(), previous) - min(stamps.min(), previous) > LONGEST_PAUSE:
            jumps = np.diff(stamps, prepend=previous)
            for gap in np.flatnonzero(np.abs(jumps) > LONGEST_PAUSE):
                self._decode(samples[start:gap], stamps[start:gap], received, len(stamps) - gap)
                self._report(
                    f"The stream's time jumps by {jumps[gap]:+.1f} s. Decoding starts afresh there."
                )
                self.interrupt()
                start = int(gap)
        self._decode(samples[start:], stamps[start:], received, 0)

    def _decode(self, samples: Samples, stamps: Floats, received: float, queued: int) -> None:
        if not len(stamps):
            return
        first, last_stamp = self._seen, float(stamps[-1])
        self._seen += len(stamps)
        if self._model._settings.retrain == "supervised":
            self._place_markers(first, stamps)
        if len(self._out.samples) <= len(stamps) // self._model._timing.hop:
            self._out = self._decoder.buffers(2 * len(stamps))
        count = self._decoder.push_into(samples, self._out)

        # Clocks may differ by any offset, so lateness counts from the best delay seen.
        now, elapsed = self._clock(), abs(last_stamp - (self._last_stamp or last_stamp))
        self._least_delay = min(self._least_delay + _CLOCK_SLIP * elapsed, now - last_stamp)
        self._last_stamp = last_stamp
        for i in range(count):
            end = int(self._out.samples[i])
            stamp = float(stamps[end - first - 1])
            lag = max(
                now - stamp - self._least_delay,
                min(queued + self._seen - end, queued) / self._model.sfreq,
            )
            self._publish(i, stamp, lag, received)
        if count and (self._flat or self._out.artifact[count - 1] == 1):
            self._watch_channels()

    def _publish(self, row: int, stamp: float, lag: float, received: float) -> None:
        out, late = self._out, lag > LATEST_COMMAND
        index = int(out.commands[row])
        command = None if late or index < 0 else self._commands[index]
        decision = Decision(
            stamp,
            out.probabilities[row].copy(),
            float(out.artifact[row]),
            command,
            time.perf_counter() - received,
        )
        for output in self._outputs:
            output.send(decision)
        if late != self._behind:
            self._behind = late
            self._report(
                f"The decoder is {lag:.1f} s behind the stream, and sends no late command."
                if late
                else "The decoder has caught up."
            )

    def _watch_channels(self) -> None:
        if (flat := self._decoder.flat_channels) != self._flat:
            self._flat = flat
            self._report(
                f"Flat: {', '.join(flat)}. No command is sent until that is mended."
                if flat
                else "No channel is flat any more."
            )

    def _place_markers(self, first: int, stamps: Floats) -> None:
        """A marker may come before its EEG, and then waits for it."""
        self._recent.append((first, stamps))
        while self._recent[0][1][-1] < stamps[-1] - _MARKER_MEMORY:
            self._recent.popleft()
        due = [marker for marker in self._markers if marker[0] <= stamps[-1]]
        self._markers = [marker for marker in self._markers if marker[0] > stamps[-1]][-100:]
        for moment, label in due:
            times = np.maximum.accumulate(np.concatenate([own for _, own in self._recent]))
            if moment >= times[0] - 1 / self._model.sfreq:
                self._decoder.cue(label, self._recent[0][0] + int(np.abs(times - moment).argmin()))
            else:
                self._report(
                    f"The marker {label} is {times[-1] - moment:.0f} s older than the EEG, and is "
                    "not learned from."
                )
