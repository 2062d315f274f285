"""From a file's channels to a recording, as the user's options have it."""

from collections.abc import Collection, Sequence

import numpy as np

from ..._data import Recording
from ..._support import TEXT_COLUMNS, Samples, notice, require_within
from .marker_sources import MarkerSource, choose_events, trigger_source
from .montage import Montage, describe_montage, notice_left_out, require_eeg, some_of
from .options import ReadOptions
from .rate_and_losses import counter_losses, merged, report_losses
from .triggers import holds_pulses
from .units import notice_wrong_unit

#: The first samples, which tell a counter from EEG.
FIRST_SAMPLES = 2000


def montage_of(
    width: int,
    labels: Sequence[str],
    types: Sequence[str],
    units: Sequence[str],
    options: ReadOptions,
    counters: Collection[int] = (),
) -> Montage:
    """A channel that the user names as markers is a trigger, whatever the file says."""
    wanted = {name.casefold() for name in options.markers}
    kinds = [*types, *[""] * width][:width]
    for i, label in enumerate(describe_montage(width, labels).labels if wanted or counters else ()):
        if label.casefold() in wanted or i in counters:
            kinds[i] = "trigger" if label.casefold() in wanted else "counter"
    return describe_montage(width, labels, kinds, units, options.unit, options.channels)


def counters_among(montage: Montage, first: Samples, name: str) -> list[int]:
    """The columns that were taken for EEG, and rise by even steps. ``first`` has all columns."""
    steps = np.diff(first[:, montage.columns].astype(float), axis=0)
    if len(steps) < 50:
        return []
    usual = np.median(steps, axis=0)
    counts = (np.abs(steps - usual) < usual / 4).mean(axis=0) > 0.9
    counters = [] if counts.all() else np.array(montage.columns)[counts].tolist()
    for i in counters:
        notice(f"In {name}, {montage.labels[i]} is taken for a counter, and is not decoded.")
    return counters


def as_recording(
    name: str,
    microvolts: Samples,
    sfreq: float | None,
    labels: Sequence[str],
    sources: Sequence[MarkerSource],
    options: ReadOptions,
    gaps: Sequence[int] = (),
    day: str | None = None,
) -> Recording:
    if not (sfreq := sfreq or options.sfreq):
        raise ValueError(
            f"{name} does not tell its sampling rate. Give it with --sfreq, or sfreq= in Python."
        )
    width = microvolts.shape[1]
    require_within(f"{name}: the number of channels", width, TEXT_COLUMNS, "Save fewer.")
    # Without names, only its values can show a column to be a trigger.
    pulsed = [] if labels else [holds_pulses(column) for column in microvolts.T]
    types = ["trigger" if each else "" for each in pulsed]
    montage = montage_of(width, labels, types, (), options)
    if counters := counters_among(montage, microvolts[:FIRST_SAMPLES], name):
        montage = montage_of(width, labels, types, (), options, counters)
    require_eeg(montage, name)
    triggers = [trigger_source(montage.labels[i], microvolts[:, i]) for i in montage.triggers]
    if any(pulsed):
        notice(f"In {name}, {some_of([each.name for each in triggers])} is taken for markers.")
    events = choose_events([*sources, *triggers], options.markers, name)
    losses = merged(counter_losses(microvolts[:, i].astype(float)) or {} for i in montage.counters)
    report_losses(name, losses := {at: losses[at] for at in losses if at not in gaps}, sfreq)
    data = np.ascontiguousarray(montage.extract(microvolts))
    if not options.channels:
        notice_left_out(name, montage.left_out)
    if options.unit is None:
        notice_wrong_unit(data, name)
    return Recording(
        data,
        sfreq,
        montage.names,
        events,
        eog=montage.eog,
        gaps=[*gaps, *losses],
        day=day,
        name=name,
    )
