"""One person's recordings, reduced to what a pool takes from them."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._data import Recording, TrialTimes, are_named, classes_of
from ..._support import Floats, Integers, collected_notices, serial_blas
from ..record import (
    Examples,
    Record,
    RunSummary,
    check_input,
    find_task_length,
    record_runs,
    with_task_length,
)
from ..stages import Settings
from .sites import site

STEP = 0.25  # seconds between windows; nearer ones tell a pool nothing new
_SAMPLE_SECONDS = 120


class Sample(NamedTuple):
    """Consecutive windows of each band, to test the others on. The trials' times count windows."""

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
    record = record_runs(recordings, None, checked, events, settings, timing, lambda share: None)
    if len(np.unique(record.cued.labels)) < 2:
        raise ValueError(
            "Fewer than two classes have a clean trial. Check the markers and the electrodes, or "
            "leave this person out."
        )
    # A trial is scored by the mean of its windows, so the pool learns from such means.
    groups = zip(record.cued, record.idling(len(classes_of(events))), strict=True)
    vectors, labels = record.group_means(Examples(*map(np.concatenate, groups)))
    sample = _sample(record, checked.runs, timing.sfreq) if sampled else None
    return Person(sites, vectors, labels, record.references, checked.level, sample)


def _sample(record: Record, runs: Sequence[RunSummary], sfreq: float) -> Sample:
    """From the start of the last run that has trials."""
    last = max(i for i, run in enumerate(runs) if len(run.cues))
    begin = sum(run.length for run in runs[:last])
    trials, length = record.trials.where(record.trials.cues >= begin), _SAMPLE_SECONDS * sfreq
    start, end = max(begin, trials.cues[0] - length / 10), begin + runs[last].length
    stop = np.append(trials.cues[trials.cues > trials.cues[0] + length], end)[0]  # cuts no trial
    stop = min(stop, start + 1.25 * length)
    inside = (record.ends > start) & (record.ends <= stop)
    ends, (cues, task_ends, labels) = record.ends[inside], trials.where(trials.cues < stop)
    times = TrialTimes(np.searchsorted(ends, cues), np.searchsorted(ends, task_ends), labels)
    return Sample(record.tangents[:, inside], record.clean[inside], record.idle[inside], times)
