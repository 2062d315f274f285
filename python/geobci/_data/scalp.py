"""Where electrodes lie, by their 10-05 names."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._support import Floats, import_extra
from .channels import electrode

#: The ring that a map's outline follows.
_RING = ("Fpz", "F7", "F8", "T7", "T8", "P7", "P8", "Oz")
_OUTERMOST = 1.25


@functools.cache
def standard_montage() -> Any:
    channels = import_extra("mne", "Placing electrodes").channels
    renamed = "colin27_1005" in channels.get_builtin_montages()  # since MNE 1.13
    return channels.make_standard_montage("colin27_1005" if renamed else "standard_1005")


@functools.cache
def _standard_names() -> dict[str, str]:
    return {electrode(name): name for name in standard_montage().ch_names}


def standard_names(channels: Sequence[str]) -> list[str]:
    return [_standard_names()[electrode(name)] for name in channels]


def unplaced(channels: Sequence[str]) -> list[str]:
    return [name for name in channels if electrode(name) not in _standard_names()]


def positions(channels: Sequence[str]) -> Floats:
    """``(n_channels, 3)`` in metres, with x to the right."""
    places = standard_montage().get_positions()["ch_pos"]
    return np.array([places[name] for name in standard_names(channels)]).reshape(-1, 3)


def head_positions(channels: Sequence[str]) -> dict[str, list[float]]:
    """Seen from above, with x to the right, y to the nose, Cz at 0, and T7 and Oz near 1.

    The radius is the angle from Cz, so that a cap's rim is not crowded. Unknown names are left out.
    """
    known = [name for name in channels if not unplaced([name])]
    left, right, front, back, top = positions(["T7", "T8", "Fpz", "Oz", "Cz"])
    centre = positions(_RING).mean(axis=0)
    axes = np.array([(right - left) / 2, (front - back) / 2, top - centre])
    x, y, z = np.linalg.solve(axes.T, (positions(known) - centre).T)
    radius = np.minimum(np.arctan2(np.hypot(x, y), z) / (np.pi / 2), _OUTERMOST)
    bearing = np.arctan2(y, x)
    places = radius[:, None] * np.column_stack([np.cos(bearing), np.sin(bearing)])
    return dict(zip(known, places.round(3).tolist(), strict=True))
