"""What fitting a classifier gives: its arrays, and a way to test it on held-out trials."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import geometry
from ..._support import Arrays, Floats

REFIT_DUE = 1.0  # seconds that a refit may take while the decoder runs


class TestedWindows:
    """Clean windows of one day, moved as the training windows were."""

    def __init__(self, matrices: Floats, day: int, references: Callable[[], Floats]) -> None:
        self.matrices, self.day, self._references = matrices, day, references

    @functools.cached_property
    def vectors(self) -> Floats:
        """The tangent vectors of all bands, end to end."""
        return np.hstack(list(map(geometry.tangent_space, self.matrices, self._references())))


#: Gives a row for each window.
Predictor = Callable[[TestedWindows], Floats]


class Fitted(NamedTuple):
    """``without_fold`` makes the predictor that has seen nothing of a fold."""

    arrays: Arrays
    without_fold: Callable[[int], Predictor]
    pool_weight: float = 0.0
