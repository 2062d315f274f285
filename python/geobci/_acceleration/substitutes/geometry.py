"""Matrix functions, distances, maps, the mean and kernels, under pyRiemann 0.12's signatures."""

import functools
import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _core
from ..._support import NOTHING, Floats
from ..patch import OUT_OF_RANGE
from ..precision import run
from .inputs import (
    OPTIONS,
    SHAPE,
    unfit_array,
    unfit_matrices,
    unfit_metric,
    unfit_tolerance,
    unfit_weights,
)

_signature = functools.cache(inspect.signature)
_FEW_PAIRS = 64  # below which a product of matrices gains nothing over a loop
_UNSETTLED = "Convergence not reached"  # pyRiemann's words, which programs filter by


def _of_definite(kernel: Callable[[Floats], Floats]) -> Callable[[Any], Any]:
    return lambda C: unfit_matrices(C) or kernel(C)


logm, sqrtm, invsqrtm = map(_of_definite, (_core.logm, _core.sqrtm, _core.invsqrtm))


def expm(C: Any) -> Any:
    return unfit_matrices(C, definite=0) or _core.expm(C)


def powm(C: Any, alpha: Any) -> Any:
    if not isinstance(alpha, (float, int, np.integer)):
        return OPTIONS
    return unfit_matrices(C) or _core.powm(C, float(alpha))


def is_pos_def(X: Any, tol: Any = 0.0, fast_mode: Any = False) -> Any:
    if fast_mode or tol != 0:
        return OPTIONS
    return unfit_array(X) or unfit_matrices(X, definite=X.size) or True


def distance_riemann(A: Any, B: Any, squared: Any = False) -> Any:
    if reason := unfit_matrices(A) or unfit_matrices(B):
        return reason
    leading, A, B = _paired(A, B)
    distances = run("distance", A, B).reshape(leading)[()]
    return distances**2 if squared else distances


def pairwise_distance(X: Any, Y: Any = None, metric: Any = "riemann", squared: Any = False) -> Any:
    if reason := unfit_metric(metric) or _unfit_sets(X, Y):
        return reason
    distances = run("pairwise_distance", X) if Y is None else run("cross_distance", X, Y)
    return np.square(distances, out=distances) if squared else distances


def geodesic_riemann(A: Any, B: Any, alpha: Any = 0.5) -> Any:
    if not isinstance(alpha, (float, int)):
        return OPTIONS
    if reason := unfit_matrices(A) or unfit_matrices(B):
        return reason
    leading, A, B = _paired(A, B)
    return _core.geodesic(A, B, [alpha]).reshape(leading + A.shape[-2:])


def tangent_space(X: Any, Cref: Any, *, metric: Any = "riemann") -> Any:
    if reason := unfit_metric(metric) or unfit_matrices(X) or unfit_matrices(Cref, 2):
        return reason
    return run("tangent_space", X, Cref).reshape(*X.shape[:-2], -1)


def untangent_space(T: Any, Cref: Any, *, metric: Any = "riemann") -> Any:
    rows = T[None] if type(T) is np.ndarray else T
    if reason := unfit_metric(metric) or unfit_array(rows) or unfit_matrices(Cref, 2):
        return reason
    if 2 * T.shape[-1] != len(Cref) * (len(Cref) + 1):
        return SHAPE
    return _core.untangent_space(T, Cref).reshape(T.shape[:-1] + Cref.shape)


def mean_riemann(
    X: Any, *, tol: Any = 1e-8, maxiter: Any = 50, init: Any = None, sample_weight: Any = None
) -> Any:
    if reason := (
        unfit_tolerance(tol)
        or unfit_matrices(X, 3)
        or unfit_weights(sample_weight, len(X))
        or (init is not None and unfit_matrices(init, 2))
    ):
        return reason
    if not isinstance(maxiter, (int, np.integer)) or maxiter < 1:
        return OPTIONS
    weights = [] if sample_weight is None else np.asarray(sample_weight).tolist()
    start = NOTHING if init is None else init
    mean, _, _, converged = run("mean_by_descent", X, weights, tol, int(maxiter), start)
    if not converged:
        warnings.warn(_UNSETTLED, stacklevel=4)
    return mean


def guard_tolerance(original: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    """For pyRiemann's own iterations, which otherwise gain from the functions that they call."""
    given = _signature(original).bind(*args, **kwargs)
    given.apply_defaults()
    return unfit_tolerance(given.arguments.get("tol", given.arguments.get("zeta", 1)))


def kernel_riemann(X: Any, Y: Any = None, *, Cref: Any = None, reg: Any = 1e-10) -> Any:
    if reason := _unfit_sets(X, Y) or (Cref is not None and unfit_matrices(Cref, 2)):
        return reason
    if Cref is None:
        Cref = mean_riemann(X)
    rows = run("tangent_space", X, Cref)
    gram = rows @ (rows if Y is None or Y is X else run("tangent_space", Y, Cref)).T
    return _regularized(gram, reg) if Y is None else gram


def apply_matrix_kernel(Xt: Any, Y: Any, are_xy_equal: Any, reg: Any) -> Any:
    """The trace of each product, as one product of matrices."""
    if len(Xt) * len(Y) < _FEW_PAIRS:
        return None
    if reason := unfit_array(Xt, 3) or unfit_array(Y, 3):
        return reason
    if Xt.shape[1:] != Y.shape[:0:-1]:
        return SHAPE
    # Either side may be transposed: the one that needs no copy for it, or else the smaller.
    if Xt.swapaxes(1, 2).flags.c_contiguous or len(Xt) < len(Y):
        Xt = Xt.swapaxes(1, 2)
    else:
        Y = Y.swapaxes(1, 2)
    gram = Xt.reshape(len(Xt), -1) @ Y.reshape(len(Y), -1).T
    return _regularized(gram, reg) if are_xy_equal else gram


def ajd_pham(
    X: Any, *, init: Any = None, eps: Any = 1e-6, n_iter_max: Any = 20, sample_weight: Any = None
) -> Any:
    if reason := unfit_matrices(X, 3) or unfit_weights(sample_weight, len(X)):
        return reason
    weights = np.ones(len(X)) if sample_weight is None else np.asarray(sample_weight)
    if init is not None or not eps > 0 or not weights.all() or type(n_iter_max) is not int:
        return OPTIONS
    if min(X.shape) < 2:  # a single matrix has many answers, among which rounding chooses
        return SHAPE
    shares = (weights / weights.sum()).tolist()
    rows, converged = _core.diagonalize_jointly(X, shares, eps, n_iter_max)
    if not np.isfinite(rows).all():
        return OUT_OF_RANGE
    if not converged:
        warnings.warn(_UNSETTLED, stacklevel=3)
    return rows, rows @ X @ rows.T


def _unfit_sets(X: Any, Y: Any) -> str | None:
    return unfit_matrices(X, 3) or (None if Y is None or Y is X else unfit_matrices(Y, 3))


def _paired(A: Floats, B: Floats) -> tuple[tuple[int, ...], Floats, Floats]:
    """The broadcast leading axes. The core itself pairs equal stacks, or a stack and one matrix."""
    if B.ndim == 2 or A.shape == B.shape:
        return A.shape[:-2], A, B
    if A.ndim == 2:
        return B.shape[:-2], A, B
    leading = np.broadcast_shapes(A.shape[:-2], B.shape[:-2])
    first, second = (np.broadcast_to(each, leading + each.shape[-2:]) for each in (A, B))
    return leading, first, second


def _regularized(gram: Floats, reg: Any) -> Floats:
    gram.flat[:: len(gram) + 1] += reg
    return gram
