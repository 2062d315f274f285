"""Electrodes for MNE's scalp maps."""

from collections.abc import Sequence
from typing import Any

from ..._data import positions, standard_montage, standard_names, unplaced
from ..._support import import_extra

__all__ = ["positions", "scalp_info", "unplaced"]


def scalp_info(channels: Sequence[str]) -> Any:
    """What MNE's scalp maps take."""
    info = import_extra("mne", "A scalp map").create_info(standard_names(channels), 1.0, "eeg")
    return info.set_montage(standard_montage())
