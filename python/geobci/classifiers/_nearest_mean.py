"""Minimum distance to the class means, with and without Fisher geodesic filtering."""

import threading
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from .. import _classifier_arrays as fitted
from .. import _core, geometry
from .._support import (
    Arrays,
    Floats,
    Integers,
    Metric,
    as_stack,
    is_single,
    metric_kernels,
    require_version,
    rounded,
    schedule,
)
from ._bases import Transformer
from ._checks import (
    is_riemann,
    mean_of,
    online_labels,
    require_no_metric,
    threads,
    training_labels,
    weights_of,
)
from ._fixed_means import fit_fixed_means, squared_distances

_PICKLE_FORMAT = 3
_EDITING = threading.Lock()  # so that of several threads that predict, one takes an edit in
_ADAPTS = 'adapts only with metric="riemann" and without tsupdate'


class _NearestMean(ClassifierMixin, Transformer):
    _filters: ClassVar[bool]
    n_jobs: int | None = None  # these three are for a pickle that lacks them
    tsupdate, precision = False, "double"
    #: The ``covmeans_`` that were handed out, and a copy by which to notice an edit.
    _lent: tuple[Floats, Floats] | None = None

    def __init__(
        self,
        rebias: bool = True,
        retrain: str | None = None,
        *,
        prior: float = 1.0,
        half_life: float | None = None,
        balance: bool = False,
        max_examples: int = 5000,
        metric: Metric = "riemann",
        n_jobs: int | None = None,
        precision: str = "double",
    ) -> None:
        self.rebias = rebias
        self.retrain = retrain
        self.prior = prior
        self.half_life = half_life
        self.balance = balance
        self.max_examples = max_examples
        self.metric = metric
        self.n_jobs = n_jobs
        self.precision = precision

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learns the reference and the class means, and forgets any adaptation.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.
            y: One label for each, of any type that sorts.
            sample_weight: Each one's weight in the means. As in pyRiemann, FgMDM's filters take no
                weights. It does not go with ``retrain`` or ``balance``.

        Returns:
            This classifier.

        Raises:
            ValueError: If a matrix is not positive definite, a setting is out of range, or there
                are fewer than two classes. FgMDM and ``balance`` need two matrices of each.
        """
        matrices = as_stack("X", X)
        weights = weights_of(sample_weight, len(matrices))
        params = self.get_params()
        adapts = self._adapts(params)
        self._require_consistent(adapts, weights is not None)
        classes, labels = training_labels(
            y, len(matrices), 2 if self._filters or self.balance else 1
        )
        with threads(self.n_jobs):
            self._start(self._fit_arrays(matrices, labels, weights, adapts), params)
        self.classes_ = classes
        return self

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The nearest class, by the present state, which it does not change.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            One of ``classes_`` for each, ``(n_matrices,)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If a matrix is not positive definite, or has another size than in ``fit``.
        """
        return self._nearest(self._squared_distances(X))

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Pseudo-probabilities, in proportion to the inverse squared distances to the class means.

        They rank the classes, but are not calibrated (Benaroch et al. 2021, section 2.4.2.3).

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            ``(n_matrices, n_classes)``, in the order of ``classes_``. Each row sums to 1.

        Raises:
            NotFittedError, ValueError: As :meth:`predict` does.
        """
        closeness = 1 / np.maximum(self._squared_distances(X), 1e-200)
        return np.asarray(closeness / closeness.sum(axis=1, keepdims=True))

    def transform(self, X: ArrayLike) -> Floats:
        """The distance to each class mean, by the present state. FgMDM filters each matrix first.

        Args:
            X: Covariance matrices, ``(n_matrices, n_channels, n_channels)``.

        Returns:
            ``(n_matrices, n_classes)``, in the order of ``classes_``.

        Raises:
            NotFittedError, ValueError: As :meth:`predict` does.
        """
        return rounded(np.sqrt(self._squared_distances(X)), self.precision)

    def predict_online(self, X: ArrayLike, y: ArrayLike | None = None) -> NDArray[Any]:
        """In order: predicts each matrix, then adapts to it. The state carries over between calls.

        Args:
            X: Covariance matrices in time order, ``(n_matrices, n_channels, n_channels)``.
            y: Their true labels. Only supervised retraining uses them, each after its prediction.

        Returns:
            One of ``classes_`` for each matrix, ``(n_matrices,)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If :meth:`predict` would refuse a matrix, a label is new, supervised
                retraining has no ``y``, or the metric is not ``"riemann"``. Nothing has changed.
        """
        check_is_fitted(self)
        matrices = as_stack("X", X)
        if self._core is None:
            raise ValueError(f"predict_online {_ADAPTS}. Use predict, or fit with those.")
        labels = online_labels(y, len(matrices), self.classes_, self._fitted_with["retrain"])
        self._take_edits()
        self._lent = None
        with threads(self.n_jobs):
            return self._nearest(self._core.predict(matrices, True, labels)[0])

    def reset(self) -> Self:
        """Undoes all adaptation since ``fit``. An edit of ``covmeans_`` stays.

        Returns:
            This classifier.

        Raises:
            NotFittedError: Before ``fit``.
        """
        check_is_fitted(self)
        self._take_edits()
        self._start(self._arrays, self._fitted_with)
        return self

    @property
    def reference_(self) -> Floats:
        """What matrices are recentered on: the training mean, as adapted so far.

        It is a copy, shaped ``(n_channels, n_channels)``.
        """
        check_is_fitted(self)
        return np.array(
            self._core.model().reference if self._core else self._arrays["references"][0]
        )

    @property
    def covmeans_(self) -> Floats:
        """The class means, ``(n_classes, n_channels, n_channels)``, in the frame of the input.

        FgMDM's are means of filtered matrices. They may be edited in place or replaced. Read them
        anew after ``predict_online``, which moves them.
        """
        check_is_fitted(self)
        if self._lent is None:
            means = self._arrays["class_means"]
            if self._core:
                root = geometry.sqrtm(self.reference_)
                means = root @ np.array(self._core.model().class_means) @ root
            self._lent = means.copy(), means
        return self._lent[0]

    @covmeans_.setter
    def covmeans_(self, means: ArrayLike) -> None:
        given = as_stack("covmeans_", means).copy()
        if given.shape != (shape := self.covmeans_.shape):
            raise ValueError(f"covmeans_ must be shaped {shape}, not {given.shape}.")
        self._use_means(given)

    @property
    def n_features_in_(self) -> int:
        """The number of channels in ``fit``."""
        return len(self.reference_)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_core")

    def __getstate__(self) -> dict[str, Any]:
        self._take_edits()
        state = {key: value for key, value in vars(self).items() if key not in ("_core", "_lent")}
        if hasattr(self, "_core"):
            state["_adaptation"] = self._core.state() if self._core else {}
        return state | {"_format": _PICKLE_FORMAT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        require_version("This pickled classifier", state.pop("_format"), _PICKLE_FORMAT)
        adaptation = state.pop("_adaptation", None)
        self.__dict__.update(state)
        if adaptation is not None:
            self._start(self._arrays, self._fitted_with)
            if self._core:
                self._core.restore(adaptation)

    def _adapts(self, params: dict[str, Any]) -> bool:
        uses = ("mean", "distance", "map") if self._filters else ("mean", "distance")
        return is_riemann(params["metric"], *uses) and not params.get("tsupdate")

    def _require_consistent(self, adapts: bool, weighted: bool) -> None:
        require_no_metric("rebias", self.rebias)
        if self.retrain not in fitted.RETRAINING:
            raise ValueError(f"retrain must be one of {fitted.RETRAINING}, not {self.retrain!r}.")
        for name in (name for name in ("retrain", "balance", "half_life") if getattr(self, name)):
            if not adapts:
                raise ValueError(f"{name} is for predict_online, which {_ADAPTS}. Leave it out.")
            if weighted and name != "half_life":
                raise ValueError(
                    f"{name} counts all matrices alike. Leave out it or sample_weight."
                )

    def _fit_arrays(
        self, matrices: Floats, labels: Integers, weights: Floats | None, adapts: bool
    ) -> Arrays:
        if weights is not None or not adapts:
            arrays = fit_fixed_means(matrices, labels, weights, self.metric, self._filters)
            if adapts:
                arrays["class_means"] = geometry.recenter(
                    arrays["class_means"], arrays["references"]
                )
            return arrays
        reference = mean_of(matrices, None, "riemann")
        arrays = fitted.fit_nearest_mean(matrices, labels, reference, self._filters)
        if self.retrain:
            arrays |= fitted.retraining_examples(matrices, labels, self._filters)
        if self.balance:
            vectors = geometry.tangent_space(matrices, reference)
            arrays |= fitted.fit_balance(fitted.fisher_discriminant(vectors, labels), labels, 1)
        return arrays

    def _start(self, arrays: Arrays, params: dict[str, Any]) -> None:
        """The core's classifier, which adapts, is affine-invariant. Other metrics do without."""
        rebias = schedule(params["rebias"], params["prior"], params["half_life"])
        retraining = fitted.retraining_settings(arrays, params["retrain"], params["max_examples"])
        settings = fitted.nearest_mean_settings(arrays, rebias, retraining)
        single = is_single(params.get("precision", "double"))
        self._core = _core.StackClassifier(settings, single) if self._adapts(params) else None
        self._arrays, self._fitted_with, self._lent = arrays, params, None

    def _take_edits(self) -> None:
        with _EDITING:
            if self._lent and not np.array_equal(*self._lent):
                self._use_means(self._lent[0])

    def _use_means(self, means: Floats) -> None:
        """The rest of the adaptation goes on as it was."""
        metric_kernels(self._fitted_with["metric"], "distance").require(means, "covmeans_")
        before = self._core.state() if self._core else {}
        stored = geometry.recenter(means, self.reference_) if self._core else means.copy()
        self._start(self._arrays | {"class_means": stored}, self._fitted_with)
        if self._core:
            moved = {f"class{k}.whitener" for k in range(len(means))}
            self._core.restore(before | {k: v for k, v in self._core.state().items() if k in moved})
        self._lent = means, means.copy()

    def _squared_distances(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        self._take_edits()
        matrices, params = as_stack("X", X, self.precision), self._fitted_with
        with threads(self.n_jobs):
            if self._core is None:
                tsupdate = params.get("tsupdate", False)
                return squared_distances(self._arrays, matrices, params["metric"], tsupdate)
            return np.asarray(self._core.predict(matrices, False, [])[0])

    def _nearest(self, squares: Floats) -> NDArray[Any]:
        return np.asarray(self.classes_[squares.argmin(axis=1)])

    def _names_out(self, channels: list[str]) -> list[str]:
        return [f"distance to {label}" for label in self.classes_]


class MDM(_NearestMean):
    """Minimum distance to the mean: a covariance matrix gets the class whose mean is nearest.

    Means and distances are those of :mod:`geobci.geometry`. Only :meth:`predict_online` adapts to
    drifting EEG, in the ways of Kumar et al. 2019, section IV-A.

    Args:
        rebias: Recenter each matrix on a reference that follows the data. It starts at the
            training mean, and needs no labels.
        retrain: Also move the class means. ``"supervised"`` learns from the labels given;
            ``"unsupervised"`` learns from its own predictions, which usually does harm.
        prior: How many matrices the training mean counts for. The i-th matrix moves the reference
            by ``1 / (i + prior)``: 1 is Benaroch et al. 2021, eq. 10, and 0 is Kumar's eq. 7.
        half_life: In matrices. With it, the reference forgets instead of settling: it moves by at
            least ``1 - 2^(-1 / half_life)``.
        balance: Keep the reference from following a class that is more common than in training.
        max_examples: The most matrices that a retrained :class:`FgMDM` keeps. MDM keeps none.
        metric: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``, or a dict of them for ``"mean"``
            and ``"distance"``. Only ``"riemann"`` adapts.
        n_jobs: The most threads. By default all that :func:`set_num_threads` allows.
        precision: ``"double"``, or ``"single"`` for quicker distances in float32.

    Attributes:
        classes_: The labels seen in ``fit``, sorted. This is the order of all columns.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(40, 4, 250))
        >>> y = np.array(["left", "right"] * 20)
        >>> epochs[y == "left", 0] *= 0.5
        >>> C = geobci.covariances(epochs)
        >>> MDM().fit(C[:36], y[:36]).predict(C[36:]).tolist()
        ['left', 'right', 'left', 'right']
    """

    _filters = False


class FgMDM(_NearestMean):
    """:class:`MDM` after Fisher geodesic filtering, which drops what does not separate classes.

    A matrix becomes its tangent vector at the reference, is projected onto the directions of a
    shrinkage linear discriminant (one fewer than the classes), and becomes a matrix again. It then
    gets the class whose mean of such matrices is nearest (Benaroch et al. 2021, section 2.4.2.2).
    Only :meth:`predict_online` adapts, in the ways of Kumar et al. 2019, section IV-A.

    Args:
        rebias: Recenter each matrix on a reference that follows the data. It starts at the
            training mean, and needs no labels.
        retrain: Also refit the filters and class means after each matrix. ``"supervised"`` learns
            from the labels given; ``"unsupervised"`` learns from its own predictions, which
            usually does harm.
        prior: How many matrices the training mean counts for. The i-th matrix moves the reference
            by ``1 / (i + prior)``: 1 is Benaroch's eq. 10, and 0 is Kumar's eq. 7.
        half_life: In matrices. With it, the reference forgets instead of settling: it moves by at
            least ``1 - 2^(-1 / half_life)``.
        balance: Keep the reference from following a class that is more common than in training.
        max_examples: The most matrices that retraining keeps. Then the largest class loses its
            oldest.
        metric: ``"riemann"``, ``"logeuclid"`` or ``"euclid"``, or a dict of them for ``"mean"``,
            ``"map"`` and ``"distance"``. Only ``"riemann"`` adapts.
        n_jobs: The most threads. By default all that :func:`set_num_threads` allows.
        tsupdate: As in :class:`TangentSpace`. It takes the place of ``predict_online``.
        precision: As in :class:`MDM`.

    Attributes:
        classes_: The labels seen in ``fit``, sorted. This is the order of all columns.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(80, 4, 250))
        >>> y = np.array(["left", "right"] * 40)
        >>> epochs[y == "left", 0] *= 0.5
        >>> epochs[40:, 0] *= 3  # on the second day, one electrode has another gain
        >>> C = geobci.covariances(epochs)
        >>> classifier = FgMDM().fit(C[:40], y[:40])
        >>> float(np.mean(classifier.predict(C[40:]) == y[40:]))
        0.5
        >>> bool(np.mean(classifier.predict_online(C[40:]) == y[40:]) > 0.9)
        True
    """

    _filters = True

    def __init__(
        self,
        rebias: bool = True,
        retrain: str | None = None,
        *,
        prior: float = 1.0,
        half_life: float | None = None,
        balance: bool = False,
        max_examples: int = 5000,
        metric: Metric = "riemann",
        n_jobs: int | None = None,
        tsupdate: bool = False,
        precision: str = "double",
    ) -> None:
        super().__init__(
            rebias,
            retrain,
            prior=prior,
            half_life=half_life,
            balance=balance,
            max_examples=max_examples,
            metric=metric,
            n_jobs=n_jobs,
            precision=precision,
        )
        self.tsupdate = tsupdate
