"""Cutting trials out of a run."""

from collections.abc import Sequence

import numpy as np

from .._support import Floats, Integers, Samples
from ..filters import BandPass
from .recording import Recording, unbroken_stretches


def band_passed(data: Floats, recording: Recording, band: tuple[float, float]) -> Floats:
    """Some channels of the recording, with a filter that starts anew after each gap."""
    return np.vstack(
        [
            BandPass(band, recording.sfreq, data.shape[1]).process(data[start:end])
            for start, end in unbroken_stretches(recording)
        ]
    )


def whole_epochs(
    data: Samples, gaps: Sequence[int], cues: Integers, interval: tuple[int, int]
) -> tuple[Integers, Floats]:
    """Which trials are whole and finite, and their ``(trials, channels, samples)``."""
    starts, ends = cues + interval[0], cues + interval[1]
    unbroken = np.searchsorted(gaps, starts, "right") == np.searchsorted(gaps, ends)
    kept = np.flatnonzero(unbroken & (starts >= 0) & (ends <= len(data)))
    epochs = data[cues[kept, None] + np.arange(*interval)].swapaxes(1, 2).astype(float)
    finite = np.isfinite(epochs).all(axis=(1, 2))
    return kept[finite], epochs[finite]
