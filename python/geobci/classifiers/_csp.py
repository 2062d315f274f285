"""Common spatial patterns, from covariance matrices."""

import warnings
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .. import _core, geometry
from .._pipeline import csp_filters
from .._support import Floats, Metric, as_stack
from ._bases import Transformer
from ._checks import fitted_stack, mean_of, require_count, training_labels

_TOLERANCE, _SWEEPS = 1e-6, 100  # pyRiemann's, so that both stop at the same sweep


class CSP(Transformer):
    """The spatial filters whose power differs most between the classes.

    For two classes they solve a generalised eigenproblem of the class means. For more, they
    diagonalise all the means as nearly as can be, and are ranked by their information on the class.

    Args:
        nfilter: How many to keep, at most one for each channel.
        metric: That of the class means: ``"euclid"``, ``"logeuclid"`` or ``"riemann"``.
        log: Give the filters' log powers. If not, their covariance matrices.
        ajd_method: For more than two classes. There is only ``"ajd_pham"``.
        precision: ``"double"``, or ``"single"`` for quicker Riemannian means.

    Attributes:
        filters_: ``(nfilter, n_channels)``, the most telling first.
        patterns_: What each filter's source looks like on the scalp, in that shape.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(40, 4, 250))
        >>> epochs[::2, 3] *= 0.5
        >>> csp = CSP(nfilter=2).fit(geobci.covariances(epochs), [0, 1] * 20)
        >>> int(np.abs(csp.patterns_[0]).argmax())
        3
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self,
        nfilter: int = 4,
        metric: Metric = "euclid",
        log: bool = True,
        ajd_method: str = "ajd_pham",
        *,
        precision: str = "double",
    ) -> None:
        self.nfilter = nfilter
        self.metric = metric
        self.log = log
        self.ajd_method = ajd_method
        self.precision = precision

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learns the filters.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: One label for each.

        Returns:
            This transformer.

        Raises:
            ValueError: If a class's mean is not positive definite, a setting is out of range, or
                there are fewer than two classes.

        Warns:
            ConvergenceWarning: If the joint diagonalisation is cut short.
        """
        require_count("nfilter", self.nfilter)
        if self.ajd_method != "ajd_pham":
            raise ValueError(f'geobci has no ajd_method {self.ajd_method!r}, only "ajd_pham".')
        matrices = as_stack("X", X, self.precision)
        classes, labels = training_labels(y, len(matrices))
        means = np.array(
            [
                mean_of(matrices, None, self.metric, labels == k, self.precision)
                for k in range(len(classes))
            ]
        )
        _core.require_definite(means, "The mean of class ")
        if len(classes) == 2:
            filters = csp_filters(means[1], means[0], len(means[0])).T
            merits = np.abs(_powers(filters, means)[1] - 0.5)
        else:
            filters, merits = self._joint_filters(means, np.bincount(labels) / len(labels))
        best = np.argsort(-merits, kind="stable")[: self.nfilter]
        self.filters_, self.patterns_ = filters[best], np.linalg.inv(filters).T[best]
        self.n_features_in_ = matrices.shape[1]
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """Applies the filters.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            ``(n_matrices, nfilter)``, or without ``log`` ``(n_matrices, nfilter, nfilter)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not finite, has another size than in ``fit``, or gives a
                filter no power.
        """
        check_is_fitted(self)
        matrices = fitted_stack(X, self.n_features_in_)
        with np.errstate(invalid="ignore"):
            filtered: Floats = self.filters_ @ matrices @ self.filters_.T
        powers = filtered.diagonal(axis1=1, axis2=2)
        if not (fit := ((powers > 0) & (powers < np.inf)).all(axis=1)).all():
            raise ValueError(
                f"X[{fit.argmin()}] is not finite and positive definite. Pass covariance matrices, "
                "such as those of geobci.covariances(epochs)."
            )
        return np.log(powers) if self.log else filtered

    def set_output(self, *, transform: str | None = None) -> Self:
        """As in scikit-learn. Without ``log`` the result is a stack, and stays an array.

        Args:
            transform: ``"default"``, ``"pandas"``, ``"polars"`` or None.

        Returns:
            This transformer.
        """
        super().set_output(transform=transform if self.log else "default")
        return self

    def _joint_filters(self, means: Floats, shares: Floats) -> tuple[Floats, Floats]:
        """With about how much each tells of the class, by the negentropy of its output."""
        alike = [1 / len(means)] * len(means)
        filters, converged = _core.diagonalize_jointly(means, alike, _TOLERANCE, _SWEEPS)
        if not converged:
            warnings.warn(
                f"CSP's joint diagonalisation had not settled after {_SWEEPS} sweeps. Its filters "
                "are usable; fewer channels or more trials would settle them.",
                geometry.ConvergenceWarning,
                stacklevel=3,
            )
        filters /= np.sqrt(_powers(filters, geometry.mean(means, metric=self.metric)[None])).T
        powers = _powers(filters, means)
        return filters, -shares @ np.log(powers) / 2 - 3 / 16 * (shares @ (powers**2 - 1)) ** 2

    def _names_out(self, channels: list[str]) -> list[str]:
        return [f"csp{i}" for i in range(len(self.filters_))]


def _powers(filters: Floats, matrices: Floats) -> Floats:
    return np.asarray(np.sum(filters @ matrices * filters, axis=2))
