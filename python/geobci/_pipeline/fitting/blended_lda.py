"""A linear readout of tangent vectors, blended from discriminants of each band.

Each band gets a few discriminants, regularised in different ways. The user's own calibration
trials then decide how much each counts, by how well it predicts trials that it was not fitted on.
Fitting that blend by likelihood is also what makes the outputs real probabilities.
"""

import functools
from collections.abc import Iterable, Sequence

import numpy as np

from ..._support import Floats, Integers, shared_out
from .blend import likeliest_shares
from .discriminants import TO_DIAGONAL, TO_IDENTITY, shrunk_discriminants
from .guided_ridge import GuidedRidge, Rows
from .readout import Readout

_MOST_THREADS = 3  # each holds two copies of a band's vectors


class BlendedLda:
    """``bands`` gives each band's vectors in turn, so that only one is in memory."""

    def __init__(
        self,
        bands: Iterable[Floats],
        labels: Integers,
        folds: Integers,
        n_trials: int,
        pooled: GuidedRidge | None = None,
    ) -> None:
        self._labels, self._folds, self._n_trials = labels, folds, n_trials
        self._on_all: list[tuple[Floats, Floats]] = []
        self._without: dict[int, list[tuple[Floats, Floats]]] = {
            k: [] for k in np.unique(folds).tolist()
        }
        self._pooled, held_out = pooled, []
        subsets = [np.ones(len(folds), bool), *(folds != fold for fold in self._without)]
        for vectors in bands:
            scores = np.empty((len(TO_IDENTITY + TO_DIAGONAL), len(labels), labels.max() + 1))
            gram = vectors @ vectors.T if len(vectors) < vectors.shape[1] else None
            fit = functools.partial(shrunk_discriminants, vectors, labels, gram=gram)
            on_all, *without = shared_out(fit, subsets, _MOST_THREADS)
            for fold, (weights, bias) in zip(self._without, without, strict=True):
                tested = folds == fold
                scores[:, tested] = vectors[tested] @ weights.swapaxes(1, 2) + bias[:, None]
                self._without[fold].append((weights, bias))
            held_out.append(scores)
            self._on_all.append(on_all)
            if pooled:
                pooled.add_band(vectors)
        if pooled:
            held_out.append(pooled.held_out_scores(folds)[None])
        self._scores = np.concatenate(held_out)
        self._shares = self._shares_on(slice(None))

    @property
    def pool_weight(self) -> float:
        """Its part in the spread of the blended scores, as far as it is believed; from 0 to 1."""
        if not self._pooled:
            return 0.0
        own = np.tensordot(self._shares[:-1], self._scores[:-1], 1).std()
        theirs = self._shares[-1] * self._scores[-1].std()
        return self._pooled.belief() * float(theirs / (theirs + own + 1e-300))

    def readout(self) -> Readout:
        return self._blended(self._on_all, self._shares, slice(None))

    def readout_without(self, fold: int) -> Readout:
        """That fold's labels have no say in the blend either."""
        rows = self._folds != fold
        return self._blended(self._without[fold], self._shares_on(rows), rows)

    def _shares_on(self, rows: Rows) -> Floats:
        scores, labels = self._scores[:, rows], self._labels[rows]
        belief = self._pooled.belief(rows) if self._pooled else None
        return likeliest_shares(scores, labels, self._n_trials, belief)

    def _blended(
        self, discriminants: Sequence[tuple[Floats, Floats]], shares: Floats, rows: Rows
    ) -> Readout:
        if not self._pooled:
            return _mixed(discriminants, shares)
        own, theirs = _mixed(discriminants, shares[:-1]), self._pooled.readout(rows)
        return Readout(
            own.weights + shares[-1] * theirs.weights, own.bias + shares[-1] * theirs.bias
        )


def _mixed(discriminants: Sequence[tuple[Floats, Floats]], shares: Floats) -> Readout:
    by_band = list(zip(shares.reshape(len(discriminants), -1), discriminants, strict=True))
    return Readout(
        np.hstack([np.tensordot(share, weights, 1) for share, (weights, _) in by_band]),
        np.sum([share @ bias for share, (_, bias) in by_band], axis=0),
    )
