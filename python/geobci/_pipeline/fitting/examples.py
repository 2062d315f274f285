"""What a readout of tangent vectors needs to go on learning from cued trials."""

import math

import numpy as np

from ... import _core
from ..._support import NOTHING, Floats
from ..record import Examples, Record
from ..stages import Settings, Timing
from .fitted import REFIT_DUE

_EXAMPLES_A_TRIAL = 3  # each the mean of consecutive windows
_MOST_EXAMPLES = 600  # more would slow a refit, and have been half forgotten anyway


def fit_examples(record: Record, windows: Examples, settings: Settings) -> tuple[Floats, Floats]:
    """The vectors and labels of the latest, oldest first."""
    places, sizes = windows.places()
    thirds = windows.groups * _EXAMPLES_A_TRIAL + places * _EXAMPLES_A_TRIAL // sizes
    starts = np.unique(thirds, return_index=True)[1]
    latest = np.argsort(windows.rows[starts], kind="stable")[-_capacity(settings) :]
    vectors = [record.mean_of(windows.rows[thirds == k]) for k in thirds[starts[latest]]]
    return np.reshape(vectors, (len(latest), -1)), windows.labels[starts[latest]].astype(float)


def core_retraining(
    vectors: Floats, labels: Floats, settings: Settings, timing: Timing, wait: bool
) -> _core.Retraining:
    batch = math.ceil(timing.trial_windows / _EXAMPLES_A_TRIAL)
    delay = max(1, round(timing.steps(REFIT_DUE))) + timing.steps_to_task_end
    examples = labels.astype(int).tolist(), vectors if vectors.size else NOTHING
    return _core.Retraining(True, *examples, _capacity(settings), batch, delay, wait)


def _capacity(settings: Settings) -> int:
    return min(settings.max_examples, _MOST_EXAMPLES)
