"""The passes over a user's recordings, which keep only what the report needs of each run."""

import contextlib
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._data import EventNames, Recording, choose, class_of_label, classes_of, describe_labels
from ...._pipeline import (
    LEAST_TRIALS,
    CheckedInput,
    CommandCounts,
    Model,
    RunSummary,
    Settings,
    TooLittleIdleTime,
    check_input,
    fit_model,
    resolve_settings,
)
from ...._support import Integers, Progress, collected_notices, notice
from ..._common import Trials, cut_trials, inside_field, potato_views
from .class_differences import PowerInTime
from .live_scores import LiveScores
from .run_scores import Scorer
from .signal_health import SignalHealth, check_signal, fit_watcher

REJECTIONS = ("amplitude", "potato-field")
_LEAST_IN_A_RUN = 2  # of each class, for it to have a dispersion


@dataclass
class ReportInput:
    recordings: Sequence[Recording]
    checked: CheckedInput
    runs: list[RunSummary]  # those with every class, by day
    events: dict[str, str]
    settings: Settings

    @property
    def classes(self) -> list[str]:
        return classes_of(self.events)

    @property
    def bands(self) -> dict[str, tuple[float, float]]:
        return {f"{low:g}-{high:g} Hz": (low, high) for low, high in self.settings.band}

    @property
    def days(self) -> list[str]:
        return list(dict.fromkeys(map(day_of, self.runs)))


@dataclass
class MeasuredRun:
    name: str
    day: str
    training: bool
    trials: Trials
    sound: bool  # enough clean trials of each class
    confusions: Integers  # (bands, cued, decoded); zero in a training run
    commands: CommandCounts  # of the first band's decoder
    live: LiveScores
    signal: SignalHealth


@dataclass
class Measurements:
    inputs: ReportInput
    runs: list[MeasuredRun]
    power: dict[str, PowerInTime]  # by day
    classifier: str  # in words


def day_of(run: RunSummary) -> str:
    return run.day or "undated"


def are_dates(days: Sequence[str]) -> bool:
    return all(re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])-[0-3]\d", day) for day in days)


def check_report_input(
    recordings: Sequence[Recording],
    events: EventNames,
    bands: Sequence[tuple[float, float]],
    interval: tuple[float, float],
    progress: Progress,
) -> ReportInput:
    if not events:
        present = Counter(label for _, label in recordings[0].events)
        raise ValueError(
            "Say which markers start which class, as in --events 1=rest,2=left. The first "
            f"recording has: {describe_labels(present)}."
        )
    names = class_of_label(events)
    chosen = {"pipeline": "tangent", "band": list(dict.fromkeys(map(tuple, bands)))}
    settings = resolve_settings(chosen | {"interval": interval})
    checked = check_input(recordings, names, settings, lambda share: progress("Reading", share))
    inputs = ReportInput(recordings, checked, [], names, settings)
    for run in checked.runs:
        if lacking := _lacking(run.labels, inputs.classes, _LEAST_IN_A_RUN):
            notice(f"Left out {_title(run)}, which has too few trials of {lacking}.")
        else:
            inputs.runs.append(run)
    if not inputs.runs:
        raise ValueError(
            f"No run has {_LEAST_IN_A_RUN} trials of every class. Name fewer classes in events."
        )
    if undated := [run.name for run in inputs.runs if not run.day]:
        notice(f"{undated[0]} has no date, so it counts as the day 'undated'. Set --days.")
    order = sorted(inputs.days) if are_dates(inputs.days) else inputs.days
    inputs.runs.sort(key=lambda run: order.index(day_of(run)))
    return inputs


def measure(
    inputs: ReportInput,
    model: Model | None,
    pipeline: str,
    training_runs: int | None,
    rejection: str,
    live: Callable[[int, Recording], LiveScores],
    progress: Progress,
) -> Measurements:
    if model and model.classes != inputs.classes:
        raise ValueError(
            f"The model's classes are {', '.join(model.classes)}. Name the same in events, in "
            "that order, or leave events out."
        )
    count = _count_training_runs(inputs, training_runs)
    scorers = _scorers(inputs, inputs.runs[:count], model, pipeline, progress)
    training_set = choose(inputs.recordings, [run.index for run in inputs.runs[:count]])
    watcher = fit_watcher(training_set, inputs.runs, inputs.events, inputs.settings)
    classes, interval, bands = inputs.classes, inputs.settings.interval, inputs.settings.band
    power = {day: PowerInTime(inputs.checked, len(classes), interval) for day in inputs.days}
    measured = []
    for done, (run, trials) in enumerate(_clean_trials(inputs, rejection), 1):
        recording, training = inputs.recordings[run.index], done <= count
        power[day_of(run)].add(recording, run, trials)
        if lacking := _lacking(trials.labels, classes, _LEAST_IN_A_RUN):
            notice(f"{_title(run)} has too few clean trials of {lacking} to measure its patterns.")
        confusions = np.zeros((len(bands), len(classes), len(classes)), int)
        tallies = [
            scorer.score(recording, f"{_title(run)} at {band}" if len(bands) > 1 else _title(run))
            for scorer, band in zip([] if training else scorers, inputs.bands, strict=False)
        ]
        for i, tally in enumerate(tallies):
            confusions[i] = tally.confusion
        commands = tallies[0].commands if tallies else CommandCounts()
        with collected_notices():  # the other passes give them
            signal = check_signal(watcher, recording, _title(run)) if watcher else SignalHealth()
        if tallies:
            signal.include(scorers[0].log, len(recording.data))
        scores = confusions, commands, live(run.index, recording), signal
        measured.append(MeasuredRun(run.name, day_of(run), training, trials, not lacking, *scores))
        progress("Measuring", done / len(inputs.runs))
    if not any(run.sound for run in measured):
        raise ValueError(
            "No run has enough trials that are whole and free of artifacts. Check the electrodes, "
            "and that the interval fits inside the recordings."
        )
    first = "the first run" if count == 1 else f"the first {count} runs"
    classifier = f"each band has its own {pipeline} decoder, calibrated on {first}"
    if model:
        classifier += f", except that the model you gave stands for {next(iter(inputs.bands))}"
    return Measurements(inputs, measured, power, classifier)


