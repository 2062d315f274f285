"""Bringing matrices onto a common centre: all of them, or each subject's or day's."""

from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from .. import geometry
from .._support import Floats, Metric, as_stack, is_single
from ._bases import StackTransformer
from ._checks import as_labels, fitted_stack, mean_of, naming, require_share


class Recenter(StackTransformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Moves covariance matrices so that the training mean ``M`` becomes the identity.

    It gives ``M^-1/2 C M^-1/2``. With ``groups``, each day or person is moved by its own mean,
    which brings them onto a common centre without labels. scikit-learn's metadata routing hands it
    ``groups`` unasked. The root is the symmetric one, so the channels keep their meaning.

    Args:
        metric: That of the mean: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``.
        precision: ``"double"``, or ``"single"`` for quicker results in float32.

    Attributes:
        reference_: The training mean, ``(n_channels, n_channels)``. With ``groups``, the mean of
            their means.
        references_: The mean of each group in ``fit``, by its label. Empty without ``groups``.

    Examples:
        >>> C = geobci.covariances(np.random.default_rng(0).normal(0, 20, size=(20, 4, 250)))
        >>> C[10:] *= 3  # the second day
        >>> centred = Recenter().fit_transform(C, groups=[1] * 10 + [2] * 10)
        >>> np.allclose(geobci.geometry.mean(centred[10:]), np.eye(4), atol=1e-6)
        True
    """

    __metadata_request__fit: ClassVar = {"groups": True}
    __metadata_request__transform: ClassVar = {"groups": True}
    __metadata_request__inverse_transform: ClassVar = {"groups": True}

    precision = "double"  # for a pickle of an earlier release

    def __init__(self, metric: Metric = "riemann", *, precision: str = "double") -> None:
        self.metric = metric
        self.precision = precision

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Learns the mean of the matrices, or of each group of them.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: Not used.
            sample_weight: Each matrix's weight in its mean. By default equal.
            groups: Each matrix's subject or day.

        Returns:
            This transformer.

        Raises:
            ValueError: If a matrix is not positive definite, the weights or groups do not fit, or
                the metric is unknown.
        """
        matrices = as_stack("X", X, self.precision)
        references = {
            group: mean_of(matrices, sample_weight, self.metric, members, self.precision)
            for group, members in _members(groups, len(matrices)).items()
        }
        self.reference_ = (
            mean_of(list(references.values()), None, self.metric)
            if references
            else mean_of(matrices, sample_weight, self.metric, None, self.precision)
        )
        self.references_, self._seen = references, len(matrices)
        return self

    def partial_fit(
        self,
        X: ArrayLike,
        y: ArrayLike | None = None,
        *,
        sample_weight: ArrayLike | None = None,
        alpha: float | None = None,
    ) -> Self:
        """Moves ``reference_`` along the geodesic toward the mean of further matrices.

        Args:
            X, y, sample_weight: As in :meth:`fit`, which need not have been called.
            alpha: The share of the way, from 0 to 1. By default their share of all matrices so far.

        Returns:
            This transformer.

        Raises:
            ValueError: As :meth:`fit` does, if ``alpha`` is out of range, or after a fit with
                ``groups``. Then nothing has changed.
        """
        require_share(alpha or 0)
        if not hasattr(self, "reference_"):
            return self.fit(X, y, sample_weight)
        if self.references_:
            raise ValueError("partial_fit moves one mean. Use a Recenter for each of the groups.")
        matrices = fitted_stack(X, self.n_features_in_)
        if alpha is None and not self._seen:
            raise ValueError("This Recenter does not know how many matrices it saw. Pass alpha.")
        share = len(matrices) / (self._seen + len(matrices)) if alpha is None else alpha
        target = mean_of(matrices, sample_weight, self.metric)
        self.reference_ = geometry.geodesic(self.reference_, target, share, self.metric)
        self._seen += len(matrices) if self._seen else 0
        return self

    def transform(self, X: ArrayLike, groups: ArrayLike | None = None) -> Floats:
        """Recenters matrices on ``reference_``, or each on the mean of its group.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            groups: Each one's subject or day. A group that ``fit`` did not see is centred on the
                mean of all its matrices here, so its result is not causal.

        Returns:
            The recentered matrices, in that shape.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite or has another size than in ``fit``,
                ``fit`` had groups and this has none, or a new group has only one matrix.
        """
        return self._moved(X, groups, back=False)

    def fit_transform(
        self,
        X: ArrayLike,
        y: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Floats:
        """:meth:`fit`, and then :meth:`transform` with the same groups.

        Args:
            X, y, sample_weight, groups: As in :meth:`fit`.

        Returns:
            The recentered matrices.
        """
        return self.fit(X, y, sample_weight, groups).transform(X, groups)

    def inverse_transform(self, X: ArrayLike, groups: ArrayLike | None = None) -> Floats:
        """Moves recentered matrices back: ``M^1/2 C M^1/2``.

        Args:
            X: Recentered matrices, ``(n_matrices, n_channels, n_channels)``.
            groups: Each one's subject or day, among those of ``fit``.

        Returns:
            The matrices in their first frame and unit, in that shape.

        Raises:
            NotFittedError, ValueError: As :meth:`transform` does, and for any new group.
        """
        return self._moved(X, groups, back=True)

    @property
    def filters_(self) -> Floats:
        """The inverse root of ``reference_``, by which matrices are multiplied on both sides."""
        return geometry.invsqrtm(self.reference_)

    @property
    def inv_filters_(self) -> Floats:
        """The root of ``reference_``, which moves them back."""
        return geometry.sqrtm(self.reference_)

    @property
    def n_features_in_(self) -> int:
        """The number of channels in ``fit``."""
        return len(self.reference_)

    def __setstate__(self, state: dict[str, Any]) -> None:
        added = {"references_": {}, "_seen": 0} if "reference_" in state else {}
        super().__setstate__(added | state)

    def _moved(self, X: ArrayLike, groups: ArrayLike | None, back: bool) -> Floats:
        check_is_fitted(self)
        if groups is None and self.references_:
            raise ValueError(
                "This Recenter was fitted with groups, so it needs them here too. In a pipeline, "
                "use sklearn.set_config(enable_metadata_routing=True), and pass groups."
            )
        if groups is None:
            return geometry.recenter(X, _centre(self.reference_, back), precision=self.precision)
        matrices = fitted_stack(X, self.n_features_in_, self.precision)
        moved = np.empty(matrices.shape, np.float32 if is_single(self.precision) else float)
        for group, members in _members(groups, len(matrices)).items():
            if (reference := self.references_.get(group)) is None:
                if back or members.sum() < 2:
                    raise ValueError(
                        f"The group {group!r} was not in fit, and its mean cannot be found from "
                        "these matrices. Fit on some of its matrices first."
                    )
                reference = mean_of(matrices, None, self.metric, members, self.precision)
            with naming(matrices, "riemann", "map"):
                moved[members] = geometry.recenter(
                    matrices[members], _centre(reference, back), precision=self.precision
                )
        return moved


def _centre(reference: Floats, back: bool) -> Floats:
    return geometry.powm(reference, -1) if back else reference


def _members(groups: ArrayLike | None, count: int) -> dict[Any, NDArray[np.bool_]]:
    labels = np.empty(0) if groups is None else as_labels(groups, count, "groups")
    return {group: labels == group for group in np.unique(labels).tolist()}
