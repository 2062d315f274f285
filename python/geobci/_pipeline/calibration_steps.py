"""The steps from labelled recordings to a model, in their order."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._data import Recording, classes_of
from .._support import Arrays, Progress, ignore_progress, limits, notice, serial_blas
from .fitting import (
    CLASSIFIERS,
    LEAST_TRIALS,
    CalibrationRuns,
    HeldOutPass,
    IdleTime,
    PriorSource,
    TrainingWindows,
    check_input,
    choose_band,
    collect_windows,
    find_task_length,
    fit_front_end,
    fit_intent,
    fit_repair,
    fit_tangent,
    judge_classes,
    judge_commands,
    laplacian_spectra,
    part_folds,
    rough_means,
    scanning_timing,
    with_task_length,
)
from .model import Model
from .model_parts import Source
from .stages import Settings, Timing, core_rules, task_classes

_MOST_DROPPED = 0.8
_NOTABLE_DROPPED = 0.25


@serial_blas
def fit_model(
    recordings: Sequence[Recording],
    events: dict[str, str],
    settings: Settings,
    baselines: Sequence[Recording] | None = None,
    progress: Progress = ignore_progress,
    verdict: bool = True,
    pool: PriorSource | None = None,
) -> Model:
    """Callers that score the model themselves can do without the ``verdict``."""
    classes = classes_of(events)
    limits.require_within(
        "The number of classes", len(classes), limits.CLASSES, "Name fewer in events."
    )
    tasks = task_classes(settings, classes)
    if pool and not settings.reads_tangents:
        raise ValueError(f"A pool needs the pipeline auto or tangent, not {settings.pipeline}.")
    checked = check_input(recordings, events, settings, lambda share: progress("Reading", share))
    length = find_task_length(checked.runs, settings)
    settings = with_task_length(settings, length)
    source = Source(
        checked.runs[-1].sfreq,
        tuple(checked.montage),
        tuple(checked.eeg),
        tuple(checked.eog),
        checked.level,
        events,
        length.seconds if length and settings.end_marker else None,
    )
    timing = settings.timing(source.sfreq, source.task_seconds)
    _require_feasible(settings, source, timing, classes)
    cued = np.concatenate([run.labels for run in checked.runs])
    _require_trials({name: int(np.sum(cued == k)) for k, name in enumerate(classes)}, "")
    if settings.band_selection:
        spectra = laplacian_spectra(recordings, checked, settings)
        settings = dataclasses.replace(
            settings, band=(choose_band(*spectra, settings.band_selection),)
        )

    prior = pool(source.eeg, classes, settings) if pool else None

    scanning = scanning_timing(timing, settings, len(source.eeg), len(cued))
    runs, arrays = fit_front_end(checked, settings, scanning)
    runs.add_cued(recordings, events, settings.end_marker)
    if baselines is not None:
        runs.add_baselines(baselines)
    idle_classes = [k for k in range(len(classes)) if k not in tasks]
    idle_time = IdleTime(runs, idle_classes) if settings.idle else None
    rough = settings.reads_tangents  # the papers' pipelines keep to their definitions
    windows, report = collect_windows(
        runs, idle_time, lambda share: progress("Filtering", share), rough
    )
    report["trials"] = _count_trials(windows, classes, report)
    report["trial_end"] = length._asdict() if length else None

    progress("Fitting", 0)
    if runs.baselines:
        arrays |= _align_days(windows, runs)
    if prior:
        fits = [fit_tangent(windows, settings, timing, prior.classes)]
        report["pool"] = prior.report | {"weight": fits[0].pool_weight}
    else:
        fits = [CLASSIFIERS[settings.pipeline].fit(windows, settings, timing)]
    folds = part_folds(windows.trials, windows.folds, runs.n_trials)
    if settings.idle:
        fits.append(fit_intent(windows, folds, tasks, settings, prior.intent if prior else None))
    for fit in fits:
        arrays |= fit.arrays
    if not runs.baselines:
        arrays |= _baseline_target(windows, arrays)
    arrays |= fit_repair(windows, arrays)
    progress("Fitting", 1)

    if verdict or settings.idle:
        held_out_pass = HeldOutPass(runs, windows, folds, fits, settings.rebias)
        held_out = held_out_pass.play(idle_time, lambda share: progress("Testing", share))
        arrays |= held_out.latest_arrays(timing)
        arrays, commands = judge_commands(arrays, settings, classes, timing)
        if verdict:
            days = [runs.days[run.day] for run in runs.cued for _ in run.trials.cues]
            report["held_out"] = judge_classes(held_out, timing, days=days) | commands
    return Model(settings, source, arrays, report)


def _require_feasible(
    settings: Settings, source: Source, timing: Timing, classes: Sequence[str]
) -> None:
    """So that these are refused before the work."""
    channels, window = len(source.eeg + source.eog), timing.window // timing.decimation
    limits.require_signal_fits(timing.sfreq, channels, len(settings.band), window, len(classes))
    core_rules(settings.rules, settings.no_command, classes, timing)


def _require_trials(counts: Mapping[str, int], why: str) -> None:
    for name, count in counts.items():
        if count < LEAST_TRIALS:
            raise ValueError(
                f"The class {name!r} has too few trials: {count}{why}, and at least {LEAST_TRIALS} "
                "are needed. Record more, or leave it out of events."
            )


def _count_trials(
    windows: TrainingWindows, classes: Sequence[str], report: Mapping[str, Any]
) -> dict[str, int]:
    cause, dropped = max(report["dropped"].items(), key=lambda item: item[1])
    share = dropped / max(1, report["windows"])
    culprit = (
        "Flat channels or NaN spoil" if cause == "flat or NaN" else f"The {cause} gate rejects"
    )
    verdict = f"{culprit} {share:.0%} of the calibration's windows."
    if share > _MOST_DROPPED:
        raise ValueError(
            f"{verdict} Check the electrodes and the unit, loosen the gate, or choose others with "
            "gates=."
        )
    if share > _NOTABLE_DROPPED:
        notice(f"{verdict} The model rests on the others.")
    counts = {
        name: len(np.unique(windows.trials[windows.labels == k])) for k, name in enumerate(classes)
    }
    _require_trials(counts, " with a clean window inside the recording")
    return counts


def _align_days(windows: TrainingWindows, runs: CalibrationRuns) -> Arrays:
    """Takes each day's baseline to the identity (Benaroch et al. 2021, eq. 11)."""
    signal = runs.signal
    identity = np.tile(np.eye(len(signal.eeg)), (len(signal.bands), 1, 1))
    for baseline in runs.baselines:
        means = runs.resting_means(baseline)
        windows.move_day(baseline.day, means, identity)
    return {"alignment.target": identity, "alignment.baseline": means}


def _baseline_target(windows: TrainingWindows, arrays: Arrays) -> Arrays:
    """With no baseline in training, a later day's baseline stands in for the calibration's mean."""
    if "references" in arrays:
        return {"alignment.target": arrays["references"]}
    latest = np.flatnonzero(windows.stream_days == windows.stream_days.max())
    with contextlib.suppress(ValueError):  # CSP copes with singular windows, but they have no mean
        return {"alignment.target": rough_means(windows.stream, latest)}
    return {}
