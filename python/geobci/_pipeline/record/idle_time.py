"""Which of the calibration's windows show a user who does nothing."""

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Integers
from ..stages import SETTLING, Timing

_SETTLINGS = (SETTLING, 1.0, 0.5)  # the shorter ones serve where pauses are short
_AMPLE, _LEAST = 30.0, 4.0  # seconds of idle windows


class TooLittleIdleTime(ValueError):
    def __init__(self) -> None:
        super().__init__(
            "The recordings hold too little clean idle time to learn it from: the pauses are too "
            'short. Name a rest class, as in idle="rest", give a baseline, or leave out idle.'
        )


def since_task(tasks: TrialTimes, ends: Integers, timing: Timing) -> Integers:
    """The samples from the latest task's end to the start of each window of a run."""
    task_ends = np.append(np.maximum.accumulate(tasks.ends), -(2**40))
    return np.asarray(ends - timing.window - task_ends[np.searchsorted(tasks.cues, ends) - 1])


def idle_windows(since: Integers, usable: NDArray[np.bool_], timing: Timing) -> NDArray[np.bool_]:
    """Settles for as long as the usable windows allow. None is idle if too few of them would be."""
    for seconds in _SETTLINGS:
        idle = since >= seconds * timing.sfreq
        if (count := np.sum(idle & usable)) >= timing.steps(_AMPLE):
            break
    return np.asarray(idle & (count >= timing.steps(_LEAST)))
