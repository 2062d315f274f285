"""Covariance matrices of epochs, and of a stream's sliding window."""

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, as_floats

__all__ = ["covariances"]


def covariances(
    epochs: ArrayLike, estimator: str = "lwf", *, trace_normalize: bool = False
) -> Floats:
    """One covariance matrix an epoch, with each channel's mean removed.

    ``epochs`` is shaped ``(n_epochs, n_channels, n_times)``, or ``(n_channels, n_times)`` for one.
    ``estimator`` is one of:

    - ``"lwf"``: Ledoit-Wolf shrinkage, as scikit-learn's ``ledoit_wolf``;
    - ``"oas"``: oracle approximating shrinkage, as scikit-learn's ``oas``;
    - ``"sch"``: Schäfer-Strimmer shrinkage of the correlations, as pyRiemann's;
    - ``"scm"``: the sample covariance, over ``n_times``. It is singular for rank-deficient data.

    ``trace_normalize`` divides each matrix by its trace (Kumar et al. 2019, eq. 1).
    """
    data = as_floats("epochs", epochs)
    if data.ndim not in (2, 3):
        raise ValueError(
            f"epochs must be shaped (n_epochs, n_channels, n_times), but its shape is {data.shape}."
        )
    settings = _settings(estimator, trace_normalize)
    if data.ndim == 2:
        return _core.covariances(data[None], settings)[0]
    return _core.covariances(data, settings)


def _settings(estimator: str, trace_normalize: bool) -> _core.CovarianceSettings:
    known = _core.Estimator.__members__
    if estimator not in known:
        raise ValueError(f"Unknown estimator {estimator!r}. Choose one of: {', '.join(known)}.")
    return _core.CovarianceSettings(known[estimator], bool(trace_normalize))
