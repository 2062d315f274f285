"""Where and when the classes differ: CSP patterns, and ERD/ERS."""

import numpy as np

from ...._classifier_arrays import class_means
from ...._data import Recording
from ...._pipeline import CheckedInput, RunSummary, csp_filters
from ...._support import Floats, Integers
from ..._common import Trials, patterns_of

_BEFORE, _AFTER = 2.0, 1.0  # seconds around the task
_STEP = 0.125
_FREQUENCIES = (4, 40)


def csp_patterns(matrices: Floats, labels: Integers) -> Floats:
    """For each class, the source that is quietest in it against the others, peaking at +1."""
    means, patterns = class_means(matrices, labels), []
    for mean in means:
        others = (means.sum(axis=0) - mean) / (len(means) - 1)
        pattern = patterns_of(csp_filters(mean, others, 1)[:, -1:], mean + others)[:, 0]
        patterns.append(pattern / pattern[np.abs(pattern).argmax()])
    return np.array(patterns)


class PowerInTime:
    """Sums the spectrograms of trials, in windows of a second, by class."""

    def __init__(
        self, checked: CheckedInput, n_classes: int, interval: tuple[float, float]
    ) -> None:
        from scipy.signal import get_window

        self._checked, self._interval = checked, interval
        rate = checked.runs[-1].sfreq
        self._taper = get_window("hann", round(rate))
        self.times = np.arange(min(0, interval[0]) - _BEFORE + 0.5, interval[1] + _AFTER, _STEP)
        starts = np.round((self.times - 0.5) * rate).astype(int)
        self._offsets = starts[:, None] + np.arange(len(self._taper))
        bins = np.fft.rfftfreq(len(self._taper), 1 / rate)
        self._bins = (bins.round() >= _FREQUENCIES[0]) & (bins.round() <= _FREQUENCIES[1])
        self.frequencies = bins[self._bins].round(3)
        self._sums = np.zeros((n_classes, len(checked.eeg), len(self.frequencies), len(self.times)))
        self._counts = np.zeros(n_classes)

    def add(self, recording: Recording, run: RunSummary, trials: Trials) -> None:
        data, spectra, labels = self._checked.eeg_of(recording, run), [], []
        for cue, label in zip(trials.cues, trials.labels, strict=True):
            first, last = cue + self._offsets[0, 0], cue + self._offsets[-1, -1]
            if first < 0 or last >= len(data) or any(first < g <= last for g in recording.gaps):
                continue
            windows = data[cue + self._offsets].T
            windows -= windows.mean(axis=1, keepdims=True)
            power = np.abs(np.fft.rfft(windows * self._taper[:, None], axis=1)[:, self._bins]) ** 2
            if np.isfinite(power).all():
                spectra.append(power)
                labels.append(label)
        # The trials were checked inside the task only, and one jolt in a pause would swamp a mean.
        peaks = np.array([power.sum(axis=1).max() for power in spectra])
        for power, label, peak in zip(spectra, labels, peaks, strict=True):
            if peak <= 10 * np.median(peaks):
                self._sums[label] += power
                self._counts[label] += 1

    def change(self) -> Floats:
        """In percent of the power before the cue: ``(classes, channels, frequencies, times)``."""
        power, before = self._means()
        return np.asarray(100 * (power / before[..., None] - 1))

    def band_change(self, band: tuple[float, float]) -> Floats:
        """The same over a band and the task: ``(classes, channels)``. NaN outside 4 to 40 Hz."""
        power, before = self._means()
        rows = (self.frequencies >= band[0] - 0.5) & (self.frequencies <= band[1] + 0.5)
        if not rows.any():
            return np.full(power.shape[:2], np.nan)
        task = power[..., (self.times >= self._interval[0]) & (self.times <= self._interval[1])]
        return np.asarray(100 * (task.mean(axis=3)[..., rows].sum(2) / before[:, rows].sum(1) - 1))

    def _means(self) -> tuple[Floats, Floats]:
        """The classes share one reference, so that their maps can be compared."""
        power = self._sums / np.where(self._counts, self._counts, np.nan)[:, None, None, None]
        early = self.times <= min(0, self._interval[0]) - 0.5
        before = self._sums[..., early].mean(axis=3).sum(axis=0) / (self._counts.sum() or np.nan)
        return power, before
