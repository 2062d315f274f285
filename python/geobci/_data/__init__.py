"""Recordings in memory, with their channels and events."""

from .channels import (
    are_named,
    default_names,
    electrode,
    find_channels,
    looks_like_eog,
    match_channels,
)
from .epochs import band_passed, whole_epochs
from .events import EventNames, canonical_label, class_of_label, classes_of, describe_labels
from .recording import (
    Recording,
    as_recordings,
    channel_levels,
    describe_unit,
    fingerprint_of,
    marked_samples,
    require_rate,
    typical_level,
    unbroken_stretches,
    unit_factor,
    unit_gain,
)
from .recording_lists import chained, choose, with_days
from .scalp import head_positions, positions, standard_montage, standard_names, unplaced
from .stream_names import CHANNELS, COMMANDS, INTENT, MARKERS, PROBABILITIES
from .trials import KNOWN_TRIAL_ENDS, TrialTimes, cues_of, marked_lengths, trial_times

__all__ = [
    "CHANNELS",
    "COMMANDS",
    "INTENT",
    "KNOWN_TRIAL_ENDS",
    "MARKERS",
    "PROBABILITIES",
    "EventNames",
    "Recording",
    "TrialTimes",
    "are_named",
    "as_recordings",
    "band_passed",
    "canonical_label",
    "chained",
    "channel_levels",
    "choose",
    "class_of_label",
    "classes_of",
    "cues_of",
    "default_names",
    "describe_labels",
    "describe_unit",
    "electrode",
    "find_channels",
    "fingerprint_of",
    "head_positions",
    "looks_like_eog",
    "marked_lengths",
    "marked_samples",
    "match_channels",
    "positions",
    "require_rate",
    "standard_montage",
    "standard_names",
    "trial_times",
    "typical_level",
    "unbroken_stretches",
    "unit_factor",
    "unit_gain",
    "unplaced",
    "whole_epochs",
    "with_days",
]
