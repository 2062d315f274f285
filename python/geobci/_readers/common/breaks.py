"""Events that mark a break in the recording, and the breaks between epochs."""

import re

from ..._support import notice
from .rate_and_losses import Losses
from .triggers import Events

#: MNE's, EEGLAB's, BrainVision's and GDF's.
BREAK = re.compile(
    r"((bad|edge)[ _])?boundary|new segment/.*|dc correction/.*|.*lost ?samples.*|32766",
    re.IGNORECASE,
)
#: Over samples that were made up, to fill a break or the last record.
PADDING = re.compile(r"bad[ _](acq[ _]skip|disconnection)", re.IGNORECASE)


def without_breaks(marks: Events) -> tuple[Events, Losses]:
    breaks = {sample: 0 for sample, label in marks if is_break(str(label))}
    return [mark for mark in marks if not is_break(str(mark[1]))], breaks


def is_break(label: str) -> bool:
    return bool(BREAK.fullmatch(label) or PADDING.fullmatch(label))


def cue_in_epoch(start: float, sfreq: float, length: int, name: str) -> int:
    """The sample of time 0, in an epoch that begins at ``start`` seconds."""
    if 0 <= (zero := round(-start * sfreq)) < length:
        return zero
    notice(
        f"The epochs of {name} begin {start:+g} s from their events, which are moved to their "
        "first samples. Count --interval from there."
    )
    return 0
