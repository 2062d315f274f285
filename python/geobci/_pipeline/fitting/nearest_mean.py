"""The pipelines "mdm" and "fgmdm"."""

from collections.abc import Mapping

import numpy as np

from ... import _classifier_arrays as fitted
from ... import _core, geometry
from ..._support import Floats, Integers, schedule
from ..record import Record
from ..stages import Settings, Timing
from .fitted import FOLD_STRIDE, REFIT_DUE, Fitted, Readout
from .rebias import fit_stream_balance, rebias_schedule

_REFIT_EVERY = 4.0  # seconds of labelled windows, if no pause comes first


def fit(record: Record, settings: Settings, timing: Timing) -> Fitted:
    cued, labels, filters = record.cued, record.cued.labels, settings.pipeline == "fgmdm"
    matrices, reference = _centred_by_day(record, settings.rebias)
    arrays = fitted.fit_nearest_mean(matrices, labels, reference, filters)
    if settings.period:
        arrays["period"] = np.array(float(settings.period))
    if settings.retrain:
        stride = 1 + len(labels) // settings.max_examples if filters else 1
        by_class = (np.flatnonzero(labels == k) for k in range(labels.max() + 1))
        kept = np.sort(
            np.concatenate([places[:: min(stride, len(places) // 2)] for places in by_class])
        )
        arrays |= fitted.retraining_examples(matrices[kept], labels[kept], filters)
    if settings.balance and settings.rebias:
        discriminant = fitted.fisher_discriminant(
            geometry.tangent_space(matrices, reference), labels
        )
        arrays |= fit_stream_balance(record, Readout(*discriminant), timing)

    def without_fold(fold: int, rows: Integers) -> Floats:
        kept = (cued.folds != fold) & (cued.places()[0] % FOLD_STRIDE == 0)
        means = fitted.fit_nearest_mean(matrices[kept], labels[kept], reference, filters)
        static = fitted.nearest_mean_settings(means, schedule(False, 1, None), None)
        # Each window as the moving reference saw it, put beside the fixed one.
        origin = reference if settings.rebias else record.references[0]
        tested = geometry.untangent_space(record.tangents[0, rows], origin)
        return np.asarray(_core.StackClassifier(static, False).predict(tested, False, [])[1])

    return Fitted(arrays, without_fold)


def _centred_by_day(record: Record, rebias: bool) -> tuple[Floats, Floats]:
    """The cued matrices and their reference, by the papers' definitions.

    With rebias that is the latest day's mean, onto which the earlier days are moved.
    """
    stream, rows = record.matrices[0], record.cued.rows
    matrices = stream[rows]
    if not rebias:
        return matrices, geometry.mean(matrices)
    *earlier, latest = days = np.unique(record.days[record.streamed]).tolist()
    means = {day: geometry.mean(stream[record.streamed & (record.days == day)]) for day in days}
    for day in earlier:
        frame = geometry.invsqrtm(means[day]) @ geometry.sqrtm(means[latest])
        of_day = record.days[rows] == day
        matrices[of_day] = frame.T @ matrices[of_day] @ frame
    return matrices, means[latest]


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
