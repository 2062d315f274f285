"""The pipelines "mdm" and "fgmdm"."""

from collections.abc import Mapping

import numpy as np

from ... import _classifier_arrays as fitted
from ... import _core, geometry
from ..._support import Floats, schedule
from ..stages import Settings, Timing
from .fitted import REFIT_DUE, Fitted, Predictor
from .rebias import fit_stream_balance, rebias_schedule
from .training_windows import TrainingWindows

_REFIT_EVERY = 4.0  # seconds of labelled windows, if no pause comes first


def fit(windows: TrainingWindows, settings: Settings, timing: Timing) -> Fitted:
    references = windows.references(settings.rebias)
    matrices, labels, filters = windows.cued[0], windows.labels, settings.pipeline == "fgmdm"
    arrays = fitted.fit_nearest_mean(matrices, labels, references[0], filters)
    if settings.retrain:
        stride = 1 + len(labels) // settings.max_examples if filters else 1
        by_class = (np.flatnonzero(labels == k) for k in range(labels.max() + 1))
        kept = np.sort(
            np.concatenate([places[:: min(stride, len(places) // 2)] for places in by_class])
        )
        arrays |= fitted.retraining_examples(matrices[kept], labels[kept], filters)
    if settings.balance and settings.rebias:
        vectors = geometry.tangent_space(matrices, references[0])
        discriminant = fitted.fisher_discriminant(vectors, labels)
        arrays |= fit_stream_balance(windows, references, discriminant, timing)

    def without_fold(fold: int) -> Predictor:
        others = windows.without_fold(fold)
        means = fitted.fit_nearest_mean(others.cued[0], others.labels, references[0], filters)
        static = _core.StackClassifier(
            fitted.nearest_mean_settings(means, schedule(False, 1, None), None)
        )
        return lambda tested: static.predict(tested.matrices[0], False, [])[1]

    return Fitted(arrays, without_fold)


def core(
    arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
) -> _core.NearestMeanSettings:
    batch, delay = (
        int(np.clip(round(timing.steps(seconds)), 1, 256)) for seconds in (_REFIT_EVERY, REFIT_DUE)
    )
    if settings.retrain == "supervised":  # a whole trial, and not before it has been scored
        batch = max(batch, min(timing.trial_windows, settings.max_examples))
        delay += timing.steps_to_task_end
    retraining = fitted.retraining_settings(
        arrays, settings.retrain, settings.max_examples, batch, delay, wait
    )
    return fitted.nearest_mean_settings(arrays, rebias_schedule(settings, timing), retraining)
