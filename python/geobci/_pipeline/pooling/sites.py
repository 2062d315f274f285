"""Electrode sites, by which the caps of different labs are matched."""

import re
from collections.abc import Sequence

import numpy as np

from ..._data import electrode
from ..._support import Integers

_RENAMED = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}  # from the 10-20 system to the 10-10
_LATERAL = re.compile(r"((?:Fp|AF|FC|FT|CP|TP|PO|[FCTPO]))([1-9]|10)")


def site(channel: str) -> str:
    """``T7`` for ``T3``, ``t7..`` and ``EEG T3-REF``."""
    name = electrode(channel)
    return re.sub("Z$", "z", _RENAMED.get(name, name).upper()).replace("FP", "Fp")


def opposite(name: str) -> str | None:
    """The site's mirror image, or None if its name does not tell."""
    if lateral := _LATERAL.fullmatch(name):
        number = int(lateral[2])
        return f"{lateral[1]}{number + 1 if number % 2 else number - 1}"
    return name if name.endswith("z") else None


def shared_sites(channels: Sequence[str], sites: Sequence[str]) -> dict[int, int]:
    """From a channel's place to its site's. Of two channels at one site, the first counts."""
    names = [site(channel) for channel in channels]
    return {names.index(name): sites.index(name) for name in names if name in sites}


def features_of(places: Sequence[int], n_channels: int) -> Integers:
    """Where the tangent vector of some channels lies in that of all."""
    positions = np.empty((n_channels, n_channels), np.int64)
    rows, columns = np.triu_indices(n_channels)
    positions[rows, columns] = positions[columns, rows] = np.arange(len(rows))
    return positions[np.ix_(places, places)][np.triu_indices(len(places))]


def block(places: Sequence[int] | Integers) -> tuple[slice, Integers, Integers]:
    """The index of these rows and columns in each of a stack of matrices."""
    chosen = np.asarray(places, np.int64)
    return slice(None), chosen[:, None], chosen
