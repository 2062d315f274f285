"""Learning to tell each task from idling."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from ... import _core
from ..._support import Floats, Integers
from ..record import Examples, Record, TooLittleIdleTime
from ..stages import SETTLING, Detector, Settings, Timing, task_classes
from .blended_lda import BlendedLda
from .examples import core_retraining, fit_examples
from .fitted import Fitted
from .head_start import Guide
from .rebias import rebias_schedule

_FEW_WINDOWS = 256  # with more, every other one will do


def fit_intent(
    record: Record, tasks: Sequence[int], settings: Settings, pool: Guide | None
) -> Fitted:
    """Its outputs are each task's log-odds against idling."""
    cued, idle = record.cued.where(np.isin(record.cued.labels, tasks)), record.idling(len(tasks))
    cued = cued._replace(labels=np.searchsorted(tasks, cued.labels))
    if len(np.unique(idle.folds)) < 2:
        raise TooLittleIdleTime
    halves = (each.thinned(1 + (len(each.rows) > _FEW_WINDOWS)) for each in (cued, idle))
    examples = Examples(*map(np.concatenate, zip(*halves, strict=True)))
    # A trial's pause is as much evidence again.
    lda = BlendedLda(record.tangents, examples, 2 * len(np.unique(cued.groups)), pool)
    own = record.references[:0] if settings.reads_tangents else record.references
    detector = Detector.starting(*lda.readout().against_last(), settings, own)
    if detector.learns:
        vectors, labels = fit_examples(record, examples, settings)
        detector = dataclasses.replace(detector, examples=vectors, example_labels=labels)

    def without_fold(fold: int, rows: Integers) -> Floats:
        return lda.readout(fold).against_last().scores(record.tangents[:, rows])

    return Fitted(detector.among({}), without_fold)


def core_intent(
    detector: Detector,
    settings: Settings,
    classes: Sequence[str],
    timing: Timing,
    wait: bool,
    calibrated: bool,
) -> _core.IntentSettings:
    examples, stored = (detector.examples, detector.example_labels), detector.stored
    # It learns from as much of each pause as of a trial.
    settled = timing.steps_to_task_end + round(timing.steps(SETTLING) + timing.window / timing.hop)
    return _core.IntentSettings(
        task_classes(settings, classes),
        _core.Linear(detector.weights, detector.bias),
        detector.smoothing(timing, rebias=settings.rebias),
        list(detector.references),
        rebias_schedule(settings, timing),
        core_retraining(*examples, settings, timing, wait) if detector.learns else None,
        _core.Pause(settled, settled + timing.trial_windows),
        stored.spread(detector.thresholds, timing) if stored and not calibrated else None,
    )
