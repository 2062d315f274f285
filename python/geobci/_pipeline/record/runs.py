"""A calibration's runs. They keep no samples, so that only one recording is in memory at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..._data import Recording, TrialTimes, channel_levels, require_rate, trial_times, unit_gain
from ..._support import plural
from ..stages import Signal
from .input_checks import CheckedInput


@dataclass(frozen=True)
class Run:
    """Of cued trials, or a baseline, which has none. Days count from 0."""

    source: Sequence[Recording]
    index: int
    name: str
    day: int
    length: int
    columns: list[int]
    gain: float
    trials: TrialTimes


def cued_runs(
    recordings: Sequence[Recording],
    checked: CheckedInput,
    signal: Signal,
    events: Mapping[str, str],
    end_marker: str | None,
) -> list[Run]:
    return [
        Run(
            recordings,
            run.index,
            run.name,
            checked.used_days.index(run.day),
            run.length,
            checked.columns(signal.channels, run.channels, run.name),
            run.gain,
            trial_times(run.events, events, end_marker, signal.timing.task),
        )
        for run in checked.runs
    ]


def baseline_runs(
    baselines: Sequence[Recording], checked: CheckedInput, signal: Signal
) -> list[Run]:
    """From one for each day, counting the days that are too old to be used."""
    if len(baselines) != checked.days:
        raise ValueError(
            f"There are {len(baselines)} baselines for {checked.days} "
            f"{plural('day', checked.days)} of recordings. Give one for each day, and tell the "
            "days apart with --days, or Recording.day in Python."
        )
    runs, no_trials = [], trial_times([], {}, None, 0)
    for day, index in enumerate(range(checked.days - len(checked.used_days), checked.days)):
        rest = baselines[index]
        name = f"The baseline {rest.name}".strip()
        require_rate(rest.sfreq, signal.timing.sfreq, name)
        columns = checked.columns(signal.channels, rest.channels, name)
        gain = unit_gain(channel_levels(rest.data)[columns], checked.level, name)
        runs.append(Run(baselines, index, name, day, len(rest.data), columns, gain, no_trials))
    return runs
