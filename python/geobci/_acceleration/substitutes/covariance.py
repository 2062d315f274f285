"""Covariance estimators, under pyRiemann 0.12's signatures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _core
from ..._support import Floats, covariance_settings
from .inputs import OPTIONS, SHAPE, unfit_array, unfit_matrices

_SETTINGS = {name: covariance_settings(name, False) for name in ("scm", "lwf", "oas", "sch")}
_SETTINGS["cov"] = _SETTINGS["scm"]


def covariances(X: Any, estimator: Any = "cov", **kwds: Any) -> Any:
    if reason := unfit_array(X) or _unfit_estimate(X, estimator, kwds):
        return reason
    *leading, channels, times = X.shape
    epochs, settings = X.reshape(-1, channels, times), _SETTINGS[estimator]
    # What pyRiemann later makes of a singular matrix depends on its last digits.
    first = _core.covariances(epochs[:1], settings)
    if reason := unfit_matrices(first):
        return reason
    matrices = first if len(epochs) == 1 else _core.covariances(epochs, settings)
    if estimator == "cov":
        matrices *= times / (times - 1)
    elif estimator == "sch" and (reason := unfit_matrices(matrices, definite=len(matrices))):
        return reason  # pyRiemann divides by a flat channel's variance
    return matrices.reshape(*leading, channels, channels)


def covariances_EP(X: Any, P: Any, estimator: Any = "cov", **kwds: Any) -> Any:
    if reason := unfit_array(X) or unfit_array(P, 2) or _unfit_estimate(X, estimator, kwds):
        return reason
    prototypes = np.broadcast_to(P, X.shape[:-2] + P.shape)
    return covariances(np.concatenate([prototypes, X], axis=-2), estimator)


def covariance_scm(X: Any, *, assume_centered: Any = False, weights: Any = None) -> Any:
    if assume_centered or weights is not None:
        return OPTIONS
    return unfit_array(X) or covariances(X, "scm")


def covariance_sch(X: Any) -> Any:
    return covariances(X, "sch")


def pooled_covariance(X: Floats, estimator: Any) -> Any:
    """Of all epochs' samples together. Without shrinkage, they need not be copied into a row."""
    if estimator != "scm" or X.shape[2] < 2:
        return covariances(np.concatenate(X, axis=1), estimator)
    means = X @ np.full(X.shape[2], 1 / X.shape[2])
    means -= means.mean(axis=0)
    pooled = _core.covariances(X, _SETTINGS["scm"]).mean(axis=0) + means.T @ means / len(X)
    return unfit_matrices(pooled) or pooled


def of_one_epoch(estimator: str) -> Callable[..., Any]:
    return lambda X, **kwds: OPTIONS if kwds else unfit_array(X, 2) or covariances(X, estimator)


def _unfit_estimate(X: Any, estimator: Any, kwds: dict[str, Any]) -> str | None:
    if type(estimator) is not str:
        return "an estimator of the caller's"
    if estimator not in _SETTINGS:
        return f"estimator {estimator}"
    if X.shape[-1] < 2 or (X.shape[-2] < 2 and estimator == "sch"):  # pyRiemann warns of these
        return SHAPE
    return OPTIONS if kwds else None
