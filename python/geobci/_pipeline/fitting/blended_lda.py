"""A linear readout of tangent vectors, blended from discriminants of each band.

Each band gets a few discriminants, regularised in different ways. The user's own calibration
trials then decide how much each counts, by how well it predicts trials that it was not fitted on.
Fitting that blend by likelihood is also what makes the outputs real probabilities.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._support import Floats, shared_out
from ..record import Examples
from .blend import likeliest_shares
from .fitted import Readout
from .guided_ridge import GuidedRidge, Rows
from .head_start import Guide

#: How far the covariance shrinks, and whether toward the features' variances or the identity.
SHRINKAGES = ((0.2, False), (0.85, False), (0.2, True))
_MOST_ENTRIES = 2**22  # of one band's examples
_MOST_THREADS = 4  # each holds four copies of those


class BlendedLda:
    """``tangents`` are shaped ``(n_bands, n_windows, n_features)``."""

    def __init__(
        self, tangents: NDArray[np.float32], examples: Examples, n_trials: int, pool: Guide | None
    ) -> None:
        stride = math.ceil(len(examples.rows) * tangents.shape[2] / _MOST_ENTRIES)
        rows, self._labels, groups, folds = examples.thinned(stride)
        self._present, self._folds = np.unique(folds, return_inverse=True)
        self._n_trials, vectors = n_trials, tangents.take(rows, axis=1)
        self._discriminants, scores = zip(
            *shared_out(self._fit, vectors, _MOST_THREADS), strict=True
        )
        self._pooled = GuidedRidge(pool, vectors, self._labels, groups) if pool else None
        pooled = [self._pooled.held_out_scores(folds)[None]] if self._pooled else []
        self._scores = np.concatenate([*scores, *pooled])
        self._shares = self._shares_on(slice(None))

    @property
    def pool_weight(self) -> float:
        """Its part in the spread of the blended scores, as far as it is believed; from 0 to 1."""
        if not self._pooled:
            return 0.0
        own = np.tensordot(self._shares[:-1], self._scores[:-1], 1).std()
        theirs = self._shares[-1] * self._scores[-1].std()
        return self._pooled.belief() * float(theirs / (theirs + own + 1e-300))

    def readout(self, without_fold: int | None = None) -> Readout:
        """That fold's labels have no say in the blend either."""
        if without_fold not in (present := self._present.tolist()):
            return self._blended(0, self._shares, slice(None))
        rows = self._folds != (place := present.index(without_fold))
        return self._blended(1 + place, self._shares_on(rows), rows)

    def _fit(self, vectors: NDArray[np.float32]) -> tuple[list[Readout], Floats]:
        """A band's discriminants of all folds and without each, and their held-out scores."""
        fits = _core.fold_discriminants(
            vectors, self._labels.tolist(), self._folds.tolist(), SHRINKAGES
        )
        readouts = [Readout(*each) for each in fits]
        scores = np.empty((len(vectors), len(readouts[0].bias)))
        for fold, readout in enumerate(readouts[1:]):
            scores[self._folds == fold] = readout.scores(vectors[None, self._folds == fold])
        return readouts, scores.reshape(len(vectors), len(SHRINKAGES), -1).swapaxes(0, 1)

    def _shares_on(self, rows: Rows) -> Floats:
        belief = self._pooled.belief(rows) if self._pooled else None
        return likeliest_shares(self._scores[:, rows], self._labels[rows], self._n_trials, belief)

    def _blended(self, subset: int, shares: Floats, rows: Rows) -> Readout:
        chosen, classes = [band[subset] for band in self._discriminants], self._scores.shape[2]
        by_band = shares[: len(chosen) * len(SHRINKAGES)].reshape(len(chosen), -1)
        pairs = [
            (np.kron(s, np.eye(classes)), each) for s, each in zip(by_band, chosen, strict=True)
        ]
        weights = np.hstack([mixing @ each.weights for mixing, each in pairs])
        bias = np.sum([mixing @ each.bias for mixing, each in pairs], axis=0)
        if not self._pooled:
            return Readout(weights, bias)
        theirs = self._pooled.readout(rows)
        return Readout(weights + shares[-1] * theirs.weights, bias + shares[-1] * theirs.bias)
