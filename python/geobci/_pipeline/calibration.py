"""``calibrate``, as users call it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._data import EventNames, Recording, as_recordings, class_of_label
from .._support import PathLike, Progress, SettingsSource, ignore_progress, read_toml
from .calibration_steps import fit_model
from .model import Model
from .pooling import Pool, head_start_source
from .stages import resolve_settings


def calibrate(
    recordings: Recording | Iterable[Recording],
    events: EventNames | None = None,
    pipeline: str | None = None,
    *,
    baseline: Recording | Iterable[Recording] | None = None,
    settings: SettingsSource | None = None,
    progress: Progress | None = None,
    pool: Pool | PathLike | None = None,
    **options: Any,
) -> Model:
    """Trains a pipeline on cued trials, and tests it on trials that it has not seen.

    Times are in seconds and frequencies in Hz. docs/settings.md describes every option in full.

    Args:
        recordings: Oldest first. Those of one ``Recording.day`` are centred together.
        events: Marker to class, as in ``{"2": "left", "3": "right"}``, or just the markers.
        pipeline: ``"auto"`` (the default), ``"tangent"``, ``"fgmdm"``, ``"mdm"``, ``"csp"`` or
            ``"fbcsp"``.
        baseline: A resting recording for each day, in the days' order.
        settings: A TOML file or a dict of options, and perhaps of ``events`` and ``pipeline``.
        progress: Called with the name of a stage and the share of it that is done.
        pool: Other people to start from: a :class:`Pool`, its file, or ``"starter"``. The user's
            held-out trials decide its weight, which ``model.report["pool"]`` tells.
        options: Any of those below. They override ``settings``, which overrides the preset.

    Keyword Args:
        idle: Learn what doing nothing looks like, and send a command only for an effort. It
            names the resting class or classes, or is True to learn from the pauses alone.
        false_commands: With ``idle``, how many are accepted in an idle minute; 1 by default.
        trial_end: The marker that ends each task. With ``idle``, a well-known one is taken.
        interval: The time after a cue to train on: from 0.5 to ``trial_end``, or else to 3.5.
        rules: What makes a command: ``"intent"`` (the default with ``idle``), ``"dwell"`` (the
            default without), ``"accumulate"``, ``"thresholds"``, ``"switch"``. A list of them, or
            a dict from each to its settings, as in ``{"intent": {"repeat": 2}}``.
        no_command: Classes that send nothing.
        preset: A published system, ``"benaroch"`` or ``"hehenberger"``.
        channels: Those to decode. By default all but EOG and flat ones.
        days: Train on only so many of the latest days.
        highpass, notch, resample: Filters ahead of the bands; off but in ``"fbcsp"``.
        band, filter_order: ``(low, high)`` or a list of them, and the Butterworth order, 4.
        window, step: The EEG in each decision, 1, and the time between decisions, 0.125.
        estimator, trace_normalize: As for :func:`covariances`; ``"lwf"`` and False.
        rebias, prior, half_life: Whether to follow the EEG's drift (True), how many windows the
            calibration counts for (1), and how fast the past is forgotten (90).
        catch_up, stagger: Whether to start the reference anew after a jump in the EEG, and to move
            one band's reference a window; both True for ``"auto"``.
        balance: Resist a class that is more common in use than in calibration; False.
        retrain, max_examples: ``"supervised"`` or ``"unsupervised"`` learning in use, off by
            default, and the most examples that are kept for it, 2000. ``"auto"`` and
            ``"tangent"`` learn only under supervision, and CSP does not.
        csp_pairs, band_selection, laplacian: CSP's pairs of filters, 3; ``"free"`` or
            ``"constrained"`` to find the user's band; and the neighbours of C3 and C4 for that.
        gates: Against artifacts, written like ``rules``: ``"variance"`` (the default),
            ``"amplitude"``, ``"eog"``, ``"potato"``, ``"potato_field"``.
        repair, repair_limit: Whether to decode on without a failed electrode (True), and for
            what share of the channels at most (0.25).

    Returns:
        The model. ``model.report["held_out"]`` tells what to expect of it.

    Raises:
        ValueError: If an option is unknown or out of range, a marker is missing, a class has
            under three clean trials, the recordings do not match, ``idle`` finds no idle time,
            or the pool shares no class or under three channels with them.
        TypeError: If a recording is not a :class:`Recording`.

    Warns:
        DataWarning: If the model is not above chance, or something is left out or repaired.

    Examples:
        >>> classes = ["left", "right", "rest"]
        >>> run = geobci.SimulatedUser(classes).record(10)
        >>> model = calibrate(run, classes, idle="rest", false_commands=0.5)
        >>> model.report["held_out"]["above_chance"]
        True
    """
    chosen = read_toml(settings or {}) | options | ({"pipeline": pipeline} if pipeline else {})
    from_file = chosen.pop("events", None)
    pool_from_file: Any = chosen.pop("pool", None)
    pool = pool_from_file if pool is None else pool
    chosen.pop("udp", None)  # for the live loop, which can read the same file
    if events is None and from_file is None:
        raise ValueError(
            'Say which markers start which class, as in events={"2": "left", "3": "right"}.'
        )
    return fit_model(
        as_recordings(recordings),
        class_of_label(from_file if events is None else events),
        resolve_settings(chosen),
        None if baseline is None else as_recordings(baseline),
        progress or ignore_progress,
        pool=head_start_source(pool) if pool else None,
    )
