"""One covariance matrix for each clean trial of a run, in each band."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import geometry
from ..._data import Recording, band_passed, unbroken_stretches
from ..._pipeline import CheckedInput, RunSummary
from ..._support import Floats, Integers
from ...covariance import covariances

_ARTIFACT_BAND = (8.0, 30.0)
_AMPLITUDE = 70.0  # µV, as in Benaroch et al. 2021
_TYPICAL_PEAKS = 3  # so that a user with large rhythms keeps their trials
_FLAT = 1e-4  # of a channel's typical peak


@dataclass
class Trials:
    """Arrays lead with the band. ``references`` are the run's means, pauses included, which is
    where the decoder's recentering settles."""

    cues: Integers
    labels: Integers
    covariances: Floats
    power: Floats  # (bands, trials, channels)
    references: Floats

    def where(self, kept: NDArray[np.bool_]) -> "Trials":
        of_bands = self.covariances[:, kept], self.power[:, kept]
        return Trials(self.cues[kept], self.labels[kept], *of_bands, self.references)


def cut_trials(
    recording: Recording,
    run: RunSummary,
    checked: CheckedInput,
    bands: Sequence[tuple[float, float]],
    interval: tuple[float, float],
) -> Trials:
    data, stretches = checked.eeg_of(recording, run), unbroken_stretches(recording)
    begin, end = (round(seconds * run.sfreq) for seconds in interval)
    length = end - begin

    def cut(signal: Floats, starts: Integers) -> Floats:
        return np.asarray(signal[starts[:, None] + np.arange(length)]).swapaxes(1, 2)

    def clean(starts: Integers) -> Integers:
        """Which of the segments that begin there are whole, and free of artifacts."""
        whole = np.flatnonzero([any(a <= s <= b - length for a, b in stretches) for s in starts])
        peaks = np.abs(cut(watched, starts[whole])).max(axis=2)
        finite = np.isfinite(peaks).all(axis=1)
        if not finite.any():
            return np.empty(0, np.int64)
        limit = max(_AMPLITUDE, _TYPICAL_PEAKS * np.median(peaks[finite].max(axis=1)))
        moving = peaks > _FLAT * np.median(peaks[finite], axis=0)
        return np.asarray(whole[np.all((peaks <= limit) & moving, axis=1)])

    watched = band_passed(data, recording, _ARTIFACT_BAND)
    kept, grid = clean(run.cues + begin), np.arange(0, len(data), length)
    starts, grid, n = run.cues[kept] + begin, grid[clean(grid)], data.shape[1]
    matrices = np.empty((len(bands), len(kept), n, n))
    power, references = np.empty(matrices.shape[:3]), np.tile(np.eye(n), (len(bands), 1, 1))
    for i, band in enumerate(bands if len(kept) else ()):
        signal = watched if band == _ARTIFACT_BAND else band_passed(data, recording, band)
        epochs = cut(signal, starts)
        matrices[i], power[i] = covariances(epochs), epochs.var(axis=2)
        references[i] = geometry.mean(covariances(cut(signal, grid)) if len(grid) else matrices[i])
    return Trials(run.cues[kept], run.labels[kept], matrices, power, references)
