"""A pool's class means and covariance, and the discriminants that they give for any cap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._support import Floats
from ..fitting import Readout
from .sites import features_of

_SHRINKAGE = 0.75


class Statistics(NamedTuple):
    """Of recentered tangent vectors.

    Attributes:
        means: ``(n_classes + 1, n_bands, n_features)``; the last is of idling.
        factors, variances: A band's covariance is ``factors @ factors.T + diag(variances)``.
    """

    means: Floats
    factors: Floats
    variances: Floats

    @property
    def n_sites(self) -> int:
        return int(np.sqrt(2 * self.means.shape[2]))

    def restricted(self, places: Sequence[int]) -> "Statistics":
        """To some of the sites, in this order."""
        kept = features_of(places, self.n_sites)
        return Statistics(self.means[:, :, kept], self.factors[:, kept], self.variances[:, kept])

    def readout(self) -> Readout:
        """A shrinkage LDA of each band, with a row for each of ``means``."""
        weights = self.solve(self.means)
        bias = -np.sum(weights * self.means, axis=(1, 2)) / 2
        return Readout(weights.reshape(len(weights), -1), bias)

    def solve(self, patterns: Floats) -> Floats:
        """The weights that pick out patterns, both ``(n, n_bands, n_features)``."""
        weights = np.empty(patterns.shape)
        for band, (factors, variances) in enumerate(zip(self.factors, self.variances, strict=True)):
            typical = np.mean(variances + np.sum(factors**2, axis=1)) + 1e-20
            diagonal = variances + _SHRINKAGE / (1 - _SHRINKAGE) * typical
            weights[:, band] = _core.solve_factored(factors.T, diagonal, patterns[:, band])
        return weights

    def spread(self, weights: Floats) -> float:
        """How far scores vary within a class, about their mean over these rows."""
        by_band = (weights - weights.mean(axis=0)).reshape(len(weights), *self.variances.shape)
        along_factors = np.einsum("kbf,bfr->kbr", by_band, self.factors)
        return float(np.sqrt(np.sum(along_factors**2) + np.sum(by_band**2 * self.variances)))
