"""The windows that a calibration keeps in memory to fit on."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import geometry
from ..._support import Floats, Integers
from ..stages import Signal
from .calibration_runs import CalibrationRuns
from .folds import part_of, trial_folds
from .idle_time import IdleTime

#: Overlapping windows are thinned evenly until each set takes no more than this.
_BUDGET_BYTES = 2**28
#: Windows for a first guess at a day's mean and for the mean, and how far that may be off.
_AVERAGED, _TOLERANCE = (16, 192), 0.1


class IdleWindows(NamedTuple):
    """``parts`` says which trial each goes with when trials are held out."""

    matrices: Floats
    parts: Integers
    days: Integers


@dataclass
class TrainingWindows:
    """Clean windows. Matrices are shaped ``(n_bands, n_windows, n_channels, n_channels)``.

    The ``cued`` ones train the classifier. References come from the ``stream``, pauses included,
    because that is what the decoder adapts to. Days count from 0, and the last is the latest.
    With ``rough``, a day's mean is taken quickly, from some of its windows.
    """

    cued: Floats
    labels: Integers
    trials: Integers
    cued_days: Integers
    stream: Floats
    stream_days: Integers
    idle: IdleWindows
    run_seconds: float
    rough: bool
    _frames: dict[int, Floats] = field(default_factory=dict)
    _references: Floats | None = None

    @property
    def folds(self) -> Integers:
        """Of the cued windows."""
        return trial_folds(self.trials, self.labels)

    def day_means(self, day: int) -> Floats:
        places = np.flatnonzero(self.stream_days == day)
        if self.rough:
            return rough_means(self.stream, places)
        return np.array([geometry.mean(band[places]) for band in self.stream])

    def move_day(self, day: int, origins: Floats, targets: Floats) -> None:
        """In place, so that each band's origin lands on its target."""
        frames = geometry.invsqrtm(origins) @ geometry.sqrtm(targets)
        self._frames[day] = self._frames[day] @ frames if day in self._frames else frames
        sets = [(self.cued, self.cued_days), (self.stream, self.stream_days)]
        for matrices, days in (*sets, (self.idle.matrices, self.idle.days)):
            for chosen in np.array_split(np.flatnonzero(days == day), 1 + len(days) // 256):
                matrices[:, chosen] = _moved(matrices[:, chosen], frames)

    def moved_alike(self, matrices: Floats, day: int) -> Floats:
        """More windows of a day, moved as those that were kept have been."""
        return _moved(matrices, self._frames[day]) if day in self._frames else matrices

    def references(self, rebias: bool) -> Floats:
        """With rebias, the latest day's mean, onto which the earlier days are moved."""
        if self._references is None and rebias:
            *earlier, latest = np.unique(self.stream_days).tolist()
            self._references = self.day_means(latest)
            for day in earlier:
                self.move_day(day, self.day_means(day), self._references)
        if self._references is None:
            self._references = np.array([geometry.mean(band) for band in self.cued])
        return self._references

    def without_fold(self, fold: int) -> "TrainingWindows":
        """For a quick fit, which loses little by passing over most of the overlapping windows."""
        first_of_trial = np.searchsorted(self.trials, self.trials)
        kept = (self.folds != fold) & ((np.arange(len(self.trials)) - first_of_trial) % 4 == 0)
        stride = 1 + np.unique(self.stream_days, return_counts=True)[1].min() // 256
        return dataclasses.replace(
            self,
            cued=self.cued[:, kept],
            labels=self.labels[kept],
            trials=self.trials[kept],
            cued_days=self.cued_days[kept],
            stream=self.stream[:, ::stride],
            stream_days=self.stream_days[::stride],
        )


def rough_means(matrices: Floats, places: Integers) -> Floats:
    """Each band's mean over these windows, with an error well below the mean's own noise."""

    def spread_evenly(most: int) -> Integers:
        return places.take(np.unique(np.linspace(0, len(places) - 1, most).astype(int)))

    few, many = map(spread_evenly, _AVERAGED)
    starts = (geometry.mean(band[few], tol=10 * _TOLERANCE) for band in matrices)
    return np.array(
        [
            geometry.mean(band[many], tol=_TOLERANCE, init=start)
            for band, start in zip(matrices, starts, strict=True)
        ]
    )


def _moved(matrices: Floats, frames: Floats) -> Floats:
    return np.asarray(frames.swapaxes(1, 2)[:, None] @ matrices @ frames[:, None])


class _Thinned:
    """Keeps every so many of the windows offered, in memory taken once."""

    def __init__(self, signal: Signal, expected: int, widest_stride: float, tags: int) -> None:
        n, bands = len(signal.eeg), len(signal.bands)
        self.stride = int(
            max(1, min(math.ceil(expected * bands * n * n * 8 / _BUDGET_BYTES), widest_stride))
        )
        self._matrices = np.empty((bands, expected // self.stride + 1, n, n))
        self._tags = np.empty((tags, self._matrices.shape[1]), np.int64)
        self._offered = self._kept = 0

    def offer(self, covariances: Floats, chosen: NDArray[np.bool_], *tags: Integers | int) -> None:
        places = np.flatnonzero(chosen)
        kept = places[-self._offered % self.stride :: self.stride]
        self._offered += len(places)
        into = slice(self._kept, self._kept + len(kept))
        self._matrices[:, into] = covariances[:, kept]
        for row, tag in zip(self._tags, tags, strict=True):
            row[into] = np.broadcast_to(tag, len(chosen))[kept]
        self._kept = into.stop

    def result(self) -> tuple[Floats, Integers]:
        return self._matrices[:, : self._kept], self._tags[:, : self._kept]


def collect_windows(
    runs: CalibrationRuns,
    idle_time: IdleTime | None,
    progress: Callable[[float], None],
    rough: bool,
) -> tuple[TrainingWindows, dict[str, Any]]:
    """Also returns how many cued windows there were, and how many each cause dropped."""
    signal, timing = runs.signal, runs.signal.timing
    cued = _Thinned(signal, timing.trial_windows * runs.n_trials, timing.trial_windows // 2, 3)
    total = sum(run.length // timing.hop + 1 for run in runs.cued)
    stream = _Thinned(signal, total, total / (16 * len(runs.days)), 1)
    # After a gap the windows fall elsewhere, so a few more may be idle than were foreseen.
    idle_count = idle_time.most_windows + runs.n_trials + len(runs.cued) if idle_time else 0
    idle = _Thinned(signal, idle_count, idle_count / 32, 3)
    offered, dropped = 0, np.zeros(len(runs.gates) + 1, int)
    scanned = [*runs.cued, *runs.baselines] if idle_time else runs.cued
    for done, run in enumerate(scanned, 1):
        for batch in runs.scan(run):
            if idle_time:
                parts = part_of(run, batch.ends, runs.n_trials)
                undivided = parts == part_of(run, batch.ends - timing.window, runs.n_trials)
                usable = batch.clean & undivided & idle_time.holds(run, batch.ends)
                idle.offer(
                    batch.covariances, usable, parts, run.day, idle_time.since_task(run, batch.ends)
                )
            if run in runs.baselines:
                continue
            trials = timing.trial_of(batch.ends, run.trials.cues, run.trials.ends)
            in_trials = trials >= 0
            labels = np.append(run.trials.labels, -1)[trials]
            cued.offer(
                batch.covariances,
                batch.clean & in_trials,
                labels,
                run.first_trial + trials,
                run.day,
            )
            stream.offer(batch.covariances, batch.clean, run.day)
            unsound = ~batch.clean & ~batch.closed.any(axis=1)
            dropped += np.column_stack([batch.closed, unsound])[in_trials].sum(axis=0)
            offered += int(in_trials.sum())
        progress(done / len(scanned))
    matrices, (labels, trials, cued_days) = cued.result()
    everything, (stream_days,) = stream.result()
    seconds = float(np.median([run.length for run in runs.cued])) / timing.sfreq
    report = {
        "windows": offered,
        "dropped": dict(zip([*runs.gates, "flat or NaN"], dropped.tolist(), strict=True)),
    }
    resting, (parts, idle_days, since_task) = idle.result()
    settled = idle_time.narrow(since_task, idle.stride) if idle_time else slice(None)
    idle_windows = IdleWindows(resting[:, settled], parts[settled], idle_days[settled])
    return TrainingWindows(
        matrices, labels, trials, cued_days, everything, stream_days, idle_windows, seconds, rough
    ), report
