"""Any ordinary classifier, on tangent vectors."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, clone, is_classifier
from sklearn.linear_model import LogisticRegression
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted, has_fit_parameter

from .._support import Floats, Metric
from ._bases import StackEstimator
from ._checks import training_labels
from ._transformers import TangentSpace


class TSClassifier(ClassifierMixin, StackEstimator):
    """:class:`TangentSpace` and a classifier in one estimator.

    Args:
        metric, tsupdate, precision: As in :class:`TangentSpace`.
        clf: One of scikit-learn's classifiers. By default ``LogisticRegression()``.

    Attributes:
        classes_: The labels seen in ``fit``, sorted.
        clf_: The fitted copy of ``clf``.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(40, 4, 250))
        >>> y = np.array(["left", "right"] * 20)
        >>> epochs[y == "left", 0] *= 0.5
        >>> C = geobci.covariances(epochs)
        >>> TSClassifier().fit(C[:30], y[:30]).score(C[30:], y[30:])
        1.0
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self,
        metric: Metric = "riemann",
        tsupdate: bool = False,
        clf: Any = None,
        *,
        precision: str = "double",
    ) -> None:
        self.metric = metric
        self.tsupdate = tsupdate
        self.clf = clf
        self.precision = precision

    def set_params(self, **params: Any) -> Self:
        """As in scikit-learn. A grid may name ``clf__C`` even if ``clf`` was left out.

        Args:
            params: The new values.

        Returns:
            This classifier.
        """
        if params.get("clf", self.clf) is None and any(key.startswith("clf__") for key in params):
            params["clf"] = LogisticRegression()
        super().set_params(**params)
        return self

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learns the mean, and fits a copy of the classifier to the tangent vectors there.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: One label for each.
            sample_weight: Each one's weight in the mean, and in the classifier if that takes any.

        Returns:
            This classifier.

        Raises:
            TypeError: If ``clf`` is no classifier.
            ValueError: If a matrix is not positive definite, or there are fewer than two classes.
        """
        clf = LogisticRegression() if self.clf is None else clone(self.clf)
        if not is_classifier(clf):
            raise TypeError(f"clf must be a classifier, not {self.clf!r}.")
        space = TangentSpace(self.metric, self.tsupdate, precision=self.precision)
        space.set_output(transform="default")
        vectors = space.fit_transform(X, None, sample_weight)
        classes, labels = training_labels(y, len(vectors))
        weighted = sample_weight is not None and has_fit_parameter(clf, "sample_weight")
        clf.fit(vectors, classes[labels], **({"sample_weight": sample_weight} if weighted else {}))
        self._space, self.clf_, self.classes_ = space, clf, classes
        self.n_features_in_ = space.n_features_in_
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The classifier's answers.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            One of ``classes_`` for each.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or has another size than in ``fit``.
        """
        check_is_fitted(self)
        return np.asarray(self.clf_.predict(self._space.transform(X)))

    @available_if(lambda self: self.clf is None or hasattr(self.clf, "predict_proba"))  # type: ignore[untyped-decorator]
    def predict_proba(self, X: ArrayLike) -> Floats:
        """The classifier's probabilities, if it has any.

        Args:
            X: As in :meth:`predict`.

        Returns:
            ``(n_matrices, n_classes)``, in the order of ``classes_``.
        """
        check_is_fitted(self)
        return np.asarray(self.clf_.predict_proba(self._space.transform(X)))