def _title(run: RunSummary) -> str:
    return f"{run.name} ({run.day})" if run.day else run.name


def _lacking(labels: Integers, classes: Sequence[str], least: int) -> str:
    counts = np.bincount(labels, minlength=len(classes))
    return ", ".join(name for name, count in zip(classes, counts, strict=True) if count < least)


def _clean_trials(inputs: ReportInput, rejection: str) -> Iterator[tuple[RunSummary, Trials]]:
    """Each day has its own potato field, since a cap put on anew would widen a common one."""
    bands, interval = inputs.settings.band, inputs.settings.interval
    for _, runs in itertools.groupby(inputs.runs, day_of):
        waiting, views = [], []
        for run in runs:
            recording = inputs.recordings[run.index]
            trials = cut_trials(recording, run, inputs.checked, bands, interval)
            if rejection == "amplitude":
                yield run, trials
                continue
            waiting.append((run, trials))
            samples = trials.cues[:, None] + np.arange(*(round(s * run.sfreq) for s in interval))
            if len(samples):
                epochs = inputs.checked.eeg_of(recording, run)[samples].swapaxes(1, 2)
                views.append(potato_views(epochs, run.sfreq))
        potatoes = [np.concatenate(potato) for potato in zip(*views, strict=True)]
        inside = inside_field(potatoes) if potatoes else np.empty(0, bool)
        for run, trials in waiting:
            kept, inside = np.split(inside, [len(trials.cues)])
            yield run, trials.where(kept)


def _count_training_runs(inputs: ReportInput, asked: int | None) -> int:
    runs = inputs.runs
    if asked is not None:
        if not 1 <= asked <= len(runs):
            raise ValueError(f"The training runs must number from 1 to {len(runs)}, not {asked}.")
        return asked
    first_day = [run for run in runs if run.day == runs[0].day]
    # Counting a calibration that followed feedback would leave that feedback unscored.
    count = len(list(itertools.takewhile(lambda r: r.name.startswith("calibration-"), first_day)))
    count = max(1, min(count or min(2, len(first_day)), len(runs) - 1))
    while count < len(runs) and _lacking(
        np.concatenate([run.labels for run in runs[:count]]), inputs.classes, LEAST_TRIALS
    ):
        count += 1
    return count


def _scorers(
    inputs: ReportInput,
    training: list[RunSummary],
    model: Model | None,
    pipeline: str,
    progress: Progress,
) -> list[Scorer]:
    if len(training) == len(inputs.runs):
        return []
    runs, bands = choose(inputs.recordings, [run.index for run in training]), inputs.settings.band
    models = [model] if model else []
    for band in bands[len(models) :]:
        progress("Fitting", len(models) / len(bands))
        chosen = {
            "band": band,
            "interval": inputs.settings.interval,
            "channels": inputs.checked.eeg,
        }
        models.append(_fit(runs, inputs, chosen | {"pipeline": pipeline}, commands=not models))
    progress("Fitting", 1)
    return [Scorer(band_model) for band_model in models]


def _fit(
    runs: Sequence[Recording], inputs: ReportInput, chosen: dict[str, Any], commands: bool
) -> Model:
    """A decoder whose ``commands`` are reported learns idling, if the pauses are long enough."""
    rest = [name for name in inputs.classes if name == "rest"]
    if commands:
        with contextlib.suppress(TooLittleIdleTime):
            settings = resolve_settings(chosen | {"idle": rest or True})
            return fit_model(runs, inputs.events, settings, verdict=False)
    settings = resolve_settings(chosen | {"no_command": rest})
    return fit_model(runs, inputs.events, settings, verdict=False)
