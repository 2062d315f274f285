"""Rejecting trials by a potato field that is calibrated on them all (Ivanov and Chau 2023, 2.4)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ... import geometry
from ..._support import Floats
from ...covariance import covariances

_CONTACT_BAND, _RHYTHM_BAND = (1.0, 20.0), (8.0, 38.0)
_OUTLIER = 3.0  # standard deviations
_SIGNIFICANCE = 0.01
_LEAST_TRIALS = 3


def potato_views(epochs: Floats, sfreq: float) -> list[Floats]:
    """Each potato's covariances, from ``(trials, channels, samples)``.

    Pairs of channels watch for lost contact, and fours for all that lies outside the rhythms.
    """
    from scipy.signal import butter, sosfiltfilt

    views = []
    for size, (low, high), kind in ((2, _CONTACT_BAND, "bandpass"), (4, _RHYTHM_BAND, "bandstop")):
        sections = butter(4, (low, min(high, 0.4 * sfreq)), kind, fs=sfreq, output="sos")
        filtered = sosfiltfilt(sections, epochs, padlen=epochs.shape[2] - 1)
        views += [covariances(filtered[:, i : i + size]) for i in range(0, epochs.shape[1], size)]
    return views


def inside_field(views: Sequence[Floats]) -> NDArray[np.bool_]:
    """Which trials pass, once the potatoes' p-values are joined by Fisher's method."""
    from scipy.stats import chi2, norm

    if len(views[0]) < _LEAST_TRIALS:
        return np.ones(len(views[0]), bool)
    evidence = -2 * np.sum([norm.logsf(_z_scores(matrices)) for matrices in views], axis=0)
    return np.asarray(chi2.sf(evidence, 2 * len(views)) > _SIGNIFICANCE)


def _z_scores(matrices: Floats) -> Floats:
    """Of the log distances to the mean, which is found anew until no outlier is part of it."""
    kept = np.ones(len(matrices), bool)
    while True:
        distances = geometry.distance(matrices, geometry.mean(matrices[kept]))
        logs = np.log(np.maximum(distances, 1e-12))
        scores = (logs - logs[kept].mean()) / (logs[kept].std() or 1)
        if np.all(scores[kept] < _OUTLIER):
            return np.asarray(scores)
        kept &= scores < _OUTLIER
