"""The pipeline "auto" as an estimator: the calibration and the decoder themselves, on epochs."""

import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from .._data import find_channels, require_rate
from .._pipeline import (
    LEAST_TRIALS,
    Pool,
    Settings,
    fit_model,
    head_start_source,
    resolve_settings,
    trial_probabilities,
)
from .._support import Floats, PathLike
from ._bases import StackEstimator
from ._checks import as_labels, online_labels, training_labels
from ._epochs import Epochs, as_epochs, joined


class FilterBankClassifier(ClassifierMixin, StackEstimator):
    """geobci's default pipeline, ``auto``, for epochs of EEG.

    Each epoch is filtered causally into bands and cut into sliding windows. Discriminants of their
    tangent vectors are blended by how well they predict held-out trials, and an epoch's
    probabilities are the mean over its windows. It has no artifact gate and repairs no channel.

    Args:
        sfreq: The sampling rate in Hz.
        pool: Other people to start from: a :class:`Pool`, its file, or ``"starter"``. It goes by
            the names of channels and classes.
        channels: The names of an array's channels, for a pool. MNE's ``Epochs`` bring their own.
        events: Label to class name, for a pool, as in ``{0: "left", 1: "right"}``. By default the
            labels are the names.
        band: ``(low, high)`` in Hz, or a list of them. By default those of ``auto``, from 8 to 30.
        window, step: In seconds, the EEG in each window and the time between windows. The step
            is twice the live one, which more than halves the time of ``fit``.
        estimator: The windows' covariance: ``"lwf"``, ``"oas"``, ``"sch"`` or ``"scm"``.
        half_life: In seconds of windows, how fast :meth:`predict_online` forgets. None for never.
        retrain: With ``"supervised"``, :meth:`predict_online` also learns from the labels.
        precision: As in :meth:`Model.decoder`.

    Attributes:
        classes_: The labels seen in ``fit``, sorted. This is the order of all columns.
        model_: The fitted :class:`Model`, for EEG in the unit of ``X``.

    Examples:
        >>> user = geobci.SimulatedUser(["left", "right"])
        >>> y = ["left", "right"] * 15
        >>> X = np.array([user.generate(750, task).T for task in y])
        >>> classifier = FilterBankClassifier(250).fit(X[:20], y[:20])
        >>> bool(classifier.score(X[20:], y[20:]) > 0.7)
        True
    """

    precision = "double"  # for a pickle of an earlier release

    def __init__(
        self,
        sfreq: float,
        *,
        pool: Pool | PathLike | None = None,
        channels: Sequence[str] | None = None,
        events: Mapping[Any, str] | None = None,
        band: tuple[float, float] | Sequence[tuple[float, float]] | None = None,
        window: float = 1.0,
        step: float = 0.25,
        estimator: str = "lwf",
        half_life: float | None = 90.0,
        retrain: str | None = None,
        precision: str = "double",
    ) -> None:
        self.sfreq = sfreq
        self.pool = pool
        self.channels = channels
        self.events = events
        self.band = band
        self.window = window
        self.step = step
        self.estimator = estimator
        self.half_life = half_life
        self.retrain = retrain
        self.precision = precision

    def fit(self, X: Any, y: ArrayLike | None = None, groups: ArrayLike | None = None) -> Self:
        """Calibrates on the whole length of each epoch, and forgets any adaptation.

        Args:
            X: EEG in any unit, ``(n_epochs, n_channels, n_times)``, which need not be filtered. Or
                MNE's ``Epochs``, of which the good EEG channels are taken.
            y: One label for each. ``Epochs`` can do without: then their events' names are taken.
            groups: Each epoch's subject or day. They are centred on that of the last epoch.

        Returns:
            This classifier.

        Raises:
            ValueError: If an epoch is flat, not finite or shorter than a window, a class has under
                three epochs, a setting is out of range, or the pool has too little in common.

        Warns:
            DataWarning: If a flat channel is left out, or the pool lacks a channel or a class.
        """
        epochs = as_epochs(X)
        data, channels = epochs.data, self._channels_of(epochs)
        classes, labels = training_labels(
            epochs.labels if y is None else y, len(data), LEAST_TRIALS
        )
        if groups is None:
            runs = [joined(data, labels, self.sfreq, channels, None)]
        else:
            days = as_labels(groups, len(data), "groups").astype(str)
            runs = [
                joined(data[days == day], labels[days == day], self.sfreq, channels, day)
                for day in reversed(dict.fromkeys(days[::-1].tolist()))
            ]
        settings = self._settings(data.shape[2])
        pool = None if self.pool is None else head_start_source(self.pool)
        self.model_ = fit_model(runs, self._names(classes), settings, verdict=False, pool=pool)
        self.classes_, self.n_features_in_ = classes, data.shape[1]
        self._named = channels is not None
        return self.reset()

    def predict(self, X: Any) -> NDArray[Any]:
        """The likeliest class, by the present state, which it does not change.

        Args:
            X: Epochs as in :meth:`fit` and in that unit, of any length from one window on.

        Returns:
            One of ``classes_`` for each, ``(n_epochs,)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If an epoch is flat, not finite or too short, or its channels are others.
        """
        chosen = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[chosen])

    def predict_proba(self, X: Any) -> Floats:
        """Each class's mean probability over an epoch's windows. It changes no state.

        Args:
            X: As in :meth:`predict`.

        Returns:
            ``(n_epochs, n_classes)``, in the order of ``classes_``. Each row sums to 1.

        Raises:
            NotFittedError, ValueError: As :meth:`predict` does.
        """
        data = self._checked(X)
        with self._turn:
            self._decoder.freeze()
            return np.array([self._decoded(epoch) for epoch in data])

    def predict_online(self, X: Any, y: ArrayLike | None = None) -> NDArray[Any]:
        """In order: predicts each window, then adapts to it. The state carries over between calls.

        Args:
            X: As in :meth:`predict`, in time order.
            y: Their true labels. Only supervised retraining uses them, each from the next epoch on.

        Returns:
            One of ``classes_`` for each epoch, ``(n_epochs,)``.

        Raises:
            NotFittedError: Before ``fit``.
            ValueError: If :meth:`predict` would refuse an epoch, a label is new, or supervised
                retraining has no ``y``. Then nothing has changed.
        """
        data = self._checked(X)
        labels = online_labels(y, len(data), self.classes_, self.model_.settings["retrain"])
        with self._turn:
            self._decoder.unfreeze()
            rows = [self._decoded(epoch, *labels[i : i + 1]) for i, epoch in enumerate(data)]
        return np.asarray(self.classes_[np.argmax(rows, axis=1)])

    def reset(self) -> Self:
        """Undoes all adaptation since ``fit``.

        Returns:
            This classifier.

        Raises:
            NotFittedError: Before ``fit``.
        """
        check_is_fitted(self)
        self._decoder = self.model_.decoder(precision=self.precision)
        self._turn = threading.Lock()  # an epoch takes several calls of the decoder
        return self

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if turn := state.pop("_turn", None):
            with turn, tempfile.TemporaryDirectory() as folder:
                self._decoder.save_state(path := Path(folder, "state"))
                state["_decoder"] = path.read_bytes()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_decoder" in state:
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder, "state")).write_bytes(state["_decoder"])
                self.reset()._decoder.load_state(path)

    def _decoded(self, epoch: Floats, label: int | None = None) -> Floats:
        self._decoder.restart()
        if label is not None:
            # This leaves the first window unlabelled: the pause at which the last trial is learned.
            self._decoder.cue(label, 1)
        out = self._decoder.push(epoch.T)
        mean = trial_probabilities(out.probabilities, out.artifact)
        return out.probabilities[0] if mean is None else mean

    def _checked(self, X: Any) -> Floats:
        check_is_fitted(self)
        epochs, model = as_epochs(X), self.model_
        require_rate(epochs.sfreq or model.sfreq, model.sfreq, "X")
        data = epochs.data
        if epochs.channels and self._named:
            data = data[:, find_channels(model.stream_channels, epochs.channels, "X")]
        if data.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {data.shape[1]} channels, but the classifier was fitted on "
                f"{self.n_features_in_}. Use the same channels."
            )
        _require_window(data.shape[2], model.sfreq, model.settings["window"])
        return data

    def _channels_of(self, epochs: Epochs) -> list[str] | None:
        if not 0 < self.sfreq < np.inf:
            raise ValueError(f"sfreq must be a positive rate in Hz, not {self.sfreq}.")
        require_rate(epochs.sfreq or self.sfreq, self.sfreq, "X")
        given = None if self.channels is None else list(self.channels)
        if given is not None and (
            len(given) != epochs.data.shape[1] or epochs.channels not in (None, given)
        ):
            raise ValueError(
                f"channels={given} are not the {epochs.data.shape[1]} channels of X. Name each of "
                "an array's in order, or leave channels out."
            )
        if self.pool and not (given or epochs.channels):
            raise ValueError('A pool finds channels by name. Pass channels=["C3", ...], or Epochs.')
        return given or epochs.channels

    def _names(self, classes: NDArray[Any]) -> dict[str, str]:
        """A label's marker is its place among the classes."""
        names = [str((self.events or {}).get(label, label)) for label in classes.tolist()]
        if len(set(names)) < len(names) or (self.events and set(classes) - set(self.events)):
            raise ValueError(f"events must give each of {classes.tolist()} a name of its own.")
        return {str(k): name for k, name in enumerate(names)}

    def _settings(self, n_times: int) -> Settings:
        chosen = {
            name: getattr(self, name)
            for name in ("window", "step", "estimator", "half_life", "retrain")
        }
        chosen |= {"gates": [], "repair": False} | (
            {} if self.band is None else {"band": self.band}
        )
        window = resolve_settings(chosen | {"interval": (0, 3600)}).window
        _require_window(n_times, self.sfreq, window + (self.step if self.retrain else 0))
        return resolve_settings(chosen | {"interval": (0, max(window, n_times / self.sfreq))})


def _require_window(n_times: int, sfreq: float, seconds: float) -> None:
    if n_times < round(seconds * sfreq):
        raise ValueError(
            f"The epochs last {n_times / sfreq:.3g} s, and {seconds:g} s are needed. Pass longer "
            "ones, shaped (n_epochs, n_channels, n_times), or a shorter window=."
        )
