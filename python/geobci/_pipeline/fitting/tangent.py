"""The pipelines "tangent" and "auto": a linear classifier on recentered tangent vectors."""

from collections.abc import Mapping

import numpy as np

from ... import _core
from ..._classifier_arrays import balance_settings
from ..._support import Floats, Integers
from ..record import Record
from ..stages import Settings, Timing
from .blended_lda import BlendedLda
from .examples import core_retraining, fit_examples
from .fitted import Fitted
from .head_start import Guide
from .rebias import fit_stream_balance, rebias_schedule


def fit(record: Record, settings: Settings, timing: Timing) -> Fitted:
    return fit_with_pool(record, settings, timing, None)


def fit_with_pool(record: Record, settings: Settings, timing: Timing, pool: Guide | None) -> Fitted:
    from scipy.special import softmax

    lda = BlendedLda(record.tangents, record.cued, len(np.unique(record.cued.groups)), pool)
    readout = lda.readout()
    arrays = {"references": record.references} | readout._asdict()
    if settings.balance and settings.rebias:
        arrays |= fit_stream_balance(record, readout, timing)
    if settings.retrain:
        arrays["examples"], arrays["example_labels"] = fit_examples(record, record.cued, settings)

    def without_fold(fold: int, rows: Integers) -> Floats:
        return np.asarray(softmax(lda.readout(fold).scores(record.tangents[:, rows]), axis=1))

    return Fitted(arrays, without_fold, lda.pool_weight)


def core(
    arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
) -> _core.TangentSettings:
    vectors, labels = (arrays.get(name, np.empty(0)) for name in ("examples", "example_labels"))
    return _core.TangentSettings(
        list(arrays["references"]),
        _core.Linear(arrays["weights"], arrays["bias"]),
        rebias_schedule(settings, timing),
        balance_settings(arrays),
        core_retraining(vectors, labels, settings, timing, wait) if settings.retrain else None,
        settings.tracking(timing),
    )
