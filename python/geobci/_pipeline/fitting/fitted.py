"""What fitting gives: a model's arrays, and its outputs on windows that it has not seen."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support import Arrays, Floats, Integers
from ..record import Record

REFIT_DUE = 1.0  # seconds that a refit may take while the decoder runs
FOLD_STRIDE = 4  # a slow fit's fold loses little by passing over most of the overlapping windows


class Readout(NamedTuple):
    """One score a class, from the tangent vectors of all bands end to end."""

    weights: Floats
    bias: Floats

    def scores(self, tangents: NDArray[np.floating[Any]]) -> Floats:
        """From ``(n_bands, n_windows, n_features)``, in their own precision."""
        by_band = np.hsplit(self.weights.astype(tangents.dtype), len(tangents))
        return sum((x @ rows.T for x, rows in zip(tangents, by_band, strict=True)), self.bias)

    def against_last(self) -> "Readout":
        return Readout(self.weights[:-1] - self.weights[-1], self.bias[:-1] - self.bias[-1])


class Fitted(NamedTuple):
    """``without_fold`` gives the outputs for some rows, by a model that saw nothing of a fold."""

    arrays: Arrays
    without_fold: Callable[[int, Integers], Floats]
    pool_weight: float = 0.0

    def held_out(self, record: Record) -> Floats:
        """For every window of the record; zero for a gated one."""
        folds = np.where(record.clean, record.folds, -1)
        tested = {k: np.flatnonzero(folds == k) for k in np.unique(folds[record.clean]).tolist()}
        outputs = np.vstack([self.without_fold(fold, rows) for fold, rows in tested.items()])
        table = np.zeros((len(folds), outputs.shape[1]))
        table[np.concatenate(list(tested.values()))] = outputs
        return table
