"""How long the calibration's tasks lasted, if its markers tell."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._data import KNOWN_TRIAL_ENDS, describe_labels, marked_lengths
from ..stages import Settings
from .input_checks import RunSummary


class TaskLength(NamedTuple):
    """The marker that ends the tasks, and the median time from a cue to it."""

    marker: str
    seconds: float


def find_task_length(runs: Sequence[RunSummary], settings: Settings) -> TaskLength | None:
    """By the marker that is named, or else by a known one that ends most trials."""
    for marker in [settings.end_marker] if settings.end_marker else KNOWN_TRIAL_ENDS:
        lengths = np.concatenate([marked_lengths(run.events, run.cues, marker) for run in runs])
        if 2 * np.count_nonzero(lengths) >= max(1, len(lengths)):
            return TaskLength(marker, float(np.median(lengths[lengths > 0])) / runs[-1].sfreq)
    if settings.end_marker:
        present = Counter(label for run in runs for _, label in run.events)
        raise ValueError(
            f"trial_end is {settings.end_marker}, but most cues are not followed by that marker "
            f"before the next. The events present are: {describe_labels(present)}. Name the "
            "marker that ends each task with --trial-end, or leave that out."
        )
    return None


def with_task_length(settings: Settings, length: TaskLength | None) -> Settings:
    """A known marker is taken unasked only with ``idle``, so that other models stay as they are."""
    if length is None or not (
        settings.end_marker or (settings.idle and settings.trial_end is None)
    ):
        return settings
    begin, end = settings.interval
    if length.seconds < begin + settings.window + settings.step:
        if not settings.end_marker:
            return settings
        raise ValueError(
            f"The marker {length.marker} comes {length.seconds:.2g} s after the cue, which leaves "
            f"no window of {settings.window:g} s from {begin:g} s on. Name another with trial_end."
        )
    interval = (begin, length.seconds if settings.default_interval else end)
    return dataclasses.replace(settings, trial_end=length.marker, interval=interval)
