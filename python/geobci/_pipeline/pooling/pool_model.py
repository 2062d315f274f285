"""A model from a pool alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._data import classes_of, find_channels
from ..._support import Arrays, Floats, Integers, limits, serial_blas
from ..fitting import Readout, likeliest_shares, symmetric_matrices
from ..model import Model
from ..model_parts import Source
from ..replay import judge_classes, judge_commands
from ..stages import (
    Detector,
    Settings,
    Timing,
    Variance,
    core_rules,
    resolve_settings,
    task_classes,
)
from .parts import FRONT_END, PoolParts, tell_lacking
from .sites import block
from .statistics import Statistics

#: Between people the mean differs more than between any two classes, so the first window
#: replaces the pool's.
_DEFAULTS = {"prior": 0}
_POOL_ADVICE = "These are people whom the pool left out. Add more people to it, or calibrate."


def why_not_uncalibrated(settings: Settings) -> str:
    """The first setting that needs the user's own recordings, or nothing."""
    needs = {
        f"The pipeline {settings.pipeline}": not settings.reads_tangents,
        "band_selection": bool(settings.band_selection),
        "balance": settings.balance,
        "rebias=False": not settings.rebias,
    } | {f"The {name} gate": name != "variance" for name in settings.gates}
    return next((name for name, needed in needs.items() if needed), "")


@serial_blas
def model_of(
    pool: PoolParts,
    channels: Sequence[str],
    sfreq: float,
    events: dict[str, str],
    chosen: Mapping[str, Any],
    task_seconds: float | None = None,
) -> Model:
    settings, classes = _settings_for(pool, chosen), classes_of(events)
    rows = _rows_for(pool, classes)
    wanted = list(channels)
    if settings.channels:
        wanted = [channels[i] for i in find_channels(settings.channels, channels, "The stream")]
    shared = pool.match(wanted)
    eeg, places = [wanted[i] for i in shared], list(shared.values())
    tell_lacking("channel", wanted, eeg, "which a calibration can add")

    timing = settings.timing(sfreq, task_seconds)
    window = timing.window // timing.decimation
    limits.require_signal_fits(sfreq, len(eeg), len(settings.band), window, len(classes))
    core_rules(settings.rules, settings.no_command, classes, timing)  # refuses names
    references = pool.references[block(places)]
    arrays = _front_end(settings, timing, eeg, references)

    ours, strangers = pool.statistics.restricted(places), pool.strangers.restricted(rows)
    readout, scores = _scaled(pool, ours, rows, strangers.scores, strangers.doing(rows, timing))
    gaps = ours.means[rows] - ours.means[rows].mean(axis=0)
    arrays |= readout._asdict() | {"repair.contrasts": symmetric_matrices(gaps)}
    exponentials = np.exp(scores - scores.max(axis=1, keepdims=True))
    outputs = [exponentials / exponentials.sum(axis=1, keepdims=True)]
    if settings.idle:
        tasks = [rows[k] for k in task_classes(settings, classes)]
        labels = np.where(strangers.idle, len(tasks), strangers.doing(tasks, timing))
        readout, scores = _scaled(pool, ours, [*tasks, len(pool.classes)], strangers.scores, labels)
        arrays = Detector.starting(*readout.against_last(), settings, references[:0]).among(arrays)
        outputs.append(scores[:, :-1] - scores[:, -1:])

    held_out = strangers.as_held_out(np.hstack(outputs), rows, timing)
    arrays |= held_out.latest_arrays(timing)
    arrays, commands = judge_commands(arrays, settings, classes, timing)
    report = {
        "trials": dict.fromkeys(classes, 0),
        "windows": 0,
        "dropped": {},
        "trial_end": None,
        "pool": pool.report(eeg, classes) | {"weight": 1.0},
        "held_out": judge_classes(held_out, timing, _POOL_ADVICE) | commands,
    }
    source = Source(
        sfreq, tuple(channels), tuple(eeg), (), pool.contents.level, events, task_seconds
    )
    return Model(settings, source, arrays, report)


def _settings_for(pool: PoolParts, chosen: Mapping[str, Any]) -> Settings:
    if needy := why_not_uncalibrated(resolve_settings(chosen)):
        raise ValueError(f"{needy} needs the user's own recordings. Leave it out, or calibrate.")
    fixed = pool.settings
    settings = resolve_settings(pool.contents.front_end | _DEFAULTS | {**chosen})
    for name in sorted(
        set(FRONT_END) - {"highpass", "notch", "resample"}
    ):  # those suit the amplifier
        if getattr(settings, name) != getattr(fixed, name):
            raise ValueError(
                f"The pool was built with {name}={getattr(fixed, name)}, and its models keep that. "
                "Leave it out, build another pool, or calibrate with this one."
            )
    if settings.idle and not pool.knows_idling:
        raise ValueError(
            "The pool's recordings held too little idle time to learn it from. Leave out idle, or "
            "build the pool with a rest class."
        )
    return settings


def _rows_for(pool: PoolParts, classes: Sequence[str]) -> list[int]:
    rows = pool.rows_of(classes)
    if lacking := [name for name, row in zip(classes, rows, strict=True) if row is None]:
        raise ValueError(
            f"The pool lacks {', '.join(lacking)}. It holds {', '.join(pool.classes)}. Map the "
            "markers to those, or calibrate with the pool to learn the others."
        )
    return [row for row in rows if row is not None]


def _front_end(settings: Settings, timing: Timing, eeg: list[str], references: Floats) -> Arrays:
    signal = settings.signal(timing, eeg)
    arrays = {"prefilter": signal.prefilter, "bands": signal.bands}
    arrays |= {"references": references, "alignment.target": references}
    if isinstance(gate := settings.gates.get("variance"), Variance):
        # Only a start: the gate takes on the user's own levels within seconds.
        started = gate.assume(signal, references.sum(axis=0).diagonal())
        arrays |= {f"gate.variance.{key}": array for key, array in started.items()}
    return arrays


def _scaled(
    pool: PoolParts, ours: Statistics, rows: list[int], scores: Floats, labels: Integers
) -> tuple[Readout, Floats]:
    """The readout of some rows for the user's cap, and the strangers' scores, both as log-odds.

    The strangers wore the whole cap. For their scores to stand for this one's, it is given the
    same spread, and the same mean for idling if that is among the rows.
    """
    whole, part = (
        Readout(*(array[rows] for array in each.readout())) for each in (pool.statistics, ours)
    )
    gain = pool.statistics.spread(whole.weights) / (ours.spread(part.weights) + 1e-300)
    weights, bias = gain * part.weights, gain * part.bias
    if len(pool.classes) in rows:
        bias = (
            whole.scores(pool.statistics.means[-1, :, None])[0] - weights @ ours.means[-1].ravel()
        )
    known = labels >= 0
    if not known.any():
        raise ValueError(
            "None of the people whom the pool held out did these tasks, so its scores have no "
            "scale. Calibrate with the pool instead."
        )
    theirs = scores[:, rows] - scores[:, rows].mean(axis=1, keepdims=True)
    (scale,) = likeliest_shares(theirs[None, known], labels[known], len(pool.strangers.trials.cues))
    return Readout(scale * weights, scale * bias), scale * theirs
