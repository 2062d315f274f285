"""The calibration played again, each trial and its pause to a model that has not seen them."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Arrays, Floats, Integers
from ..stages import Detector, Timing, regularized
from .calibration_runs import CalibrationRun, CalibrationRuns
from .fitted import Fitted, Predictor, TestedWindows
from .folds import part_of
from .idle_time import IdleTime
from .training_windows import TrainingWindows

_SPACING = 0.25  # seconds between the windows that are tested; nearer ones tell nothing new
_KEPT_MINUTES = 30
_END, _GATED, _IDLE, _BASELINE, _PROBABILITIES = range(5)


@dataclass(frozen=True)
class HeldOut:
    """The runs end to end, and then the baselines. A model keeps it, to try other rules on.

    Attributes:
        table: A row for each tested window: its end, three flags, the classes' probabilities,
            and with ``idle`` the tasks' log-odds.
    """

    table: Floats
    trials: TrialTimes
    n_classes: int

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats], n_classes: int) -> Self:
        trials = TrialTimes(*arrays["held_out.trials"].astype(np.int64))
        return cls(arrays["held_out.windows"], trials, n_classes)

    @classmethod
    def of(
        cls,
        ends: Integers,
        gated: NDArray[np.bool_],
        idle: NDArray[np.bool_],
        outputs: Floats,
        trials: TrialTimes,
        n_classes: int,
    ) -> Self:
        """With no baseline. ``outputs`` are the probabilities and then the log-odds."""
        return cls(np.column_stack([ends, gated, idle, 0 * ends, outputs]), trials, n_classes)

    @staticmethod
    def tested_ends(length: int, timing: Timing) -> Integers:
        """Of the windows that are tested in an unbroken run."""
        return np.arange(timing.window, length + 1, timing.every(_SPACING).hop)

    def latest_arrays(self, timing: Timing) -> Arrays:
        start = self.table[-1, _END] - _KEPT_MINUTES * 60 * timing.sfreq
        if (begun := self.trials.cues[self.trials.cues <= start]).size:
            start = begun[-1]  # so that no trial is cut
        return {
            "held_out.windows": self.table[self.ends > start],
            "held_out.trials": np.array(self.trials.where(self.trials.cues >= start), float),
        }

    def at_every_step(self, timing: Timing) -> Self:
        """As the command rules would get it: each window stands for those passed over after it."""
        gaps = np.diff(self.ends)
        stride = max(1, round(np.median(gaps) / timing.hop)) if len(gaps) else 1
        table = np.repeat(self.table, stride, axis=0)
        table[:, _END] += np.tile(np.arange(stride) * timing.hop, len(self.table))
        table[:, _END] = np.maximum.accumulate(table[:, _END])
        return type(self)(table, self.trials, self.n_classes)

    @functools.cached_property
    def ends(self) -> Integers:
        return self.table[:, _END].astype(np.int64)

    @property
    def gated(self) -> NDArray[np.bool_]:
        return self.table[:, _GATED] > 0

    @property
    def idle(self) -> NDArray[np.bool_]:
        return self.table[:, _IDLE] > 0

    @property
    def in_baseline(self) -> NDArray[np.bool_]:
        return self.table[:, _BASELINE] > 0

    @property
    def probabilities(self) -> Floats:
        return self.table[:, _PROBABILITIES : _PROBABILITIES + self.n_classes]

    @property
    def log_odds(self) -> Floats:
        return self.table[:, _PROBABILITIES + self.n_classes :]


class HeldOutPass:
    """``fits`` are the classifier's, and then the intent detector's if there is one."""

    def __init__(
        self,
        runs: CalibrationRuns,
        windows: TrainingWindows,
        folds_by_part: Integers,
        fits: Sequence[Fitted],
        rebias: bool,
    ) -> None:
        self._runs, self._windows, self._folds_by_part = runs, windows, folds_by_part
        self._references = functools.partial(windows.references, rebias)
        self._predictors: dict[int, list[Predictor]] = {
            fold: [fit.without_fold(fold) for fit in fits]
            for fold in np.unique(folds_by_part).tolist()
        }
        self._n_classes = int(windows.labels.max()) + 1
        self._n_tasks = len(Detector.of(fits[1].arrays).bias) if fits[1:] else 0

    def play(self, idle_time: IdleTime | None, progress: Callable[[float], None]) -> HeldOut:
        played = [*self._runs.cued, *self._runs.baselines]
        tables, trials, start = [], [], 0
        for done, run in enumerate(played, 1):
            for table in self._tables_of(run, idle_time):
                table[:, _END] += start
                tables.append(table)
            trials.append([run.trials.cues + start, run.trials.ends + start, run.trials.labels])
            start += run.length
            progress(done / len(played))
        return HeldOut(np.vstack(tables), TrialTimes(*np.hstack(trials)), self._n_classes)

    def _tables_of(self, run: CalibrationRun, idle_time: IdleTime | None) -> Iterator[Floats]:
        timing = self._runs.signal.timing
        stride, seen = timing.every(_SPACING).hop // timing.hop, 0
        for batch in self._runs.scan(run):
            places = np.arange(-seen % stride, len(batch.ends), stride)
            seen += len(batch.ends)
            ends, clean = batch.ends[places], batch.clean[places]
            table = np.zeros((len(ends), _PROBABILITIES + self._n_classes + self._n_tasks))
            table[:, _END], table[:, _GATED] = ends, ~clean
            table[:, _IDLE] = idle_time.holds(run, ends) if idle_time else False
            table[:, _BASELINE] = run in self._runs.baselines
            folds = self._folds_by_part[part_of(run, ends, self._runs.n_trials)]
            for fold in np.unique(folds[clean]).tolist():
                rows = clean & (folds == fold)
                matrices = regularized(batch.covariances[:, places[rows]], 1e-10)
                moved = self._windows.moved_alike(matrices, run.day)
                tested = TestedWindows(moved, run.day, self._references)
                outputs = [predict(tested) for predict in self._predictors[fold]]
                table[rows, _PROBABILITIES:] = np.hstack(outputs)
            yield table
