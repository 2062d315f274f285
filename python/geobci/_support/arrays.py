"""Turning what callers pass into the arrays that the core takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Samples = NDArray[np.floating[Any]]
#: Fitted parameters by name, as a model stores them.
Arrays = dict[str, Floats]

#: Stands for an optional matrix that is left out.
NOTHING: Floats = np.empty((0, 0))
_SINGLE = np.finfo(np.float32)


def _real_array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is ragged: all its items must have the same shape.") from error
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}.")
    return array


def is_single(precision: str) -> bool:
    if not isinstance(precision, str) or precision not in ("double", "single"):
        raise ValueError(f'precision must be "double" or "single", not {precision!r}.')
    return precision == "single"


def as_floats(name: str, value: ArrayLike, precision: str = "double") -> Floats:
    """Contiguous float64, copied only if need be. In single precision, float32 stays as it is."""
    array = _real_array(name, value)
    kind = np.float32 if is_single(precision) and array.dtype == np.float32 else np.float64
    floats: Floats = np.asarray(array, kind, order="C")
    return floats if floats.flags.aligned else floats.copy()


def rounded(result: Floats, precision: str) -> Floats:
    """A result in the type of that precision."""
    if not is_single(precision) or result.dtype == np.float32:
        return result
    largest = max(result.max(initial=0), -result.min(initial=0))
    if largest and not _SINGLE.tiny / _SINGLE.eps < largest < _SINGLE.max:
        raise ValueError(
            f"The result, of size {largest:.1e}, is out of the range of single precision. Check "
            "its unit, or use double precision."
        )
    return result.astype(np.float32)


def as_matrices(name: str, value: ArrayLike, precision: str = "double") -> Floats:
    """Shaped (..., n, n)."""
    array = as_floats(name, value, precision)
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        raise ValueError(
            f"{name} must hold square matrices, shaped (..., n_channels, n_channels), but its "
            f"shape is {array.shape}. If these are epochs, pass geobci.covariances(epochs)."
        )
    return array


def as_stack(name: str, value: ArrayLike, precision: str = "double") -> Floats:
    """Shaped (n_matrices, n, n)."""
    array = as_matrices(name, value, precision)
    if array.ndim != 3:
        raise ValueError(
            f"{name} must be a stack shaped (n_matrices, n_channels, n_channels), but its shape is "
            f"{array.shape}." + (f" For one matrix, pass {name}[None]." if array.ndim == 2 else "")
        )
    return array


def as_shares(name: str, value: ArrayLike, count: int) -> Floats:
    """Weights, one for each of ``count`` matrices, scaled to sum to 1."""
    weights = as_floats(name, value)
    if weights.shape != (count,):
        raise ValueError(
            f"{name} has shape {weights.shape}, but there are {count} matrices. "
            "Pass one weight for each."
        )
    largest = weights.max(initial=0)
    if not (weights.min(initial=0) >= 0 and largest < np.inf):
        i = np.argmin((weights >= 0) & (weights < np.inf))
        raise ValueError(
            f"{name}[{i}] is {weights[i]:g}, but weights must be finite and not negative."
        )
    if not largest:
        raise ValueError("All weights are zero. Give at least one matrix a positive weight.")
    shares: Floats = weights / largest  # so that their sum cannot overflow
    shares /= shares.sum()
    return shares


def as_samples(name: str, value: ArrayLike, width: int = 0) -> Samples:
    """Shaped (n_samples, n_channels). float32 stays float32, as amplifiers send it."""
    array = _real_array(name, value)
    if width and array.shape == (0,):  # as pylsl's pull_chunk gives when nothing came
        array = array.reshape(0, width)
    if array.ndim != 2:
        raise ValueError(
            f"{name} must be shaped (n_samples, n_channels), but its shape is {array.shape}."
            + (f" For one sample, pass {name}[None]." if array.ndim == 1 else "")
        )
    return as_floats(name, array, "single")
