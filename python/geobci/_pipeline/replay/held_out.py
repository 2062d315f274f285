"""A calibration's outputs, each trial and its pause by a model that has not seen them."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Arrays, Floats, Integers
from ..stages import Timing

_KEPT_MINUTES = 30
_END, _GATED, _IDLE, _BASELINE, _PROBABILITIES = range(5)


@dataclass(frozen=True)
class HeldOut:
    """The runs end to end, and then the baselines. A model keeps it, to try other rules on.

    Attributes:
        table: A row for each window: its end, whether it is gated, idle and in a baseline, the
            classes' probabilities, and with ``idle`` the tasks' log-odds.
    """

    table: Floats
    trials: TrialTimes
    n_classes: int

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats], n_classes: int) -> Self:
        trials = TrialTimes(*arrays["held_out.trials"].astype(np.int64))
        return cls(arrays["held_out.windows"], trials, n_classes)

    def latest_arrays(self, timing: Timing) -> Arrays:
        start = self.table[-1, _END] - _KEPT_MINUTES * 60 * timing.sfreq
        if (begun := self.trials.cues[self.trials.cues <= start]).size:
            start = begun[-1]  # so that no trial is cut
        return {
            "held_out.windows": self.table[self.ends > start],
            "held_out.trials": np.array(self.trials.where(self.trials.cues >= start), float),
        }

    def at_every_step(self, timing: Timing) -> Self:
        """As the command rules would get it: each window stands for those passed over after it."""
        gaps = np.diff(self.ends)
        stride = max(1, round(np.median(gaps) / timing.hop)) if len(gaps) else 1
        table = np.repeat(self.table, stride, axis=0)
        table[:, _END] += np.tile(np.arange(stride) * timing.hop, len(self.table))
        table[:, _END] = np.maximum.accumulate(table[:, _END])
        return type(self)(table, self.trials, self.n_classes)

    @functools.cached_property
    def ends(self) -> Integers:
        return self.table[:, _END].astype(np.int64)

    @property
    def gated(self) -> NDArray[np.bool_]:
        return self.table[:, _GATED] > 0

    @property
    def idle(self) -> NDArray[np.bool_]:
        return self.table[:, _IDLE] > 0

    @property
    def in_baseline(self) -> NDArray[np.bool_]:
        return self.table[:, _BASELINE] > 0

    @property
    def probabilities(self) -> Floats:
        return self.table[:, _PROBABILITIES : _PROBABILITIES + self.n_classes]

    @property
    def log_odds(self) -> Floats:
        return self.table[:, _PROBABILITIES + self.n_classes :]
