"""Learning to tell each task from idling."""

from collections.abc import Iterator, Sequence

import numpy as np

from ... import geometry
from ..._support import Floats, Integers
from ..stages import Detector, Settings
from .blended_lda import BlendedLda
from .fitted import Fitted, Predictor
from .guided_ridge import GuidedRidge
from .idle_time import TooLittleIdleTime
from .prior import Guide
from .readout import Readout
from .training_windows import TrainingWindows

_FEW_WINDOWS = 256  # with more, every other one will do


def fit_intent(
    windows: TrainingWindows,
    folds_by_part: Integers,
    tasks: Sequence[int],
    settings: Settings,
    pool: Guide | None = None,
) -> Fitted:
    """Its predictors give each task's log-odds against idling."""
    cued = np.flatnonzero(np.isin(windows.labels, tasks))
    first_of_trial = np.searchsorted(windows.trials, windows.trials[cued])
    cued = cued[(cued - first_of_trial) % 2 == 0] if len(cued) > _FEW_WINDOWS else cued
    idle = slice(None, None, 2 if len(windows.idle.parts) > _FEW_WINDOWS else 1)
    idle_folds = folds_by_part[windows.idle.parts[idle]]
    if len(np.unique(idle_folds)) < 2:
        raise TooLittleIdleTime
    labels = np.append(np.searchsorted(tasks, windows.labels[cued]), [len(tasks)] * len(idle_folds))
    folds = np.append(folds_by_part[windows.trials[cued]], idle_folds)
    try:
        references = windows.references(settings.rebias)
    except ValueError as error:
        raise ValueError(
            f'idle needs matrices of full rank: set estimator="lwf". {error}'
        ) from None

    def bands() -> Iterator[Floats]:
        for of_tasks, of_idling, reference in zip(
            windows.cued, windows.idle.matrices, references, strict=True
        ):
            yield geometry.tangent_space(np.vstack([of_tasks[cued], of_idling[idle]]), reference)

    # A trial's pause is as much evidence again.
    n_trials = 2 * len(np.unique(windows.trials[cued]))
    stretches = np.append(windows.trials[cued], -1 - windows.idle.parts[idle])
    pooled = GuidedRidge(pool, labels, stretches) if pool else None
    lda = BlendedLda(bands(), labels, folds, n_trials, pooled)

    def without_fold(fold: int) -> Predictor:
        readout = _against_idling(lda.readout_without(fold) if fold in folds else lda.readout())
        return lambda tested: readout.scores(tested.vectors)

    own = references[:0] if settings.reads_tangents else references
    return Fitted(Detector(*_against_idling(lda.readout()), own).among({}), without_fold)


def _against_idling(readout: Readout) -> Readout:
    weights, bias = readout
    return Readout(weights[:-1] - weights[-1], bias[:-1] - bias[-1])
