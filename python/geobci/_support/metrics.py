"""The kernels of each metric, behind one interface. ``geobci.geometry`` checks their arguments."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from .arrays import Floats, is_single

#: A name, or as in pyRiemann a name for each of "mean", "distance" and "map".
Metric = str | Mapping[str, str]

_USES = ("mean", "distance", "map")
#: Of the squared norms: below this share, a difference of inner products has lost too many digits.
_TOO_CLOSE = 1e-5


class MetricKernels(NamedTuple):
    """Two stacks hold as many matrices, or one holds a single one. Results come flat.

    Attributes:
        require: Refuses a matrix that the metric cannot take, by the given name.
        mean: Over the last stack axis, for shares that sum to 1. None if it takes an iteration.
    """

    require: Callable[[Floats, str], None]
    distance: Callable[[Floats, Floats], Floats]
    pairwise: Callable[[Floats, Floats | None], Floats]
    geodesic: Callable[[Floats, Floats, Sequence[float]], Floats]
    tangent_space: Callable[[Floats, Floats], Floats]
    untangent_space: Callable[[Floats, Floats], Floats]
    mean: Callable[[Floats, Floats], Floats] | None


def metric_name(metric: Metric, use: str) -> str:
    if not isinstance(metric, str) and isinstance(metric, Mapping):
        if use not in metric and list(metric.values()) == ["riemann"] * len(metric) != []:
            return "riemann"
        if use not in metric or set(metric) - set(_USES):
            raise ValueError(
                f"metric={metric!r} must name a metric for {use!r}, and may have only the keys "
                f"{', '.join(_USES)}."
            )
        metric = metric[use]
    if not isinstance(metric, str) or metric not in _KERNELS:
        raise ValueError(f"geobci has no metric {metric!r}. Choose one of: {', '.join(_KERNELS)}.")
    return metric


def metric_kernels(metric: Metric, use: str, precision: str = "double") -> MetricKernels:
    return (_SINGLE_KERNELS if is_single(precision) else _KERNELS)[metric_name(metric, use)]


def core_in(precision: str) -> "_core.Kernels":
    return _core.single if is_single(precision) else _core


def _flat_pairwise(C: Floats, other: Floats | None) -> Floats:
    """By one matrix product, and then exactly for the pairs in which that cancels."""
    C = np.asarray(C, float)  # float32 would cancel in every pair
    second = C if other is None else np.asarray(other, float)
    _require_same_channels(C, "C", second, "other")
    a, b = (stack.reshape(len(stack), stack.shape[1] ** 2) for stack in (C, second))
    with np.errstate(all="ignore"):
        squares = a @ b.T
        if other is None:
            norms = np.add.outer(squares.diagonal(), squares.diagonal())
        else:
            norms = np.add.outer(np.einsum("ij,ij->i", a, a), np.einsum("ij,ij->i", b, b))
        squares *= -2
        squares += norms
        unsure = ~(squares > _TOO_CLOSE * norms)
        distances: Floats = np.sqrt(squares, out=squares)
    if not np.isfinite(norms).all():
        _core.require_finite(C, "C")
        _core.require_finite(second, "other")
    if other is None:
        np.fill_diagonal(unsure, False)
        np.fill_diagonal(distances, 0)
    for row in np.flatnonzero(unsure.any(axis=1)):
        distances[row, unsure[row]] = _core.flat_distance(C[row], second[unsure[row]])
    return distances


def _flat_mean(C: Floats, shares: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        mean: Floats = shares @ C.reshape(*C.shape[:-2], C.shape[-1] ** 2)
    if not np.isfinite(mean).all():
        _core.require_finite(C, "C")
    return mean.reshape(C.shape[:-3] + C.shape[-2:])


def _log_tangent_space(C: Floats, M: Floats) -> Floats:
    _require_same_channels(C, "C", M, "M")
    origin = _flat_stack(_core.logm(M, "M"))
    tangents = _exp_slope(origin, _flat_stack(_core.logm(C)) - origin, 1)
    return _core.flat_tangent_space(tangents, np.zeros(M.shape[-2:]))


def _log_untangent_space(V: Floats, M: Floats) -> Floats:
    origin = _flat_stack(_core.logm(M, "M"))
    tangents = _core.flat_untangent_space(V, np.zeros(M.shape[-2:]))
    return _core.expm(origin + _exp_slope(origin, tangents, -1))


def _exp_slope(origin: Floats, directions: Floats, power: int) -> Floats:
    """The derivative of ``expm`` at ``origin`` along each direction, or with -1 its inverse."""
    values, axes = _core.eigh(origin)
    ours, theirs = values[:, :, None] / 2, values[:, None] / 2
    gaps = np.where(ours == theirs, 1e-300, ours - theirs)
    slopes = np.exp(ours + theirs) * (np.sinh(gaps) / gaps)  # divided differences, not cancelling
    back = np.ascontiguousarray(axes.swapaxes(1, 2))
    return np.asarray(axes @ (back @ directions @ axes * slopes**power) @ back)


def _flat_stack(matrices: Floats) -> Floats:
    return matrices.reshape(-1, *matrices.shape[-2:])


def _require_same_channels(a: Floats, a_name: str, b: Floats, b_name: str) -> None:
    if a.shape[-1] != b.shape[-1]:
        raise ValueError(
            f"{a_name} has {a.shape[-1]} channels but {b_name} has {b.shape[-1]}. Use the same "
            "channels for both."
        )


def _kernels(core: "_core.Kernels") -> dict[str, MetricKernels]:
    """What is flat costs little, and stays in double precision."""
    log = core.logm
    return {
        "riemann": MetricKernels(
            _core.require_definite,
            core.distance,
            lambda C, D: core.pairwise_distance(C) if D is None else core.cross_distance(C, D),
            core.geodesic,
            core.tangent_space,
            core.untangent_space,
            None,
        ),
        "logeuclid": MetricKernels(
            _core.require_definite,
            lambda A, B: _core.flat_distance(log(A, "A"), log(B, "B")),
            lambda C, D: _flat_pairwise(log(C), None if D is None else log(D, "other")),
            lambda A, B, t: core.expm(_core.flat_geodesic(log(A, "A"), log(B, "B"), t)),
            _log_tangent_space,
            _log_untangent_space,
            lambda C, shares: _core.expm(_flat_mean(log(C), shares)),
        ),
        "euclid": MetricKernels(
            _core.require_finite,
            _core.flat_distance,
            _flat_pairwise,
            _core.flat_geodesic,
            _core.flat_tangent_space,
            _core.flat_untangent_space,
            _flat_mean,
        ),
    }


_KERNELS, _SINGLE_KERNELS = _kernels(_core), _kernels(_core.single)
