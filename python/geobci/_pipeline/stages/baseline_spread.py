"""How the day's baseline moves thresholds that were set on other people's idle time."""

from collections.abc import Mapping

import numpy as np

from ..._support import Floats
from .frontend import Timing

#: The pool's people count for so many seconds of the user's own rest.
_POOL_SECONDS = 60.0
_WIDEST = 3.0


def idle_spread(evidence: Floats, arrays: Mapping[str, Floats], timing: Timing) -> float:
    """How widely a baseline's evidence swings, as a multiple of the pool's.

    ``evidence`` has a row for each clean window, and a column for each class.
    """
    settled = evidence[int(arrays["intent.windows"]) :].max(axis=1)
    level, usual = float(arrays["intent.idle_level"]), float(arrays["intent.deviation"])
    if not len(settled):
        return 1.0
    # Rest that lies above the pool's level reaches a threshold sooner, and counts as swing.
    variance = np.mean((settled - min(level, settled.mean())) ** 2) / usual**2
    prior = timing.steps(_POOL_SECONDS)
    return min(float(np.sqrt((len(settled) * variance + prior) / (len(settled) + prior))), _WIDEST)


def spread_threshold(threshold: float, spread: float, arrays: Mapping[str, Floats]) -> float:
    """As far above the idle level as before, in the user's own deviations."""
    level, tried = float(arrays["intent.idle_level"]), arrays["intent.thresholds"]
    moved = threshold + (spread - 1) * (threshold - level)
    return float(np.clip(moved, min(tried[0], threshold), max(tried[-1], threshold)))
