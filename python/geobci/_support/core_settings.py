"""The core's settings that kernels, estimators and decoders all need."""

import math

from .. import _core


def covariance_settings(estimator: str, trace_normalize: bool) -> _core.CovarianceSettings:
    return _core.CovarianceSettings(_core.Estimator.__members__[estimator], bool(trace_normalize))


def schedule(
    active: bool, prior: float, half_life: float | None, limit: float = math.inf
) -> _core.Schedule:
    return _core.Schedule(
        prior, math.inf if half_life is None else half_life, limit if active else 0
    )
