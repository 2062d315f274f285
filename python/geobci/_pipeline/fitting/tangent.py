"""The pipelines "tangent" and "auto": a linear classifier on recentered tangent vectors."""

import math
from collections.abc import Mapping

import numpy as np

from ... import _core, geometry
from ..._classifier_arrays import balance_settings
from ..._support import Floats
from ..stages import Settings, Timing
from .blended_lda import BlendedLda
from .fitted import Fitted, Predictor
from .guided_ridge import GuidedRidge
from .prior import Guide
from .rebias import fit_stream_balance, rebias_schedule
from .tangent_retraining import core_retraining, fit_examples
from .training_windows import TrainingWindows

_JUMP = 3.0  # seconds; the half-life of the mean that tells a jump


def fit(windows: TrainingWindows, settings: Settings, timing: Timing) -> Fitted:
    return fit_tangent(windows, settings, timing, None)


def fit_tangent(
    windows: TrainingWindows, settings: Settings, timing: Timing, pool: Guide | None
) -> Fitted:
    from scipy.special import softmax

    references = windows.references(settings.rebias)
    bands = map(geometry.tangent_space, windows.cued, references)
    pooled = GuidedRidge(pool, windows.labels, windows.trials) if pool else None
    lda = BlendedLda(bands, windows.labels, windows.folds, len(np.unique(windows.trials)), pooled)
    weights, bias = lda.readout()
    arrays = {"references": references, "weights": weights, "bias": bias}
    if settings.balance and settings.rebias:
        arrays |= fit_stream_balance(windows, references, (weights, bias), timing)
    if settings.retrain:
        arrays |= fit_examples(windows, references, settings)

    def without_fold(fold: int) -> Predictor:
        readout = lda.readout_without(fold)
        return lambda tested: softmax(readout.scores(tested.vectors), axis=1)

    return Fitted(arrays, without_fold, lda.pool_weight)


def core(
    arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
) -> _core.TangentSettings:
    readout = _core.Linear(arrays["weights"], arrays["bias"])
    return _core.TangentSettings(
        list(arrays["references"]),
        readout,
        rebias_schedule(settings, timing),
        balance_settings(arrays),
        core_retraining(arrays, settings, timing, wait),
        _core.Tracking(settings.stagger, timing.steps(_JUMP) if settings.catch_up else math.inf),
    )
