"""The steps from labelled recordings to a model, in their order."""

import contextlib
import dataclasses
import functools
from collections.abc import Mapping, Sequence

import numpy as np

from .._data import Recording, classes_of
from .._support import Arrays, Progress, ignore_progress, limits, notice, serial_blas
from .fitting import CLASSIFIERS, HeadStartSource, fit_intent, fit_repair, fit_with_pool
from .model import Model
from .model_parts import Source
from .record import (
    LEAST_TRIALS,
    Record,
    check_input,
    choose_band,
    find_task_length,
    laplacian_spectra,
    record_runs,
    rough_means,
    with_task_length,
)
from .replay import HeldOut, judge_classes, judge_commands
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
    pool: HeadStartSource | None = None,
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
    _require_trials({name: int(np.sum(cued == k)) for k, name in enumerate(classes)})
    if settings.band_selection:
        spectra = laplacian_spectra(recordings, checked, settings)
        settings = dataclasses.replace(
            settings, band=(choose_band(*spectra, settings.band_selection),)
        )

    head_start = pool(source.eeg, classes, settings) if pool else None

    filtering = functools.partial(progress, "Filtering")
    record = record_runs(recordings, baselines, checked, events, settings, timing, filtering)
    report = record.report | {
        "trials": _count_trials(record, classes),
        "cued_trials": len(cued),
        "recordings": [run.fingerprint for run in checked.runs if len(run.cues)],
        "trial_end": length._asdict() if length else None,
    }

    progress("Fitting", 0)
    if head_start:
        fits = [fit_with_pool(record, settings, timing, head_start.classes)]
        report["pool"] = head_start.report | {"weight": fits[0].pool_weight}
    else:
        fits = [CLASSIFIERS[settings.pipeline].fit(record, settings, timing)]
    if settings.idle:
        fits.append(fit_intent(record, tasks, settings, head_start.intent if head_start else None))
    arrays = record.arrays | {name: a for fit in fits for name, a in fit.arrays.items()}
    if baselines is None:
        arrays |= _baseline_target(record, arrays)
    arrays |= fit_repair(record, arrays)
    progress("Fitting", 1)

    if verdict or settings.idle:
        progress("Testing", 0)
        flags = record.ends, ~record.clean, record.idle, record.in_baseline
        table = np.column_stack([*flags, *(fit.held_out(record) for fit in fits)])
        held_out = HeldOut(table, record.trials, len(classes))
        arrays |= held_out.latest_arrays(timing)
        arrays, commands = judge_commands(arrays, settings, classes, timing)
        if verdict:
            days = [run.day for run in checked.runs for _ in run.cues]
            report["held_out"] = judge_classes(held_out, timing, days=days) | commands
        progress("Testing", 1)
    return Model(settings, source, arrays, report)


def _require_feasible(
    settings: Settings, source: Source, timing: Timing, classes: Sequence[str]
) -> None:
    """So that these are refused before the work."""
    channels, window = len(source.eeg + source.eog), timing.window // timing.decimation
    limits.require_signal_fits(timing.sfreq, channels, len(settings.band), window, len(classes))
    core_rules(settings.rules, settings.no_command, classes, timing)


def _require_trials(counts: Mapping[str, int], which: str = "", cause: str = "") -> None:
    for name, count in counts.items():
        if count < LEAST_TRIALS:
            raise ValueError(
                f"The class {name!r} has too few trials: {count}{which}, and at least "
                f"{LEAST_TRIALS} are needed. Record more, or leave it out of events."
                + (cause and f" {cause}")
            )


def _count_trials(record: Record, classes: Sequence[str]) -> dict[str, int]:
    report, cued = record.report, record.cued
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
    counts = {name: len(np.unique(cued.groups[cued.labels == k])) for k, name in enumerate(classes)}
    _require_trials(counts, " with a clean window inside the recording", verdict if dropped else "")
    return counts


def _baseline_target(record: Record, arrays: Arrays) -> Arrays:
    """With no baseline in training, a later day's baseline stands in for the calibration's mean."""
    if "references" in arrays:
        return {"alignment.target": arrays["references"]}
    latest = record.streamed & (record.days == record.days[record.streamed].max())
    with contextlib.suppress(ValueError):  # CSP copes with singular windows, but they have no mean
        return {"alignment.target": rough_means(record.matrices, np.flatnonzero(latest))}
    return {}
