"""Which runs a calibration uses, and reading them."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from ..._data import Recording, canonical_label, chained, choose
from ..._readers import read_recordings
from .folder import CUED, DayFolder, UserFolder
from .settings import CROSS

Runs = list[tuple[DayFolder, Path]]


def usable_runs(folder: UserFolder, earlier_days: int) -> Runs:
    """Those that are kept and have all of today's tasks, oldest first."""
    tasks = set(folder.today.log["tasks"])
    earlier = list(filter(None, (_usable(day, tasks) for day in folder.earlier)))
    runs = [run for day in earlier[max(0, len(earlier) - earlier_days) :] for run in day]
    return runs + _usable(folder.today, tasks)


def baselines_for(runs: Runs) -> Runs:
    """One for each of their days, or none if a day has none."""
    days = dict.fromkeys(day for day, _ in runs)
    rests = [(day, rest) for day in days if (rest := day.baseline())]
    return rests if len(rests) == len(days) else []


def read_runs(runs: Runs, tasks: Collection[str]) -> Sequence[Recording]:
    """Trials of other tasks are cut out, since they would be learned as idling."""
    files = read_recordings([file for _, file in runs], days=[day.name for day, _ in runs])
    entries = [(day, day.run_of(file)) for day, file in runs]
    others = [run.get("trials") and set(day.tasks_of(run)) - set(tasks) for day, run in entries]
    return chained(
        [[_without(files[i], cut)] if cut else choose(files, [i]) for i, cut in enumerate(others)]
    )


def _usable(day: DayFolder, tasks: set[str]) -> Runs:
    return [
        (day, file)
        for file in day.kept(*CUED)
        if (run := day.run_of(file)).get("trials") and tasks <= set(day.tasks_of(run))
    ]


def _without(recording: Recording, tasks: set[str]) -> Recording:
    """Each of their trials goes, from its cue to the next trial's cross."""
    labels, length = set(map(canonical_label, tasks)), len(recording.data)
    crosses = np.array([at for at, label in recording.events if label == CROSS] + [length + 1])
    kept = np.ones(length + 1, bool)  # an event may lie at the very end
    for cue, label in recording.events:
        if label in labels:
            kept[cue : crosses[crosses > cue][0]] = False
    places = np.cumsum(kept) - kept
    return Recording(
        recording.data[kept[:-1]],
        recording.sfreq,
        recording.channels,
        [(int(places[at]), label) for at, label in recording.events if kept[at]],
        eog=recording.eog,
        gaps=[*places[recording.gaps], *places[~kept]],
        day=recording.day,
        name=recording.name,
    )
