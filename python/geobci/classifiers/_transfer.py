"""Transfer between subjects or days in pyRiemann's manner, where each label carries its domain."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone, is_classifier
from sklearn.metrics import accuracy_score
from sklearn.pipeline import Pipeline
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted, has_fit_parameter

from .. import geometry
from .._support import Floats, Integers, Metric, notice
from ._bases import StackEstimator, StackTransformer
from ._recentering import Recenter

_Data = TypeVar("_Data")


def encode_domains(X: _Data, y: ArrayLike, domain: ArrayLike) -> tuple[_Data, NDArray[np.str_]]:
    """Joins each label to its domain, so that both pass through scikit-learn as ``y``.

    Args:
        X: Any data. It is handed back.
        y: The labels.
        domain: The subject or day of each.

    Returns:
        ``X``, and strings of the form ``"domain/label"``.

    Raises:
        ValueError: If the lengths differ, or a label or domain holds a slash.

    Examples:
        >>> encode_domains(None, ["left", "right"], [7, 8])[1].tolist()
        ['7/left', '8/right']
    """
    labels, domains = np.asarray(y), np.asarray(domain)
    if labels.shape != domains.shape or labels.ndim != 1:
        raise ValueError(
            f"y has shape {labels.shape} and domain {domains.shape}. Pass a domain for each label."
        )
    joined = np.array([f"{place}/{label}" for place, label in zip(domains, labels, strict=True)])
    decode_domains(X, joined)
    return X, joined


def decode_domains(
    X_enc: _Data, y_enc: ArrayLike
) -> tuple[_Data, NDArray[np.str_], NDArray[np.str_]]:
    """Undoes :func:`encode_domains`.

    Args:
        X_enc: Any data. It is handed back.
        y_enc: Strings of the form ``"domain/label"``.

    Returns:
        The data, the labels and the domains, the last two as strings.

    Raises:
        ValueError: If a string has another form.
    """
    pairs = [str(joined).split("/") for joined in np.ravel(y_enc)]
    if odd := [pair for pair in pairs if len(pair) != 2]:
        raise ValueError(
            f'The label {"/".join(odd[0])!r} is not of the form "domain/label". Make the labels '
            "with encode_domains(X, y, domain), from names without a slash."
        )
    domains, labels = np.array(pairs, str).reshape(-1, 2).T
    return X_enc, labels, domains


def _require_domain(name: object, domains: NDArray[np.str_]) -> None:
    if name not in (known := np.unique(domains).tolist()):
        raise ValueError(f"target_domain={name!r} is not among the labels' domains, {known}.")


class _DomainCenter(Recenter, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Keeps its mean among a ``TLCenter``'s references, so that a change reaches both."""

    def over(self, references: dict[str, Floats], domain: str) -> Self:
        self._references, self._domain = references, domain
        self.references_, self._seen = {}, 0
        return self

    @property
    def reference_(self) -> Floats:
        return self._references[self._domain]

    @reference_.setter
    def reference_(self, mean: Floats) -> None:
        self._references[self._domain] = mean


