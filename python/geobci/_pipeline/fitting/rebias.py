"""Rebias as the Riemannian pipelines share it."""

from ... import _core
from ..._classifier_arrays import fit_balance
from ..._support import Arrays, schedule
from ..record import Record
from ..stages import Settings, Timing
from .fitted import Readout


def rebias_schedule(settings: Settings, timing: Timing) -> _core.Schedule:
    return schedule(settings.rebias, settings.prior, settings.half_life_steps(timing))


def fit_stream_balance(record: Record, discriminant: Readout, timing: Timing) -> Arrays:
    chosen = discriminant.scores(record.tangents)[record.streamed].argmax(axis=1)
    dependence = max(1, timing.window / timing.hop / 2)  # windows that share half their samples
    return fit_balance(discriminant, chosen, dependence)
