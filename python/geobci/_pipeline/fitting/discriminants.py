"""Linear discriminants of one band's vectors, each regularised in another way."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._classifier_arrays import class_means
from ..._support import Floats, Integers

#: How far the covariance shrinks: toward the identity, and toward its own diagonal.
TO_IDENTITY = (0.2, 0.85)
TO_DIAGONAL = (0.2,)


def shrunk_discriminants(
    vectors: Floats, labels: Integers, rows: NDArray[np.bool_], gram: Floats | None = None
) -> tuple[Floats, Floats]:
    """Weights ``(n, classes, features)`` and biases of these rows' n LDAs, with equal priors.

    Folds can share ``gram``, the products of all the vectors, if those are fewer than the features.
    """
    deviations, labels = vectors[rows], labels[rows]
    means = class_means(deviations, labels)
    centre = means.mean(axis=0)
    deviations -= means[labels]
    variances = np.einsum("ij,ij->j", deviations, deviations) / len(deviations)
    variances += 1e-9 * variances.mean() + 1e-20
    if len(deviations) < len(variances):
        products = (
            deviations @ deviations.T if gram is None else _within(gram[rows][:, rows], labels)
        )
        solutions = _by_windows(deviations, variances, means - centre, products)
    else:
        solutions = _by_features(deviations, variances, means - centre)
    weights = np.array(list(solutions))
    return weights, -np.sum(weights * (means + centre) / 2, axis=2)


def _by_features(deviations: Floats, variances: Floats, right: Floats) -> Iterator[Floats]:
    """``right @ inv((1 - amount) * covariance + amount * target)``, for each target and amount."""
    covariance = deviations.T @ deviations / len(deviations)
    for target, amounts in ((variances.mean(), TO_IDENTITY), (variances, TO_DIAGONAL)):
        for amount in amounts:
            shrunk = (1 - amount) * covariance
            shrunk.flat[:: len(shrunk) + 1] += amount * target
            yield _solved(shrunk, right.T).T


def _within(gram: Floats, labels: Integers) -> Floats:
    """From the products of vectors to those of their deviations from the class means."""
    for _ in range(2):
        gram = (gram - class_means(gram, labels)[labels]).T
    return gram


def _by_windows(
    deviations: Floats, variances: Floats, right: Floats, products: Floats
) -> Iterator[Floats]:
    """The same by Woodbury's identity, where the windows are fewer than the features."""
    n, standard = len(deviations), deviations / np.sqrt(variances)
    for target, gram, amounts in (
        (variances.mean(), products / variances.mean(), TO_IDENTITY),
        (variances, standard @ standard.T, TO_DIAGONAL),
    ):
        along = deviations @ (right / target).T
        for amount in amounts:
            shares = _solved(gram + n * amount / (1 - amount) * np.eye(n), along)
            yield (right - shares.T @ deviations) / target / amount


def _solved(matrix: Floats, right: Floats) -> Floats:
    from scipy.linalg import cho_solve

    lower = np.linalg.cholesky(matrix)  # NumPy's lets the other folds' threads run
    return np.asarray(cho_solve((lower.T, False), right))
