"""Classifying by the nearest training matrices."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import softmax
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from .. import geometry
from .._support import Floats, Metric, as_stack, metric_kernels
from ._bases import Transformer
from ._checks import fitted_stack, naming, require_count, threads, training_labels


class KNearestNeighbor(ClassifierMixin, Transformer):
    """A covariance matrix gets the most common class among the training matrices nearest to it.

    Args:
        n_neighbors: How many of them vote.
        metric: That of the distance: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``.
        n_jobs: The most threads. By default all that :func:`set_num_threads` allows.
        precision: ``"double"``, or ``"single"`` for quicker results in float32.

    Attributes:
        classes_: The labels seen in ``fit``, sorted. The first wins a tie.
        covmeans_, classmeans_: The training matrices and their labels, under pyRiemann's names.

    Examples:
        >>> C = [scale * np.eye(2) for scale in (1, 2, 30, 40, 50)]
        >>> KNearestNeighbor(3).fit(C, list("aabbb")).predict([3 * np.eye(2)]).tolist()
        ['a']
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self,
        n_neighbors: int = 5,
        metric: Metric = "riemann",
        n_jobs: int | None = None,
        *,
        precision: str = "double",
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.n_jobs = n_jobs
        self.precision = precision

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Keeps a copy of the matrices. It takes no ``sample_weight``, since votes have none.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: One label for each.

        Returns:
            This classifier.

        Raises:
            ValueError: If a matrix is not positive definite, a setting is out of range, or there
                are fewer than two classes.
        """
        require_count("n_neighbors", self.n_neighbors)
        matrices = as_stack("X", X, self.precision)
        with threads(self.n_jobs):
            metric_kernels(self.metric, "distance").require(matrices, "X")
        self.classes_, labels = training_labels(y, len(matrices))
        self.covmeans_, self.classmeans_ = matrices.copy(), self.classes_[labels]
        self.n_features_in_ = matrices.shape[1]
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The class with the most votes.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            One of ``classes_`` for each.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or has another size than in ``fit``.
        """
        votes = self._neighbors(X)[1].sum(axis=1)
        return np.asarray(self.classes_[votes.argmax(axis=1)])

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Each class's share of a softmax over the neighbours' negative squared distances.

        Nearer neighbours count for more here, so the largest need not be :meth:`predict`'s answer.

        Args:
            X: As in :meth:`predict`.

        Returns:
            ``(n_matrices, n_classes)``, in the order of ``classes_``.
        """
        distances, classes = self._neighbors(X)
        shares = np.einsum(
            "mn,mnk->mk", softmax(-np.square(distances, dtype=float), axis=1), classes
        )
        return np.asarray(np.minimum(shares, 1))  # scikit-learn's scores refuse a rounding above

    def transform(self, X: ArrayLike) -> Floats:
        """The distance to each training matrix.

        Args:
            X: As in :meth:`predict`.

        Returns:
            ``(n_matrices, n_training)``.
        """
        return self._distances(X)

    def _distances(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        matrices = fitted_stack(X, self.n_features_in_, self.precision)
        with threads(self.n_jobs), naming(matrices, self.metric, "distance"):
            return geometry.pairwise_distance(
                matrices, self.covmeans_, self.metric, precision=self.precision
            )

    def _neighbors(self, X: ArrayLike) -> tuple[Floats, NDArray[np.bool_]]:
        """For each matrix and neighbour: the distance, and a flag for each class."""
        distances = self._distances(X)
        nearest = distances.argsort(axis=1, kind="stable")[:, : self.n_neighbors]
        classes = self.classmeans_[nearest][:, :, None] == self.classes_
        return np.take_along_axis(distances, nearest, axis=1), classes

    def _names_out(self, channels: list[str]) -> list[str]:
        return [f"distance to {i}" for i in range(len(self.covmeans_))]
