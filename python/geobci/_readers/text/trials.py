"""Tables that number their trials, or that hold epochs one after another."""

from typing import NamedTuple

import numpy as np

from ..._support import Floats, Integers
from ..common import changes, cue_in_epoch
from .columns import ColumnLayout
from .table import Texts


class Trials(NamedTuple):
    """The rows at which each begins, and has its cue. If they ``are_cut``, a gap parts them."""

    starts: Integers
    cues: Integers
    are_cut: bool


def find_trials(
    layout: ColumnLayout, numbers: dict[int, Floats], texts: dict[int, Texts], name: str
) -> Trials | None:
    """Times that start again with each epoch are made to run on."""
    numbered = (
        None if layout.trials is None or layout.dated_events else _turns(texts[layout.trials])
    )
    times = np.empty(0) if layout.time is None else numbers[layout.time]
    starts = np.concatenate([[0], np.flatnonzero(np.diff(times) < 0) + 1])
    lengths = np.diff(starts, append=len(times))
    alike = len(starts) > 2 and np.ptp(lengths) == 0 and np.ptp(times[starts]) == 0
    if (
        len(starts) < 2
        or lengths.min() < 2
        or not (alike or (numbered is not None and np.array_equal(starts, numbered)))
    ):
        return None if numbered is None else Trials(numbered, numbered, False)
    step = float(np.median(np.diff(times)))
    if not step > 0:
        return None
    # Times that never come near 0 count from something other than the cue.
    cues = [
        start
        + (
            cue_in_epoch(times[start], 1 / step, length, name)
            if abs(times[start]) < 2 * length * step
            else 0
        )
        for start, length in zip(starts, lengths, strict=True)
    ]
    jumps = np.concatenate([[0], times[starts[1:] - 1] + step - times[starts[1:]]])
    times += np.repeat(np.cumsum(jumps), lengths)
    return Trials(starts, np.array(cues), True)


def _turns(cells: Texts) -> Integers:
    rows = changes(cells)
    return rows[changes(np.array([cell.strip() for cell in cells[rows]], object))]
