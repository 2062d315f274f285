"""The geometry of symmetric positive-definite (SPD) matrices.

Matrices are shaped ``(..., n_channels, n_channels)``, and the leading axes of two arguments
broadcast. A matrix that is not finite, symmetric and positive definite raises ``ValueError``
with its index.

A ``metric`` is ``"riemann"`` (affine-invariant), ``"logeuclid"`` (Euclidean between logarithms) or
``"euclid"``, which asks only that matrices be finite. As in pyRiemann, it may also be a dict of
those for ``"mean"``, ``"distance"`` and ``"map"``.

A ``precision`` is ``"double"`` or ``"single"``. Single is about twice as fast: it takes float32 or
float64 with no copy, and gives float32, with errors under 1e-4 at a condition of 100. Matrices that
are too ill-conditioned for it go through double precision unasked.
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._support import (
    Floats,
    Metric,
    as_floats,
    as_matrices,
    as_shares,
    as_stack,
    core_in,
    metric_kernels,
    rounded,
)

__all__ = [
    "ConvergenceWarning",
    "distance",
    "eigh",
    "expm",
    "geodesic",
    "invsqrtm",
    "logm",
    "mean",
    "pairwise_distance",
    "powm",
    "recenter",
    "sqrtm",
    "tangent_space",
    "untangent_space",
]


class ConvergenceWarning(UserWarning):
    """An iteration stopped before it reached its tolerance. :func:`mean` gives it."""


def eigh(C: ArrayLike, *, precision: str = "double") -> tuple[Floats, Floats]:
    """The eigenvalues and eigenvectors of symmetric matrices: ``C = V diag(w) V.T``.

    Args:
        C: Symmetric matrices, ``(..., n, n)``. They need not be positive definite.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        ``w``, ``(..., n)``, in rising order, and ``V``, ``(..., n, n)``, with a unit eigenvector in
        each column.

    Raises:
        ValueError: If a matrix is asymmetric or not finite; it gives the index.

    Examples:
        >>> eigh([[2, 1], [1, 2]])[0].round(6)
        array([1., 3.])
    """
    return core_in(precision).eigh(as_matrices("C", C, precision))


def logm(C: ArrayLike, *, precision: str = "double") -> Floats:
    """The matrix logarithm: the same eigenvectors, with the logarithms of the eigenvalues.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Symmetric matrices, shaped like ``C``.

    Raises:
        ValueError: If a matrix is not positive definite, symmetric and finite; it gives the index.

    Examples:
        >>> logm(np.diag([np.e, np.e**2])).diagonal().round(6)
        array([1., 2.])
    """
    return core_in(precision).logm(as_matrices("C", C, precision))


def expm(C: ArrayLike, *, precision: str = "double") -> Floats:
    """The matrix exponential, which undoes :func:`logm`.

    Args:
        C: Symmetric matrices, ``(..., n, n)``. They need not be positive definite.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Positive-definite matrices, shaped like ``C``.

    Raises:
        ValueError: If a matrix is asymmetric or not finite, or its exponential overflows; it gives
            the index.
    """
    return core_in(precision).expm(as_matrices("C", C, precision))


def sqrtm(C: ArrayLike, *, precision: str = "double") -> Floats:
    """The symmetric square root: the positive-definite ``S`` with ``S @ S = C``.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        The roots, shaped like ``C``.

    Raises:
        ValueError: If a matrix is not positive definite, symmetric and finite; it gives the index.

    Examples:
        >>> sqrtm([[5, 4], [4, 5]]).round(6)
        array([[2., 1.],
               [1., 2.]])
    """
    return core_in(precision).sqrtm(as_matrices("C", C, precision))


def invsqrtm(C: ArrayLike, *, precision: str = "double") -> Floats:
    """The inverse of the symmetric square root: the whitener ``W`` with ``W @ C @ W = I``.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        The whiteners, shaped like ``C``.

    Raises:
        ValueError: If a matrix is not positive definite, symmetric and finite; it gives the index.
    """
    return core_in(precision).invsqrtm(as_matrices("C", C, precision))


def powm(C: ArrayLike, alpha: float, *, precision: str = "double") -> Floats:
    """A real power of matrices, ``expm(alpha * logm(C))``.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        alpha: The exponent. -1 gives the inverse.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Positive-definite matrices, shaped like ``C``.

    Raises:
        ValueError: If a matrix is not positive definite, symmetric and finite, if ``alpha`` is not
            finite, or if the result overflows.
    """
    return core_in(precision).powm(as_matrices("C", C, precision), float(alpha))


def distance(
    A: ArrayLike,
    B: ArrayLike,
    metric: Metric = "riemann",
    squared: bool = False,
    *,
    precision: str = "double",
) -> Floats:
    """The distance between covariance matrices, by default the affine-invariant (Riemannian) one.

    That is ``||log(A^-1/2 B A^-1/2)||_F``, so a change of unit or of montage that is applied to
    both leaves it the same (Benaroch et al. 2021, eq. 6).

    Args:
        A, B: Positive-definite matrices, ``(..., n, n)``. Leading axes broadcast.
        metric: ``"riemann"``, ``"logeuclid"`` for ``||log A - log B||_F``, or ``"euclid"`` for
            ``||A - B||_F``.
        squared: Give the squares.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        One distance for each pair, shaped like the leading axes. Only ``"euclid"`` has a unit.

    Raises:
        ValueError: If the shapes do not broadcast, or a matrix is not positive definite, symmetric
            and finite; it gives the index.

    Examples:
        >>> float(distance(np.eye(4), np.e * np.eye(4)).round(6))
        2.0
    """
    shape, (a, b) = _broadcast(
        A=(as_matrices("A", A, precision), 2), B=(as_matrices("B", B, precision), 2)
    )
    distances = metric_kernels(metric, "distance", precision).distance(a, b)
    return rounded(distances**2 if squared else distances, precision).reshape(shape)[()]


def pairwise_distance(
    C: ArrayLike,
    other: ArrayLike | None = None,
    metric: Metric = "riemann",
    squared: bool = False,
    *,
    precision: str = "double",
) -> Floats:
    """The :func:`distance` from each matrix of one stack to each of another, or of the same.

    Args:
        C: Positive-definite matrices, ``(n_matrices, n, n)``.
        other: ``(n_other, n, n)``. By default ``C`` itself, at half the cost.
        metric, squared: As in :func:`distance`.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        ``(n_matrices, n_other)``. Without ``other`` it is symmetric, with zeros on the diagonal.

    Raises:
        ValueError: If the stacks differ in ``n``, or a matrix is not positive definite, symmetric
            and finite; it gives the index.

    Examples:
        >>> pairwise_distance([np.eye(4), np.e * np.eye(4)]).round(6)
        array([[0., 2.],
               [2., 0.]])
    """
    stacks = (
        as_stack("C", C, precision),
        None if other is None else as_stack("other", other, precision),
    )
    distances = metric_kernels(metric, "distance", precision).pairwise(*stacks)
    return rounded(distances**2 if squared else distances, precision)


def geodesic(
    A: ArrayLike,
    B: ArrayLike,
    t: ArrayLike = 0.5,
    metric: Metric = "riemann",
    *,
    precision: str = "double",
) -> Floats:
    """A point on the shortest path from ``A`` to ``B``.

    By default it is ``A^1/2 (A^-1/2 B A^-1/2)^t A^1/2`` (Kumar et al. 2019, eq. 2).

    Args:
        A, B: Positive-definite matrices, ``(..., n, n)``. Leading axes broadcast.
        t: The share of the way: 0 gives ``A`` and 1 gives ``B``; beyond those the path goes on. An
            array broadcasts against the leading axes.
        metric: ``"riemann"``, ``"logeuclid"`` for a straight line between the logarithms, or
            ``"euclid"`` for one between the matrices. Of a dict, that of the ``"mean"`` counts.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Positive-definite matrices, ``(..., n, n)``.

    Raises:
        ValueError: If the shapes do not broadcast, ``t`` is not finite, the result overflows, or a
            matrix is not positive definite, symmetric and finite.

    Examples:
        >>> geodesic(np.eye(2), np.diag([4, 9])).diagonal().round(6)
        array([2., 3.])
    """
    shape, (a, b, positions) = _broadcast(
        A=(as_matrices("A", A, precision), 2),
        B=(as_matrices("B", B, precision), 2),
        t=(as_floats("t", t), 0),
    )
    points = metric_kernels(metric, "mean", precision).geodesic(a, b, positions.ravel().tolist())
    return rounded(points, precision).reshape(shape + a.shape[-2:])


def recenter(C: ArrayLike, M: ArrayLike, *, precision: str = "double") -> Floats:
    """Moves matrices so that the reference ``M`` becomes the identity.

    It is ``M^-1/2 C M^-1/2`` (Benaroch et al. 2021, eq. 9), and keeps all distances between them.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        M: The reference, usually their :func:`mean`, ``(..., n, n)``. Leading axes broadcast.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Positive-definite matrices, ``(..., n, n)``, which no longer have a unit.

    Raises:
        ValueError: If the shapes do not broadcast, or a matrix is not positive definite, symmetric
            and finite; it gives the index.

    Examples:
        >>> recenter(np.diag([8, 9]), np.diag([4, 9])).diagonal().round(6)
        array([2., 1.])
    """
    shape, (c, m) = _broadcast(
        C=(as_matrices("C", C, precision), 2), M=(as_matrices("M", M, precision), 2)
    )
    return core_in(precision).recenter(c, m).reshape(shape + c.shape[-2:])


def tangent_space(
    C: ArrayLike, M: ArrayLike, *, metric: Metric = "riemann", precision: str = "double"
) -> Floats:
    """Matrices as flat vectors, seen from the reference ``M``, for any ordinary classifier.

    Each is the upper triangle of ``log(M^-1/2 C M^-1/2)`` by rows, times ``sqrt(2)`` off the
    diagonal, so that its norm is the distance to ``M``. This is pyRiemann's layout.

    Args:
        C: Positive-definite matrices, ``(..., n, n)``.
        M: The reference, usually their :func:`mean`, ``(..., n, n)``. Leading axes broadcast.
        metric: ``"riemann"``. With ``"euclid"`` the triangle is that of ``C - M``, and with
            ``"logeuclid"`` that of the derivative of ``expm`` at ``log M`` along ``log C - log M``.
            Both have the unit of ``C``.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        The tangent vectors, ``(..., n (n + 1) / 2)``.

    Raises:
        ValueError: If the shapes do not broadcast, or a matrix is not positive definite, symmetric
            and finite; it gives the index.

    Examples:
        >>> vector = tangent_space(np.diag(np.exp([3, 4])), np.eye(2))
        >>> vector.shape, float(np.linalg.norm(vector).round(6))
        ((3,), 5.0)
    """
    shape, (c, m) = _broadcast(
        C=(as_matrices("C", C, precision), 2), M=(as_matrices("M", M, precision), 2)
    )
    vectors = metric_kernels(metric, "map", precision).tangent_space(c, m)
    return rounded(vectors, precision).reshape(shape + vectors.shape[-1:])


def untangent_space(
    V: ArrayLike, M: ArrayLike, *, metric: Metric = "riemann", precision: str = "double"
) -> Floats:
    """Tangent vectors back to matrices: the inverse of :func:`tangent_space`.

    Args:
        V: Tangent vectors, ``(..., n (n + 1) / 2)``.
        M: The reference that they were made with, ``(..., n, n)``. Leading axes broadcast.
        metric: The one that they were made with.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        Positive-definite matrices, ``(..., n, n)``.

    Raises:
        ValueError: If the shapes do not fit, a vector is not finite, the result overflows, or ``M``
            is not positive definite, symmetric and finite.
    """
    vectors, reference = as_floats("V", V, precision), as_matrices("M", M, precision)
    n = reference.shape[-1]
    if vectors.shape[-1:] != (n * (n + 1) // 2,):
        raise ValueError(
            f"V has shape {vectors.shape}, but a tangent vector of {n} channels has "
            f"{n * (n + 1) // 2} entries. Pass the M that V was made with."
        )
    shape, (v, m) = _broadcast(V=(vectors, 1), M=(reference, 2))
    matrices = metric_kernels(metric, "map", precision).untangent_space(v, m)
    return rounded(matrices, precision).reshape((*shape, n, n))


def mean(
    C: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    tol: float = 1e-8,
    max_iter: int = 100,
    init: ArrayLike | None = None,
    metric: Metric = "riemann",
    sample_weight: ArrayLike | None = None,
    precision: str = "double",
) -> Floats:
    """The matrix with the least weighted sum of squared distances to those of a stack.

    By default that is the Karcher mean, which is to matrices what the geometric mean is to numbers
    (Benaroch et al. 2021, eq. 7), and is found by iteration.

    Args:
        C: Positive-definite matrices, ``(..., n_matrices, n, n)``. Each stack gets its own mean.
        weights: ``(n_matrices,)``, none negative. Only their ratios count. By default equal.
        tol: It stops once the mean tangent vector is shorter than this, or than rounding allows
            for ill-conditioned input. In single precision it is at least 5e-5.
        max_iter: The most iterations.
        init: Where to start, ``(n, n)``. By default the arithmetic mean.
        metric: ``"riemann"``; or, with no iteration, ``"logeuclid"`` for the exponential of the
            mean logarithm, or ``"euclid"`` for the arithmetic mean.
        sample_weight: pyRiemann's name for ``weights``.
        precision: ``"double"``, or ``"single"`` for a quicker result in float32.

    Returns:
        One positive-definite matrix for each stack, ``(..., n, n)``.

    Raises:
        ValueError: If ``C`` is empty, the weights do not fit or are all zero, or a matrix is not
            positive definite, symmetric and finite; it gives the index.

    Warns:
        ConvergenceWarning: If ``max_iter`` comes before ``tol``.

    Examples:
        >>> mean([np.diag([1, 2]), np.diag([100, 8])]).diagonal().round(6)
        array([10.,  4.])
    """
    matrices = as_matrices("C", C, precision)
    closed_form = metric_kernels(metric, "mean", precision).mean
    count = matrices.shape[-3] if matrices.ndim > 2 else len(as_stack("C", matrices, precision))
    shares = _shares(count, weights, sample_weight)
    if closed_form:
        return rounded(closed_form(matrices, shares), precision)
    means = np.empty(matrices.shape[:-3] + matrices.shape[-2:])
    try:
        for place in np.ndindex(matrices.shape[:-3]):
            means[place] = _karcher_mean(matrices[place], shares, tol, max_iter, init, precision)
    except ValueError:
        _core.require_definite(matrices, "C")  # so that the message has the whole index
        raise
    return rounded(means, precision)


def _shares(count: int, weights: ArrayLike | None, sample_weight: ArrayLike | None) -> Floats:
    if not count:
        raise ValueError("C is empty: a mean needs at least one matrix.")
    if sample_weight is None and weights is None:
        return np.full(count, 1 / count)
    if sample_weight is not None and weights is not None:
        raise ValueError("weights and sample_weight mean the same. Pass one of them.")
    name, given = ("sample_weight", sample_weight) if weights is None else ("weights", weights)
    return as_shares(name, np.asarray(given), count)


def _karcher_mean(
    matrices: Floats,
    shares: Floats,
    tol: float,
    max_iter: int,
    init: ArrayLike | None,
    precision: str,
) -> Floats:
    start = np.empty((0, 0)) if init is None else as_matrices("init", init)
    if start.ndim != 2:
        raise ValueError(f"init must be one matrix, but its shape is {start.shape}.")
    matrix, residual, iterations, converged = core_in(precision).mean(
        matrices, shares.tolist(), tol, max_iter, start
    )
    if not converged:
        warnings.warn(
            f"The mean did not converge: its residual is {residual:.2g} after {iterations} "
            f"iterations, above tol={tol:g}. Raise max_iter, or look for outlying matrices.",
            ConvergenceWarning,
            stacklevel=3,
        )
    return matrix


def _broadcast(**arguments: tuple[Floats, int]) -> tuple[tuple[int, ...], list[Floats]]:
    """Gives each array, whose items have the given rank, either one item or all of them."""
    leading = {name: a.shape[: a.ndim - rank] for name, (a, rank) in arguments.items()}
    if len(stacked := set(leading.values()) - {()}) < 2:  # as is usual, there is nothing to spread
        return max(stacked, default=()), [a for a, _ in arguments.values()]
    try:
        shape = np.broadcast_shapes(*leading.values())
    except ValueError:
        shapes = " and ".join(f"{name} has shape {a.shape}" for name, (a, _) in arguments.items())
        raise ValueError(
            f"{shapes}, which do not broadcast. Pass as many of each, or a single one; "
            "pairwise_distance compares all with all."
        ) from None
    return shape, [
        a
        if math.prod(axes) in (1, math.prod(shape))
        else np.ascontiguousarray(np.broadcast_to(a, shape + a.shape[len(axes) :]))
        for (a, _), axes in zip(arguments.values(), leading.values(), strict=True)
    ]
