"""The geometry as steps of a scikit-learn pipeline."""

import itertools
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .. import geometry
from .._support import Floats, Metric, metric_name
from ..covariance import covariances
from ._bases import StackTransformer, Transformer
from ._checks import fitted_stack, mean_of
from ._recentering import Recenter as Recenter  # where older pickles look for it


class Covariances(StackTransformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Epochs to covariance matrices: :func:`geobci.covariances` as a step of a pipeline.

    Args:
        estimator: The shrinkage: ``"lwf"`` (Ledoit-Wolf), ``"oas"`` (oracle approximating),
            ``"sch"`` (Schäfer-Strimmer); or none, with ``"scm"``, ``"cov"`` or ``"corr"``.
        trace_normalize: Divide each matrix by its trace.
        precision: ``"double"``, or ``"single"`` for quicker results in float32.

    Examples:
        >>> from sklearn.pipeline import make_pipeline
        >>> epochs = np.random.default_rng(0).normal(size=(20, 4, 250))
        >>> make_pipeline(Covariances(), geobci.TangentSpace()).fit_transform(epochs).shape
        (20, 10)
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self, estimator: str = "lwf", *, trace_normalize: bool = False, precision: str = "double"
    ) -> None:
        self.estimator = estimator
        self.trace_normalize = trace_normalize
        self.precision = precision

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """There is nothing to learn. It only counts the channels, for their names.

        Args:
            X: Epochs, as for :meth:`transform`.
            y: Not used.

        Returns:
            This transformer.
        """
        if isinstance(X, np.ndarray) and X.ndim == 3:
            self.n_features_in_ = X.shape[1]
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """One covariance matrix an epoch.

        Args:
            X: Band-passed EEG in any unit, ``(n_epochs, n_channels, n_times)``.

        Returns:
            ``(n_epochs, n_channels, n_channels)``.

        Raises:
            ValueError: If the shape or the estimator is wrong, or an epoch is flat or not finite.
        """
        return covariances(
            X, self.estimator, trace_normalize=self.trace_normalize, precision=self.precision
        )

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class TangentSpace(Transformer):
    """Covariance matrices to tangent vectors at the training mean, for any ordinary classifier.

    :func:`geobci.geometry.tangent_space` has the formulas.

    Args:
        metric: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``, or a dict of them for ``"mean"``
            and ``"map"``.
        tsupdate: Let ``transform`` use the mean of the matrices that it is given. That follows a
            new day, but is not causal, and needs many matrices at once.
        precision: ``"double"``, or ``"single"`` for quicker results in float32.

    Attributes:
        reference_: The training mean, ``(n_channels, n_channels)``.

    Examples:
        >>> C = geobci.covariances(np.random.default_rng(0).normal(size=(20, 4, 250)))
        >>> space = TangentSpace().fit(C)
        >>> vectors = space.transform(C)
        >>> vectors.shape, np.allclose(space.inverse_transform(vectors), C)
        ((20, 10), True)
    """

    tsupdate, precision = False, "double"  # for a pickle of an earlier release

    def __init__(
        self, metric: Metric = "riemann", tsupdate: bool = False, *, precision: str = "double"
    ) -> None:
        self.metric = metric
        self.tsupdate = tsupdate
        self.precision = precision

    def fit(
        self, X: ArrayLike, y: ArrayLike | None = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Learns ``reference_``, the mean of the matrices.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: Not used.
            sample_weight: Each matrix's weight in the mean. By default equal.

        Returns:
            This transformer.

        Raises:
            ValueError: If a matrix is not positive definite, the weights do not fit, or the metric
                is unknown.
        """
        metric_name(self.metric, "map")
        self.reference_ = mean_of(X, sample_weight, self.metric, precision=self.precision)
        return self

    def fit_transform(
        self, X: ArrayLike, y: ArrayLike | None = None, sample_weight: ArrayLike | None = None
    ) -> Floats:
        """:meth:`fit`, and then the tangent vectors at ``reference_``, even with ``tsupdate``.

        Args:
            X, y, sample_weight: As in :meth:`fit`.

        Returns:
            ``(n_matrices, n_channels (n_channels + 1) / 2)``.
        """
        self.fit(X, y, sample_weight)
        return geometry.tangent_space(
            X, self.reference_, metric=self.metric, precision=self.precision
        )

    def transform(self, X: ArrayLike) -> Floats:
        """The tangent vectors at ``reference_``, or with ``tsupdate`` at the mean of ``X``.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            ``(n_matrices, n_channels (n_channels + 1) / 2)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or has another size than in ``fit``.
        """
        check_is_fitted(self)
        origin = self.reference_
        if self.tsupdate:
            matrices = fitted_stack(X, self.n_features_in_, self.precision)
            origin = mean_of(matrices, None, self.metric, precision=self.precision)
        return geometry.tangent_space(X, origin, metric=self.metric, precision=self.precision)

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """Tangent vectors back to covariance matrices.

        Args:
            X: ``(n_matrices, n_channels (n_channels + 1) / 2)``.

        Returns:
            ``(n_matrices, n_channels, n_channels)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a vector has another length, or is not finite.
        """
        check_is_fitted(self)
        return geometry.untangent_space(
            X, self.reference_, metric=self.metric, precision=self.precision
        )

    @property
    def n_features_in_(self) -> int:
        """The number of channels in ``fit``."""
        return len(self.reference_)

    def _names_out(self, channels: list[str]) -> list[str]:
        return [f"{a} {b}" for a, b in itertools.combinations_with_replacement(channels, 2)]
