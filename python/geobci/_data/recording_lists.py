"""Views of a sequence of recordings. Like it, they read a file only when it is asked for."""

import copy
from collections.abc import Sequence
from typing import overload

from .recording import Recording


def choose(recordings: Sequence[Recording], places: Sequence[int]) -> Sequence[Recording]:
    return _View([(recordings, place, None) for place in places])


def chained(lists: Sequence[Sequence[Recording]]) -> Sequence[Recording]:
    return _View([(each, place, None) for each in lists for place in range(len(each))])


def with_days(
    recordings: Sequence[Recording], days: Sequence[str | None] | None
) -> Sequence[Recording]:
    """Where no day is given, a recording keeps its own."""
    if days is not None and len(days) != len(recordings):
        raise ValueError(
            f"There are {len(days)} days for {len(recordings)} recordings. Name the day of each."
        )
    named = [None] * len(recordings) if days is None else days
    return _View([(recordings, place, day) for place, day in enumerate(named)])


class _View(Sequence[Recording]):
    def __init__(self, items: list[tuple[Sequence[Recording], int, str | None]]) -> None:
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> Recording: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Recording]: ...
    def __getitem__(self, index: int | slice) -> Recording | Sequence[Recording]:
        if isinstance(index, slice):
            return _View(self._items[index])
        source, place, day = self._items[index]
        recording = source[place]
        if day not in (None, ""):
            recording = copy.copy(recording)
            recording.day = str(day)
        return recording
