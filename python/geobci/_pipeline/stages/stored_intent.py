"""What only the intent rule of a stored model of format 2 needs, to decide as it did.

Its evidence is on the scale of the log-odds. It takes off the lift that a long idle spell gives
them, and a pool's model scales its thresholds by the day's baseline.
"""

from typing import NamedTuple

from ... import _core
from ..._support import Floats, schedule
from .frontend import Timing

_CLIP = 2.0  # in log-odds
_SWING_HALF_LIFE, _SWING_PRIOR, _SWING_SMOOTHING = 120.0, 5.0, 2.5  # seconds
#: The pool's people count for so many seconds of the user's own rest.
_POOL_SECONDS = 60.0
_WIDEST = 3.0


class StoredIntent(NamedTuple):
    """The idle evidence's mean and deviation; the lift; and the swing's clip and two levels."""

    idle_level: Floats
    deviation: Floats
    offset: Floats
    swing: Floats

    def smoothing(
        self, bias: Floats, idle_log_odds: Floats, windows: int, timing: Timing, rebias: bool
    ) -> _core.IntentSmoothing:
        clip, idle_swing, busy_swing = self.swing
        averaging = schedule(True, timing.steps(_SWING_PRIOR), timing.steps(_SWING_HALF_LIFE))
        steps = max(1, round(timing.steps(_SWING_SMOOTHING)))
        drag = _core.IdleDrag(bias, self.offset, clip, idle_swing, busy_swing, averaging, steps)
        return _core.IntentSmoothing(idle_log_odds, windows, _CLIP, drag if rebias else None, None)

    def spread(self, thresholds: Floats, timing: Timing) -> _core.IdleSpread:
        prior = timing.steps(_POOL_SECONDS)
        return _core.IdleSpread(float(self.deviation), prior, _WIDEST, *thresholds[[0, -1]])