class TLCenter(StackTransformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """:class:`Recenter` by domain, with labels from :func:`encode_domains` in place of ``groups``.

    ``fit_transform`` moves each domain by its own mean, and ``transform`` all by the target's.

    Args:
        target_domain: The one that ``transform`` will be given; ``""`` for the last by name.
        metric: That of the means: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``.
        precision: ``"double"``, or ``"single"`` for quicker results in float32.

    Attributes:
        references_: The mean of each domain, by its name.
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self, target_domain: str, metric: Metric = "riemann", *, precision: str = "double"
    ) -> None:
        self.target_domain = target_domain
        self.precision = precision
        self.metric = metric

    def fit(self, X: ArrayLike, y_enc: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learns the mean of each domain.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y_enc: Their labels from :func:`encode_domains`. Only the domains are used.
            sample_weight: Each matrix's weight in its mean. By default equal.

        Returns:
            This transformer.

        Raises:
            ValueError: If a matrix is not positive definite, or the labels or weights do not fit.
        """
        domains = decode_domains(X, y_enc)[2]
        self._recenter = Recenter(self.metric, precision=self.precision).fit(
            X, None, sample_weight, domains
        )
        self.references_ = self._recenter.references_
        self.n_features_in_ = self._recenter.n_features_in_
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """Recenters matrices of the target domain.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            The recentered matrices, in that shape.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or ``fit`` did not see the target.
        """
        check_is_fitted(self)
        target = max(self.references_) if self.target_domain == "" else self.target_domain
        _require_domain(target, np.array(list(self.references_)))
        return geometry.recenter(X, self.references_[target], precision=self.precision)

    def fit_transform(
        self, X: ArrayLike, y_enc: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> Floats:
        """:meth:`fit`, and then moves each domain by its own mean.

        Args:
            X, y_enc, sample_weight: As in :meth:`fit`.

        Returns:
            The recentered matrices.
        """
        return self.fit(X, y_enc, sample_weight)._recenter.transform(X, decode_domains(X, y_enc)[2])

    @property
    def centers_(self) -> Mapping[str, Recenter]:
        """A fitted :class:`Recenter` for each domain, where pyRiemann has a ``Whitening``."""
        means = self.references_
        return MappingProxyType({d: _DomainCenter(self.metric).over(means, d) for d in means})


class TLClassifier(StackEstimator):
    """Lets any classifier learn from labels that :func:`encode_domains` made.

    Args:
        target_domain: The one that it will be tested on. As in pyRiemann, it is only a note.
        estimator: A classifier, or a pipeline that ends in one.
        domain_weight: For each domain, the ``sample_weight`` of its matrices. By default none.

    Attributes:
        estimator_: The fitted copy of ``estimator``.
    """

    def __init__(
        self, target_domain: str, estimator: Any, domain_weight: Mapping[str, float] | None = None
    ) -> None:
        self.target_domain = target_domain
        self.estimator = estimator
        self.domain_weight = domain_weight

    def fit(self, X: ArrayLike, y_enc: ArrayLike) -> Self:
        """Fits a copy of the classifier, and hands the weights to each step that takes some.

        Args:
            X: What the classifier takes.
            y_enc: The labels from :func:`encode_domains`.

        Returns:
            This classifier.

        Raises:
            TypeError: If ``estimator`` is no classifier.
            ValueError: If ``domain_weight`` lacks a domain.

        Warns:
            DataWarning: If no step takes weights, as with LDA. They are then unused, as in
                pyRiemann.
        """
        if not is_classifier(self.estimator):
            raise TypeError(f"estimator must be a classifier, not {self.estimator!r}.")
        _, labels, domains = decode_domains(X, y_enc)
        self.estimator_ = clone(self.estimator).fit(X, labels, **self._weights(domains.tolist()))
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.str_]:
        """The classifier's answers.

        Args:
            X: What the classifier takes.

        Returns:
            Labels without their domain, as strings.
        """
        check_is_fitted(self)
        return np.asarray(self.estimator_.predict(X))

    @available_if(lambda self: hasattr(self.estimator, "predict_proba"))  # type: ignore[untyped-decorator]
    def predict_proba(self, X: ArrayLike) -> Floats:
        """The classifier's probabilities.

        Args:
            X: What the classifier takes.

        Returns:
            ``(n_matrices, n_classes)``, in the order of ``estimator_.classes_``.
        """
        check_is_fitted(self)
        return np.asarray(self.estimator_.predict_proba(X))

    def score(self, X: ArrayLike, y_enc: ArrayLike) -> float:
        """The accuracy.

        Args:
            X, y_enc: As in :meth:`fit`.

        Returns:
            The share of right answers.
        """
        return float(accuracy_score(decode_domains(X, y_enc)[1], self.predict(X)))

    def _weights(self, domains: list[str]) -> dict[str, Floats]:
        if self.domain_weight is None:
            return {}
        if missing := sorted(set(domains) - set(self.domain_weight)):
            raise ValueError(f"domain_weight needs a weight for each domain, and lacks {missing}.")
        steps = {"sample_weight": self.estimator}
        if isinstance(self.estimator, Pipeline):
            steps = {f"{name}__sample_weight": step for name, step in self.estimator.steps}
        takers = [key for key, step in steps.items() if has_fit_parameter(step, "sample_weight")]
        if not takers:
            notice(
                f"domain_weight has no effect, since {self.estimator!r} takes no sample_weight. "
                "To weigh domains, use MDM or LogisticRegression."
            )
        return dict.fromkeys(takers, np.array([self.domain_weight[d] for d in domains], float))


class TLSplitter:
    """Cross-validates on the target domain, and adds all other domains to each training set.

    Args:
        target_domain: Its name in the labels from :func:`encode_domains`.
        cv: One of scikit-learn's splitters, for the target's trials.
    """

    def __init__(self, target_domain: str, cv: Any) -> None:
        self.target_domain = target_domain
        self.cv = cv

    def split(
        self, X: ArrayLike | None, y: ArrayLike, groups: ArrayLike | None = None
    ) -> Iterator[tuple[Integers, Integers]]:
        """Makes the folds.

        Args:
            X: Not used.
            y: The labels from :func:`encode_domains`.
            groups: Each trial's, for a ``cv`` that goes by groups.

        Returns:
            For each fold, the indices to train on and those to test on.

        Raises:
            ValueError: If the labels do not hold the target domain.
        """
        _, labels, domains = decode_domains(X, y)
        _require_domain(self.target_domain, domains)
        targeted = domains == self.target_domain
        source, target = np.flatnonzero(~targeted), np.flatnonzero(targeted)
        folds = self.cv.split(
            target, labels[target], None if groups is None else np.asarray(groups)[target]
        )
        return ((np.append(source, target[train]), target[test]) for train, test in folds)

    def get_n_splits(
        self,
        X: ArrayLike | None = None,
        y: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> int:
        """Counts the folds.

        Args:
            X, y, groups: As in :meth:`split`. Only a ``cv`` that goes by the data needs them.

        Returns:
            Their number.
        """
        return int(self.cv.get_n_splits() if y is None else len(list(self.split(X, y, groups))))
