"""Telling artifacts by how far their covariance lies from that of clean EEG."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from .. import geometry
from .._classifier_arrays import fit_potato, log_distances
from .._support import Floats, Metric, as_stack
from ._bases import Transformer
from ._checks import (
    as_labels,
    fitted_stack,
    mean_of,
    naming,
    require_count,
    require_share,
    weights_of,
)


class Potato(ClassifierMixin, Transformer):
    """The Riemannian potato: a matrix is clean unless it lies unusually far from the clean mean.

    "Unusually" goes by the z-score of the logarithm of that distance. The decoder's ``potato`` gate
    is fitted in the same way.

    Args:
        metric: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``, or a dict of them for ``"mean"``
            and ``"distance"``.
        threshold: The z-score from which a matrix is an artifact.
        n_iter_max: The most rounds of dropping outliers in ``fit``.
        pos_label, neg_label: The labels of clean matrices, and of artifacts.
        precision: ``"double"``, or ``"single"`` for quicker means and distances.

    Attributes:
        covmean_: The mean of the clean matrices, ``(n_channels, n_channels)``.

    Examples:
        >>> C = geobci.covariances(np.random.default_rng(0).normal(size=(50, 4, 250)))
        >>> Potato().fit(C).predict([C[0], 9 * C[0]]).tolist()
        [1, 0]
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self,
        metric: Metric = "riemann",
        threshold: float = 3,
        n_iter_max: int = 100,
        pos_label: Any = 1,
        neg_label: Any = 0,
        *,
        precision: str = "double",
    ) -> None:
        self.metric = metric
        self.threshold = threshold
        self.n_iter_max = n_iter_max
        self.pos_label = pos_label
        self.neg_label = neg_label
        self.precision = precision

    def fit(
        self, X: ArrayLike, y: ArrayLike | None = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Drops outliers until none is left, and learns the mean and the spread of the rest.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: With labels, it starts from those that are ``pos_label``. By default from all.
            sample_weight: Each matrix's weight in the mean. By default equal.

        Returns:
            This detector.

        Raises:
            ValueError: If a matrix is not positive definite, the labels do not fit, or under three
                clean matrices are left.
        """
        require_count("n_iter_max", self.n_iter_max)
        matrices = as_stack("X", X, self.precision)
        clean, weights = self._clean(y, len(matrices)), weights_of(sample_weight, len(matrices))
        with naming(matrices, self.metric, "distance"), naming(matrices, self.metric, "mean"):
            arrays = fit_potato(
                matrices[clean],
                self.threshold,
                self.n_iter_max,
                None if weights is None else weights[clean],
                self.metric,
                self.precision,
            )
        self.covmean_, (self._mean, self._std) = arrays["centre"], arrays["spread"]
        self.classes_ = np.unique([self.neg_label, self.pos_label])
        self.n_features_in_ = matrices.shape[1]
        return self

    def partial_fit(
        self,
        X: ArrayLike,
        y: ArrayLike | None = None,
        *,
        sample_weight: ArrayLike | None = None,
        alpha: float = 0.1,
    ) -> Self:
        """Moves a fitted potato toward the mean of further clean matrices, as one observation.

        Args:
            X, y, sample_weight: As in :meth:`fit`. It drops no outliers.
            alpha: That observation's weight, from 0 to 1.

        Returns:
            This detector.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: As :meth:`fit` does, or if ``alpha`` is out of range. Nothing has changed.
        """
        check_is_fitted(self)
        require_share(alpha)
        matrices = fitted_stack(X, self.n_features_in_)
        target = mean_of(matrices, sample_weight, self.metric, self._clean(y, len(matrices)))
        self.covmean_ = geometry.geodesic(self.covmean_, target, alpha, self.metric)
        log = float(log_distances(target, self.covmean_, self.metric))
        self._mean += alpha * (log - self._mean)
        self._std = np.sqrt((1 - alpha) * self._std**2 + alpha * (log - self._mean) ** 2)
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """The z-scores of the log distances to ``covmean_``.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            ``(n_matrices,)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or has another size than in ``fit``.
        """
        return self._z_scores(X)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Which matrices are clean.

        Args:
            X: As in :meth:`transform`.

        Returns:
            ``pos_label`` for each whose z-score is below the threshold, else ``neg_label``.
        """
        clean = self._z_scores(X) < self.threshold
        return np.asarray(np.where(clean, self.pos_label, self.neg_label))

    def predict_proba(self, X: ArrayLike) -> Floats:
        """The chance that a clean matrix lies as far out.

        Args:
            X: As in :meth:`transform`.

        Returns:
            ``(n_matrices,)``, as in pyRiemann: there is no column for each class.
        """
        return np.asarray(ndtr(-self._z_scores(X)))

    def _z_scores(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        matrices = fitted_stack(X, self.n_features_in_, self.precision)
        with naming(matrices, self.metric, "distance"):
            logs = log_distances(matrices, self.covmean_, self.metric, self.precision)
        return np.asarray((logs - self._mean) / self._std)

    def _clean(self, y: ArrayLike | None, count: int) -> NDArray[np.bool_]:
        if self.pos_label == self.neg_label:
            raise ValueError(f"pos_label and neg_label are both {self.pos_label!r}. Make them two.")
        labels = np.full(count, self.pos_label) if y is None else as_labels(y, count)
        if self.pos_label not in (present := np.unique(labels).tolist()) or len(present) > 2:
            raise ValueError(
                f"y holds {present}, but must hold pos_label={self.pos_label!r} for the clean "
                "matrices, and at most one other label."
            )
        return np.asarray(labels == self.pos_label)

    def _names_out(self, channels: list[str]) -> list[str]:
        return ["z-score"]
