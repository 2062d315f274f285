"""Why the core would not do just what pyRiemann does with an argument. None if it would."""

from typing import Any

import numpy as np

from ... import _core
from ..patch import NOT_DEFINITE, TOO_FINE

SHAPE = "other shapes"
OPTIONS = "other options"
_FLAWS = (None, "not finite", "not symmetric", NOT_DEFINITE)
_FINEST = 1e-12  # ten times the error of the core's matrix functions
_DOUBLE = np.dtype(float)
_PLAIN = (np.ndarray, np.memmap)  # joblib hands large arrays to its workers as the second


def unfit_array(X: Any, ndim: int = 0) -> str | None:
    """Any rank from 2 on will do, unless ``ndim`` names one."""
    if type(X) not in _PLAIN:
        return "not a NumPy array"
    if X.dtype != _DOUBLE:
        return "complex" if X.dtype.kind == "c" else "not float64"
    return SHAPE if X.ndim < 2 or not X.size or (ndim and X.ndim != ndim) else None


def unfit_matrices(X: Any, ndim: int = 0, definite: int = 1) -> str | None:
    """A singular stack mostly shows it in its first matrix. The kernels refuse any later one."""
    return unfit_array(X, ndim) or (
        SHAPE if X.shape[-1] != X.shape[-2] else _FLAWS[_core.screen(X, definite)]
    )


def unfit_weights(weights: Any, count: int) -> str | None:
    """pyRiemann scales float32 weights in single precision."""
    if weights is None:
        return None
    plain = type(weights) in (*_PLAIN, list, tuple) and (array := np.asarray(weights)).ndim == 1
    exact = plain and (array.dtype == _DOUBLE or array.dtype.kind in "iu")
    return None if exact and len(array) == count and array.min() >= 0 else "other weights"


def unfit_metric(metric: Any) -> str | None:
    if type(metric) is not str:
        return "a metric of the caller's"
    return None if metric == "riemann" else f"metric {metric}"


def unfit_tolerance(tolerance: Any) -> str | None:
    return TOO_FINE if tolerance < _FINEST else None
