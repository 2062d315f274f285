"""What a live stream's time stamps tell: where samples were lost, and how old each one is."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._readers import LONGEST_PAUSE
from ..._support import Floats, Samples
from .clock_shift import OTHER_CLOCK, ClockShift

_SHORTEST_GAP = 0.02  # seconds; LSL's clock corrections move stamps by less
_LEARNING = 2.0  # seconds of samples, in which only the longest pauses count as gaps
_JITTER_HALF_LIFE = 60.0
_JITTERS_TO_A_GAP = 8
_CLOCK_SLIP = 0.01  # how fast a stream's clock may run away from ours


class Chunk(NamedTuple):
    """Samples that follow on from each other. Times are on this machine's LSL clock.

    Attributes:
        paced: With ``delay`` added, when each sample would have arrived had nothing held it up.
        after_gap: The first sample does not follow on from the chunk before.
    """

    samples: Samples
    stamps: Floats
    paced: Floats
    delay: float
    received: float
    after_gap: bool


class ChunkSplitter:
    """For one connection. With ``drifts``, its clock is known not to keep with ours."""

    def __init__(self, sfreq: float, report: Callable[[str], None], drifts: bool = False) -> None:
        self._period, self._report = 1 / sfreq, report
        self.clock = ClockShift(report, drifts)
        self._jitter, self._seconds = 0.0, 0.0
        self._least_delay = np.inf
        self._first, self._last, self._count = 0.0, 0.0, 0  # of the stretch since the last gap
        self._before_gap: tuple[float, float] | None = None  # the last stamp, and the pace

    @property
    def shift(self) -> float:
        """What brings the latest stamp onto our clock."""
        return self.clock.at(self._last)

    def split(self, samples: Samples, stamps: Floats, now: float) -> list[Chunk]:
        if self._follows_on(stamps):
            return [self._chunk(samples, stamps, now, False)]
        starts = self._find_starts(stamps)
        chunks = []
        for begin, end in itertools.pairwise(sorted({0, *starts, len(stamps)})):
            stretch = stamps[begin:end]
            if begin in starts:
                self._start_stretch(float(stretch[0]), now - float(stretch[-1]))
            chunks.append(self._chunk(samples[begin:end], stretch, now, begin in starts))
        return chunks

    def _longest_step(self) -> float:
        """A gap is a step far beyond the stream's own jitter, which bursts make large."""
        if self._seconds <= _LEARNING:
            return LONGEST_PAUSE
        slack = max(_SHORTEST_GAP, 1.5 * self._period, _JITTERS_TO_A_GAP * self._jitter)
        return min(LONGEST_PAUSE, self._period + slack)

    def _note_jitter(self, jitter: float, samples: int) -> None:
        seconds = samples * self._period
        self._jitter = max(self._jitter * 0.5 ** (seconds / _JITTER_HALF_LIFE), jitter)
        self._seconds += seconds

    def _follows_on(self, stamps: Floats) -> bool:
        """The usual case, without NumPy, whose every call is slow just after a sleep."""
        shortest, longest = _core.step_range(self._last, stamps)
        if not self._count or longest > self._longest_step() or shortest < -LONGEST_PAUSE:
            return False
        self._note_jitter(max(longest - self._period, self._period - shortest), len(stamps))
        return True

    def _find_starts(self, stamps: Floats) -> list[int]:
        steps = np.empty_like(stamps)
        steps[0] = stamps[0] - self._last if self._count else np.inf
        steps[1:] = stamps[1:] - stamps[:-1]
        limit = self._longest_step()
        breaks = (steps > limit) | (steps < -LONGEST_PAUSE)
        self._note_jitter(
            float(np.abs(steps - self._period).max(initial=0, where=~breaks)), len(steps)
        )
        if self._count and breaks.any():  # frequent hiccups must not keep the decoder restarting
            self._jitter = max(self._jitter, 2 * limit / _JITTERS_TO_A_GAP)
        return list(map(int, np.flatnonzero(breaks)))

    def _start_stretch(self, stamp: float, delay: float) -> None:
        jump = stamp - self._last
        if self._count and jump > 0 and delay - self.shift > -OTHER_CLOCK:
            self.clock.hold(self._last)
            self._report(f"{jump - self._period:.2f} s of samples are missing from the stream.")
            self._before_gap = self._last, (self._last - self._first) / max(1, self._count - 1)
        else:
            if self._count:
                self._report(f"The stream's clock jumps by {jump:+.1f} s.")
            self.clock.restart(stamp, delay)
            self._least_delay, self._before_gap = np.inf, None
        self._first, self._last, self._count = stamp, stamp, 0

    def _chunk(self, samples: Samples, stamps: Floats, now: float, after_gap: bool) -> Chunk:
        """Transport takes an unknown time, so lateness counts from the best delay seen."""
        last = stamps.item(-1)
        slip = _CLOCK_SLIP * abs(last - self._last)
        self._least_delay = min(self._least_delay + slip, now - last)
        self._last, self._count = last, self._count + len(stamps)
        ours = self.clock.apply(stamps, now)
        return Chunk(samples, ours, self._paced(stamps), self._least_delay, now, after_gap)

    def _paced(self, stamps: Floats) -> Floats:
        """A backlog that is stamped as it is sent looks new, but its stamps are crowded."""
        if self._before_gap is None:
            return stamps
        before, pace = self._before_gap
        unhurried = pace * np.arange(self._count - len(stamps) + 1, self._count + 1)
        crowded = stamps - self._first < unhurried / 2
        if unhurried[0] > _LEARNING and not crowded.any():
            self._before_gap = None
        return np.where(crowded, np.minimum(stamps, before + unhurried), stamps)
