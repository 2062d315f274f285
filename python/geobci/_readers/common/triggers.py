"""Event codes, and the columns that hold one for every sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._support import Floats, Integers

Events = list[tuple[int, object]]

#: What GDF and OpenViBE mean by the codes of a motor-imagery session.
_GRAZ_CODES = {
    "768": "trial start",
    "769": "left",
    "770": "right",
    "771": "feet",
    "772": "tongue",
    "773": "both hands",
    "781": "feedback",
    "783": "unknown cue",
    "785": "beep",
    "786": "cross",
    "800": "trial end",
    "897": "hit",
    "898": "miss",
    "1023": "rejected trial",
    "32775": "baseline start",
    "32776": "baseline stop",
}
_END = 32768  # added to a code
UNKNOWN_CUE = "783"


def usual_meaning(label: str) -> str | None:
    begun = (
        _GRAZ_CODES.get(str(int(label) - _END)) if label.isdecimal() and len(label) == 5 else None
    )
    return _GRAZ_CODES.get(label) or (begun and f"end of {begun}")


def changes(values: NDArray[Any]) -> Integers:
    """The first sample, and each that differs from the one before it."""
    return np.flatnonzero(np.concatenate([[True], values[1:] != values[:-1]])[: len(values)])


def trigger_events(codes: NDArray[Any]) -> Events:
    """One event wherever a code other than 0 begins."""
    return [(int(sample), codes[sample]) for sample in changes(codes) if codes[sample]]


def trigger_codes(values: NDArray[Any], name: str = "") -> Floats:
    """A trigger channel's values, with 0 wherever it is idle."""
    codes = np.nan_to_num(np.asarray(values, float), posinf=0, neginf=0)
    is_word = np.all((np.abs(codes) >= 0xFF00) & (np.abs(codes) <= 2**24) & (codes % 1 == 0))
    if name.lower() == "status" or is_word:
        # BioSemi keeps the amplifier's state in the upper bits, and unwired inputs read high.
        bits = codes.astype(np.int64)
        return np.asarray(bits & (0xFF if np.all(bits & 0xFF00 == 0xFF00) else 0xFFFF), float)
    return np.where(codes == -1, 0, codes) if idles_at_minus_one(codes) else codes


def idles_at_minus_one(codes: Floats) -> bool:
    """As Brain Products' triggers do."""
    return bool(np.sum(codes == -1) > np.sum(codes == 0))


def is_analog(codes: Floats) -> bool:
    """Codes are few, and are held or fall back to 0. A voltage wanders from value to value."""
    starts = changes(codes)
    values, lengths = codes[starts], np.diff(starts, append=len(codes))
    active = values != 0
    passing = active[:-1] & active[1:] & (lengths[:-1] <= 2)
    return bool(
        active.sum() > max(16, len(codes) / 8) or passing.sum() > max(16, 0.6 * active.sum())
    )


def pulse_events(values: Floats, label: str) -> Events:
    """Where a voltage passes halfway from its usual level to its farthest."""
    heights = np.abs(values - np.median(values))
    # With a margin, so that noise on a slope makes no second pulse.
    decided = np.flatnonzero(np.abs(heights - heights.max() * 0.4) > heights.max() * 0.1)
    high = heights[decided] > heights.max() * 0.4
    return [(int(decided[i]), label) for i in changes(high) if high[i]]


def holds_pulses(values: NDArray[Any]) -> bool:
    """Zeros, with a few codes among them."""
    return bool(np.count_nonzero(values) < len(values) / 2) and holds_codes(values)


def holds_codes(values: Floats) -> bool:
    """Whole numbers that seldom change, and not a channel that is flat or at its rail."""
    starts = changes(values)
    return (
        1 < len(starts) <= max(3, len(values) / 10)
        and bool(np.all((values >= 0) & (values < 2**16)))
        and not np.any(values % 1)
    )
