"""Linear scores of tangent vectors."""

from typing import NamedTuple

import numpy as np

from ..._support import Floats


class Readout(NamedTuple):
    """One score a class, from the tangent vectors of all bands end to end."""

    weights: Floats
    bias: Floats

    def scores(self, vectors: Floats) -> Floats:
        return np.asarray(vectors @ self.weights.T + self.bias)
