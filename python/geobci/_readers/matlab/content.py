"""What each layout makes of a file's variables."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._support import Floats
from ..common import MarkerSource

Struct = dict[str, Any]


class Content(NamedTuple):
    """``pieces`` are runs or epochs, each ``(n_samples, n_channels)``. Events count through all."""

    pieces: Sequence[Floats]
    sfreq: float | None
    labels: list[str]
    sources: list[MarkerSource]


def structs_with(variables: Struct, *fields: str) -> Iterator[Struct]:
    """Under any name, or saved as variables of their own."""
    structs = (each for each in (variables, *variables.values()) if isinstance(each, dict))
    return (each for each in structs if set(fields) <= set(each))


def words_in(struct: Struct, key: str) -> list[str]:
    return [str(word).strip() for word in np.ravel(np.asarray(struct.get(key, []), object))]


def numbers_in(struct: Struct, key: str) -> Floats:
    return np.asarray(struct.get(key, []), float).ravel()


def as_columns(samples: Any) -> Floats:
    """MATLAB's reader drops an axis of length 1."""
    return np.asarray(samples, float).reshape(len(samples), -1)


def starts_of(pieces: Sequence[Floats]) -> list[int]:
    return list(map(int, np.cumsum([0, *map(len, pieces[:-1])])))
