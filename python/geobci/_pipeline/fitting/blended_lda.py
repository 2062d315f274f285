"""A linear readout of tangent vectors, blended from discriminants of each band.

Each band gets a few discriminants, regularised in different ways. The user's own calibration
trials then decide how much each counts, by how well it predicts trials that it was not fitted on.
Fitting that blend by likelihood is also what makes the outputs real probabilities.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._classifier_arrays import class_means
from ..._support import Floats, Integers
from .blend import likeliest_shares
from .guided_ridge import GuidedRidge, Rows
from .readout import Readout

#: How far the covariance shrinks: toward the identity, and toward its own diagonal.
_TO_IDENTITY = (0.2, 0.85)
_TO_DIAGONAL = (0.2,)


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
        for vectors in bands:
            scores = np.empty((len(_TO_IDENTITY + _TO_DIAGONAL), len(labels), labels.max() + 1))
            for fold, discriminants in self._without.items():
                tested = folds == fold
                weights, bias = _discriminants(vectors[~tested], labels[~tested])
                scores[:, tested] = vectors[tested] @ weights.swapaxes(1, 2) + bias[:, None]
                discriminants.append((weights, bias))
            held_out.append(scores)
            self._on_all.append(_discriminants(vectors, labels))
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


def _discriminants(vectors: Floats, labels: Integers) -> tuple[Floats, Floats]:
    """Weights ``(n, classes, features)`` and biases of n regularised LDAs with equal priors."""
    means = class_means(vectors, labels)
    centre = means.mean(axis=0)
    deviations = (vectors - means[labels]) / np.sqrt(len(vectors))
    variances = np.sum(deviations**2, axis=0)
    variances += 1e-9 * variances.mean() + 1e-20
    weights = np.concatenate(
        [
            _solve_shrunk(
                deviations, np.full_like(variances, variances.mean()), _TO_IDENTITY, means - centre
            ),
            _solve_shrunk(deviations, variances, _TO_DIAGONAL, means - centre),
        ]
    )
    return weights, -np.sum(weights * (means + centre) / 2, axis=2)


def _solve_shrunk(
    deviations: Floats, target: Floats, amounts: tuple[float, ...], right: Floats
) -> Floats:
    """``right @ inv((1 - a) * deviations.T @ deviations + a * diag(target))`` for each amount."""
    from scipy.linalg import cho_factor, cho_solve

    scale = 1 / np.sqrt(target)
    z, b = deviations * scale, (right * scale).T
    dual = len(z) < z.shape[1]
    gram = z @ z.T if dual else z.T @ z
    solutions = []
    for amount in amounts:
        factor = cho_factor(gram + amount / (1 - amount) * np.eye(len(gram)), overwrite_a=True)
        solution = (
            (b - z.T @ cho_solve(factor, z @ b)) / amount
            if dual
            else cho_solve(factor, b) / (1 - amount)
        )
        solutions.append(solution.T * scale)
    return np.array(solutions)
