"""From raw samples to windows: the filters, and how seconds become samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ... import _core
from ..._support import Floats, Integers, covariance_settings
from ...filters import SosFilter

_CHUNK_BYTES = 2**22
#: From so many on, a window costs enough to hand it to a second core, or to pass over some.
MANY_CHANNELS = 24


@dataclass(frozen=True)
class Timing:
    """All but the rate count the stream's own samples. ``task`` is a task's usual length."""

    sfreq: float
    decimation: int
    window: int
    hop: int
    interval: tuple[int, int]
    task: int

    @classmethod
    def of(
        cls,
        sfreq: float,
        window: float,
        step: float,
        interval: tuple[float, float],
        resample: float | None,
        task: float | None = None,
    ) -> "Timing":
        decimation = max(1, int(sfreq / resample)) if resample else 1
        length, hop = (
            round(seconds * sfreq / decimation) * decimation for seconds in (window, step)
        )
        if length < 4 * decimation:
            raise ValueError(
                f"A window of {window:g} s holds {length // decimation} samples. Lengthen it."
            )
        hop = max(hop, decimation)
        begin, end = (round(seconds * sfreq) for seconds in interval)
        # Wide enough for one window wherever the cue falls between two hops.
        end = max(end, begin + length + hop - 1)
        return cls(
            sfreq, decimation, length, hop, (begin, end), round(task * sfreq) if task else end
        )

    @property
    def rate(self) -> float:
        """In Hz, after decimation."""
        return self.sfreq / self.decimation

    def steps(self, seconds: float) -> float:
        return seconds * self.sfreq / self.hop

    @property
    def trial_windows(self) -> int:
        """How many windows a trial's interval holds, at most."""
        return (self.interval[1] - self.interval[0] - self.window) // self.hop + 1

    @property
    def steps_to_task_end(self) -> int:
        """From the end of a trial's interval."""
        return max(0, self.task - self.interval[1]) // self.hop

    def every(self, seconds: float) -> "Timing":
        """With only some of the windows, about so far apart, but at least one in each trial."""
        in_trial = (self.interval[1] - self.interval[0] - self.window + 1) // self.hop
        return replace(self, hop=self.hop * max(1, min(round(self.steps(seconds)), in_trial)))

    def trial_of(
        self, ends: Integers, cues: Integers, task_ends: Integers | None = None
    ) -> Integers:
        """For each window, the latest cue whose interval and task hold all of it, or -1."""
        latest = np.searchsorted(cues + self.interval[0], ends - self.window, side="right") - 1
        deadlines = cues + self.interval[1]
        if task_ends is not None:
            deadlines = np.minimum(deadlines, task_ends)
        return np.where(ends <= np.append(deadlines, -1)[latest], latest, -1).astype(np.int64)


def design_prefilter(timing: Timing, highpass: float | None, notch: float | None) -> Floats:
    """Hehenberger's high-pass, notch and anti-alias filter, less what the rate rules out."""
    from scipy.signal import butter

    stages = [np.empty((0, 6))]
    if highpass:
        if highpass >= timing.rate / 2:
            raise ValueError(
                f"highpass={highpass:g} Hz reaches the Nyquist frequency, {timing.rate / 2:g} Hz."
            )
        stages.append(butter(2, highpass, "highpass", fs=timing.sfreq, output="sos"))
    if notch and notch + 1 < timing.sfreq / 2:
        stages.append(butter(2, (notch - 1, notch + 1), "bandstop", fs=timing.sfreq, output="sos"))
    if timing.decimation > 1:
        stages.append(butter(8, 0.32 * timing.rate, fs=timing.sfreq, output="sos"))  # 80 of 250 Hz
    return np.vstack(stages)


@dataclass(frozen=True)
class Signal:
    timing: Timing
    eeg: Sequence[str]
    eog: Sequence[str]
    prefilter: Floats
    bands: Floats
    estimator: str
    trace_normalize: bool

    @property
    def channels(self) -> list[str]:
        return [*self.eeg, *self.eog]

    def core(self, width: int = 0, columns: Sequence[int] = ()) -> _core.SignalSettings:
        """For a stream of ``width`` channels in which ours stand at ``columns``, or ours alone."""
        timing = self.timing
        return _core.SignalSettings(
            width or len(self.channels),
            list(columns),
            len(self.eog),
            self.prefilter,
            timing.decimation,
            list(self.bands),
            timing.window // timing.decimation,
            timing.hop // timing.decimation,
            covariance_settings(self.estimator, self.trace_normalize),
        )

    def sound_windows(self, *stretches: Floats) -> Floats:
        """``(n_bands, n_windows, n, n)`` of those with no NaN and no flat channel."""
        chain, found = _core.FeatureChain(replace(self, eog=()).core(), [], None, [], None), []
        for samples in stretches:
            chain.restart()
            eeg = np.ascontiguousarray(samples[:, : len(self.eeg)])
            _, _, covariances, _, artifact, *_ = chain.push(eeg, True)
            found.append(covariances[:, artifact < _core.gated])
        return np.hstack(found)

    def preprocess(self, samples: Floats) -> Floats:
        """What the band filters and the gates receive."""
        if len(self.prefilter):
            samples = SosFilter(self.prefilter, samples.shape[1]).process(samples)
        return samples[self.timing.decimation - 1 :: self.timing.decimation]

    def chunks(self, start: int, stop: int) -> Iterator[slice]:
        """Short enough that their samples and their covariances take little memory."""
        n = len(self.channels)
        windows = max(1, _CHUNK_BYTES // (8 * n * (n * len(self.bands) + self.timing.hop)))
        length = windows * self.timing.hop
        return (slice(first, min(first + length, stop)) for first in range(start, stop, length))
