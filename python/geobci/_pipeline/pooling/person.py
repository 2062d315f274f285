"""One person's recordings, reduced to what a pool takes from them."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import geometry
from ..._classifier_arrays import class_means
from ..._data import Recording, TrialTimes, are_named, classes_of
from ..._support import Floats, Integers, collected_notices, serial_blas
from ..fitting import (
    CalibrationRuns,
    IdleTime,
    TooLittleIdleTime,
    TrainingWindows,
    check_input,
    collect_windows,
    find_task_length,
    fit_front_end,
    with_task_length,
)
from ..stages import Settings, regularized
from .sites import site

STEP = 0.25  # seconds between windows; nearer ones tell a pool nothing new
_SAMPLE_SECONDS = 120


class Sample(NamedTuple):
    """Consecutive windows, to test the other people on. The trials' times count windows."""

    vectors: NDArray[np.float32]
    clean: NDArray[np.bool_]
    idle: NDArray[np.bool_]
    trials: TrialTimes


@dataclass(frozen=True)
class Person:
    """Vectors are recentered, and shaped ``(n, n_bands, n_features)``.

    Attributes:
        vectors: The mean of each trial, and of each pause.
        labels: Their classes. Idling is numbered after the last.
        mean: Each band's mean covariance.
        notices: What reading had to say, which another process could not show.
    """

    sites: list[str]
    vectors: Floats
    labels: Integers
    mean: Floats
    level: float
    sample: Sample | None
    notices: tuple[str, ...] = ()


@serial_blas
def summarize(
    name: str,
    recordings: Sequence[Recording],
    events: dict[str, str],
    settings: Settings,
    sampled: bool,
) -> Person:
    with collected_notices() as notices:
        try:
            person = _summarize(recordings, events, settings, sampled)
        except ValueError as error:
            raise ValueError(f"{name} cannot join the pool. {error}") from error
    told = tuple(f"{name}: {message}" for message in dict.fromkeys(notices))
    return dataclasses.replace(person, notices=told)


def _summarize(
    recordings: Sequence[Recording], events: dict[str, str], settings: Settings, sampled: bool
) -> Person:
    checked = check_input(recordings, events, settings, lambda share: None, every_event=False)
    sites = [site(channel) for channel in checked.eeg]
    if not are_named(checked.eeg) or len(set(sites)) < len(sites):
        raise ValueError(
            f"Caps are matched by their electrodes' names, but these are {', '.join(checked.eeg)}. "
            "Name each once with --channels, or channels= in read_recording."
        )
    length = find_task_length(checked.runs, settings)
    settings = dataclasses.replace(with_task_length(settings, length), step=STEP)
    timing = settings.timing(checked.runs[-1].sfreq, length.seconds if length else None)
    runs, _ = fit_front_end(checked, settings, timing)
    runs.add_cued(recordings, events, settings.end_marker)
    classes = classes_of(events)
    idle_time: IdleTime | None = IdleTime(runs, list(map(classes.index, settings.idle_classes)))
    try:
        windows, _ = collect_windows(runs, idle_time, lambda share: None, rough=True)
    except TooLittleIdleTime:
        idle_time, (windows, _) = None, collect_windows(runs, None, lambda share: None, rough=True)
    if len(np.unique(windows.labels)) < 2:
        raise ValueError(
            "Fewer than two classes have a clean trial. Check the markers and the electrodes, or "
            "leave this person out."
        )
    references = windows.references(rebias=True)
    vectors, labels = _trials_and_pauses(windows, references, len(classes))
    sample = _sample(runs, windows, idle_time) if sampled else None
    return Person(sites, vectors, labels, references, checked.level, sample)


def _trials_and_pauses(
    windows: TrainingWindows, references: Floats, n_classes: int
) -> tuple[Floats, Integers]:
    """A trial is scored by the mean of its windows, so the pool learns from such means."""

    def means(matrices: Floats, groups: Integers) -> Floats:
        places = np.unique(groups, return_inverse=True)[1]
        bands = map(geometry.tangent_space, matrices, references)
        return np.stack([class_means(vectors, places) for vectors in bands], axis=1)

    vectors = means(windows.cued, windows.trials)
    labels = windows.labels[np.unique(windows.trials, return_index=True)[1]]
    if not len(windows.idle.parts):
        return vectors, labels
    pauses = means(windows.idle.matrices, windows.idle.parts)
    return np.vstack([vectors, pauses]), np.append(labels, [n_classes] * len(pauses))


def _sample(runs: CalibrationRuns, windows: TrainingWindows, idle_time: IdleTime | None) -> Sample:
    """From the start of the last run that has trials."""
    run = [run for run in runs.cued if len(run.trials.cues)][-1]
    timing, references = runs.signal.timing, windows.references(rebias=True)
    stop = run.trials.cues[0] + _SAMPLE_SECONDS * timing.sfreq
    start = run.trials.cues[0] - _SAMPLE_SECONDS * timing.sfreq / 10
    stop = np.append(run.trials.cues[run.trials.cues > stop], run.length)[0]  # cuts no trial
    stop = min(stop, start + 1.25 * _SAMPLE_SECONDS * timing.sfreq)
    parts = []
    for batch in runs.scan(run):
        inside = (batch.ends > start) & (batch.ends <= stop)
        clean = batch.clean[inside]
        n = references.shape[1]
        vectors = np.zeros((len(clean), len(references), n * (n + 1) // 2), np.float32)
        if clean.any():
            matrices = regularized(batch.covariances[:, inside & batch.clean], 1e-10)
            bands = map(geometry.tangent_space, windows.moved_alike(matrices, run.day), references)
            vectors[clean] = np.stack(list(bands), axis=1)
        parts.append((vectors, clean, batch.ends[inside]))
        if len(batch.ends) and batch.ends[-1] > stop:
            break
    vectors, clean, ends = map(np.concatenate, zip(*parts, strict=True))
    cues, task_ends, labels = run.trials.where(run.trials.cues < stop)
    idle = idle_time.holds(run, ends) if idle_time else np.zeros(len(ends), bool)
    trials = TrialTimes(np.searchsorted(ends, cues), np.searchsorted(ends, task_ends), labels)
    return Sample(vectors, clean, idle, trials)
