"""Where pyRiemann 0.10 and 0.11 differ: they take fewer shapes, and scale weights in place."""

import functools
from typing import Any

import numpy as np

from ..patch import Substitute
from . import geometry
from .inputs import SHAPE, unfit_array, unfit_metric


def distance_riemann(A: Any, B: Any, squared: Any = False) -> Any:
    if reason := unfit_array(A) or unfit_array(B):
        return reason
    return geometry.distance_riemann(A, B, squared) if A.shape == B.shape else SHAPE


def distance(A: Any, B: Any, metric: Any = "riemann", squared: Any = False) -> Any:
    """The original goes through a stack one matrix at a time."""
    if reason := unfit_metric(metric) or unfit_array(A) or unfit_array(B):
        return reason
    if (A.ndim, B.ndim) != (3, 2):
        return distance_riemann(A, B, squared)
    distances = geometry.distance_riemann(A, B, squared)
    return distances if isinstance(distances, str) else distances[:, None]


def of_rank(ndim: int, substitute: Substitute) -> Substitute:
    @functools.wraps(substitute)
    def ranked(X: Any, *args: Any, **kwargs: Any) -> Any:
        return unfit_array(X, ndim) or substitute(X, *args, **kwargs)

    return ranked


def scaling_weights(substitute: Substitute) -> Substitute:
    """A pipeline's later steps get the same array, so its scale reaches their results."""

    @functools.wraps(substitute)
    def scaling(X: Any, **kwargs: Any) -> Any:
        weights = kwargs.get("sample_weight")
        if weights is not None and (array := np.asarray(weights)).dtype != float:
            return "other weights"
        result = substitute(X, **kwargs)
        if weights is not None and not isinstance(result, str):
            array /= array.sum()
        return result

    return scaling
