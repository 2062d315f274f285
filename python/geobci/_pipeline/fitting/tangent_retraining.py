"""What a tangent classifier needs to go on learning from cued trials."""

import math
from collections.abc import Mapping

import numpy as np

from ... import _core, geometry
from ..._classifier_arrays import class_means
from ..._support import NOTHING, Arrays, Floats
from ..stages import Settings, Timing
from .fitted import REFIT_DUE
from .training_windows import TrainingWindows

_EXAMPLES_A_TRIAL = 3  # each the mean of consecutive windows
_MOST_EXAMPLES = 600  # more would slow a refit, and have been half forgotten anyway


def fit_examples(windows: TrainingWindows, references: Floats, settings: Settings) -> Arrays:
    """Those of the latest trials."""
    trials = windows.trials
    first, after = (np.searchsorted(trials, trials, side) for side in ("left", "right"))
    thirds = (np.arange(len(trials)) - first) * _EXAMPLES_A_TRIAL // (after - first)
    _, starts, groups = np.unique(
        trials * _EXAMPLES_A_TRIAL + thirds, return_index=True, return_inverse=True
    )
    bands = map(geometry.tangent_space, windows.cued, references)
    examples = np.hstack([class_means(vectors, groups) for vectors in bands])
    latest = slice(-_capacity(settings), None)
    labels = windows.labels[starts].astype(float)
    return {"examples": examples[latest], "example_labels": labels[latest]}


def core_retraining(
    arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
) -> _core.Retraining | None:
    if not settings.retrain:
        return None
    batch = math.ceil(timing.trial_windows / _EXAMPLES_A_TRIAL)
    delay = max(1, round(timing.steps(REFIT_DUE))) + timing.steps_to_task_end
    labels = [int(label) for label in arrays.get("example_labels", ())]
    examples = arrays.get("examples", NOTHING)
    return _core.Retraining(True, labels, examples, _capacity(settings), batch, delay, wait)


def _capacity(settings: Settings) -> int:
    return min(settings.max_examples, _MOST_EXAMPLES)
