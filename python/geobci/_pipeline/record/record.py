"""All that a calibration keeps of its runs. Everything is fitted on it, and nothing changes it."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Arrays, Floats, Integers

FOLDS = 5

Flags = NDArray[np.bool_]


class Examples(NamedTuple):
    """Windows to fit on. ``groups`` are their trials or pauses, each with its windows in a row."""

    rows: Integers
    labels: Integers
    groups: Integers
    folds: Integers

    def where(self, chosen: Flags) -> Self:
        return type(self)(*(each[chosen] for each in self))

    def places(self) -> tuple[Integers, Integers]:
        """Each one's place in its group, and the size of that."""
        first, after = (
            np.searchsorted(self.groups, self.groups, side) for side in ("left", "right")
        )
        return np.arange(len(first)) - first, after - first

    def thinned(self, stride: int) -> Self:
        """Every group keeps at least one."""
        return self.where(self.places()[0] % stride == 0)


@dataclass(frozen=True)
class Record:
    """The runs end to end, and then the baselines, with an entry for each window.

    Attributes:
        ends: In samples, on the same clock as the ``trials``.
        trial_of: The trial whose interval holds the window, or -1.
        parts: What is held out together: a trial with the pause after it, or a fifth of a run
            that has no trials. Those are numbered after the trials.
        undivided: Whether all of the window lies in one part.
        days: They count from 0, and the last is the latest.
        tangents: ``(n_bands, n_windows, n_features)``, from the reference as it moved.
        matrices: ``(n_bands, n_windows, n, n)``, aligned on the baselines. The papers' pipelines
            need these. Either kind of feature has no columns if it is not needed.
        references: The mean of where the latest day's runs left them.
        arrays, report: What the model keeps of the front end, and says of the windows.
    """

    ends: Integers
    clean: Flags
    trial_of: Integers
    parts: Integers
    undivided: Flags
    days: Integers
    in_baseline: Flags
    idle: Flags
    trials: TrialTimes
    tangents: NDArray[np.float32]
    matrices: Floats
    references: Floats
    run_seconds: float
    arrays: Arrays
    report: dict[str, Any]

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @functools.cached_property
    def cued(self) -> Examples:
        """The clean windows of the trials."""
        rows = np.flatnonzero(self.clean & (self.trial_of >= 0))
        trials = self.trial_of[rows]
        labels = self.trials.labels[trials]
        return Examples(rows, labels, trials, trial_folds(trials, labels))

    @functools.cached_property
    def folds(self) -> Integers:
        present = np.unique(self.cued.folds)
        by_part = present[np.arange(len(self.trials.cues) + FOLDS) % len(present)]
        by_part[self.cued.groups] = self.cued.folds
        return np.asarray(by_part[self.parts])

    @property
    def streamed(self) -> Flags:
        """What the decoder adapts to: the clean windows of the runs, pauses included."""
        return self.clean & ~self.in_baseline

    def idling(self, label: int) -> Examples:
        """With groups that are numbered after all trials."""
        rows = np.flatnonzero(self.clean & self.idle & self.undivided)
        groups = len(self.trials.cues) + np.cumsum(np.diff(self.parts[rows], prepend=-1) != 0)
        return Examples(rows, np.full(len(rows), label), groups, self.folds[rows])

    def mean_of(self, rows: Integers) -> Floats:
        """``(n_bands, n_features)``, of the tangents."""
        return np.asarray(self.tangents[:, rows].mean(axis=1, dtype=float))

    def group_means(self, examples: Examples) -> tuple[Floats, Integers]:
        """Each group's mean and label."""
        starts = np.unique(examples.groups, return_index=True)[1]
        means = map(self.mean_of, np.split(examples.rows, starts[1:]))
        return np.array(list(means)), examples.labels[starts]


def trial_folds(trials: Integers, labels: Integers) -> Integers:
    """Consecutive trials of each class, so that overlapping windows never straddle a split."""
    folds = np.empty_like(trials)
    for of_class in (labels == k for k in np.unique(labels)):
        ranks = np.unique(trials[of_class], return_inverse=True)[1]
        folds[of_class] = ranks * FOLDS // (ranks.max() + 1)
    return folds
