"""A pool's readout, bent toward the user's trials in the ways that people are known to differ.

It is a ridge regression on the labels, whose prior has the pool's weights for its mean and the
pool's patterns for its covariance.
"""

import numpy as np
from numpy.typing import NDArray

from ..._classifier_arrays import class_means
from ..._support import Floats, Integers
from .fitted import Readout
from .head_start import Guide

#: Against labels that lie 2 apart: how far the pool's scores swing if it suits the user, and the
#: variance of what is the user's own.
_USUAL_SWING, _OWN_VARIANCE = 0.5, 0.75
#: By how many deviations a pool that suits the user favours a trial's class, on average and from
#: person to person.
_EFFECT, _EFFECT_SPREAD = 0.35, 0.25
#: With fewer trials than this, the pool has the benefit of the doubt: there is little to lose.
_EVEN_ODDS = 50

Rows = NDArray[np.bool_] | slice


class GuidedRidge:
    """It keeps only what the guide sees of the windows, ``(n_bands, n_windows, n_features)``."""

    def __init__(
        self, guide: Guide, tangents: NDArray[np.float32], labels: Integers, trials: Integers
    ) -> None:
        self._guide, self._labels, self._trials = guide, labels, trials
        self._usual = guide.usual.scores(tangents)
        self._along = np.hstack(list(map(np.matmul, tangents, guide.directions)))

    def held_out_scores(self, folds: Integers) -> Floats:
        scores, along = np.empty_like(self._usual), self._along
        for tested in (folds == fold for fold in np.unique(folds)):
            gain, own = self._fit(~tested)
            scores[tested] = gain * self._usual[tested] + along[tested] @ own
        return scores

    def readout(self, rows: Rows) -> Readout:
        """Fitted to these windows."""
        (gain, own), (usual, directions) = self._fit(rows), self._guide
        by_band = directions @ own.reshape(len(directions), directions.shape[2], -1)
        return Readout(gain * usual.weights + np.vstack(list(by_band)).T, gain * usual.bias)

    def belief(self, rows: Rows = slice(None)) -> float:
        """The probability that the pool's scores follow the labels, against being unrelated."""
        from scipy.special import expit

        _, first, places = np.unique(self._trials[rows], return_index=True, return_inverse=True)
        means, labels, n = (
            class_means(self._usual[rows], places),
            self._labels[rows][first],
            len(first),
        )
        frequencies = np.bincount(labels, minlength=means.shape[1]) / n
        means -= means.mean(axis=0)
        means -= (means @ frequencies)[:, None]
        z = means[np.arange(n), labels].sum() / np.sqrt(np.sum(means**2 @ frequencies) + 1e-300)
        expected, variance = _EFFECT * np.sqrt(n), 1 + _EFFECT_SPREAD**2 * n
        log_ratio = (z**2 - (z - expected) ** 2 / variance - np.log(variance)) / 2
        # Scores that oppose the labels must not pass for an effect of the wrong sign.
        return float(expit(np.log(max(1, _EVEN_ODDS / n)) + min(log_ratio, z * expected)))

    def _fit(self, rows: Rows) -> tuple[float, Floats]:
        """The factor of the pool's scores, and the weights of its directions."""
        usual, along = self._usual[rows], self._along[rows]
        truth = np.eye(usual.shape[1])[self._labels[rows]]
        # A trial's windows count as one, and every class alike.
        counts = truth @ (1 / np.maximum(truth.mean(axis=0), 1e-9)) / truth.shape[1]
        weighted = along.T * counts * len(np.unique(self._trials[rows])) / len(truth)
        gain = self.belief(rows) * _USUAL_SWING / (usual.std() + 1e-12)
        ridge = (np.mean(np.sum(along**2, axis=1)) + 1e-20) / _OWN_VARIANCE
        missed = 2 * (truth - 1 / truth.shape[1]) - gain * usual
        gram = weighted @ along + ridge * np.eye(len(weighted))
        return gain, np.linalg.solve(gram, weighted @ missed)
