"""Fitted classifiers as named arrays, which can be stored, and the core's settings made of them."""

from collections.abc import Mapping

import numpy as np

from . import _core, geometry
from ._support import NOTHING, Arrays, Floats, Integers, Metric

RETRAINING = (None, "supervised", "unsupervised")
_RAREST_SHARE = 0.02


def class_means(features: Floats, labels: Integers) -> Floats:
    return np.array([features[labels == k].mean(axis=0) for k in range(labels.max() + 1)])


def fit_nearest_mean(
    matrices: Floats, labels: Integers, reference: Floats, filters: bool
) -> Arrays:
    fitted = _core.fit_nearest_mean(matrices, labels.tolist(), reference, filters)
    return {
        "references": reference[None],
        "filters": np.array(fitted.filters),
        "class_means": np.array(fitted.class_means),
    }


def nearest_mean_settings(
    arrays: Mapping[str, Floats], rebias: _core.Schedule, retraining: _core.Retraining | None
) -> _core.NearestMeanSettings:
    model = _core.NearestMean(
        arrays["references"][0], arrays["filters"], list(arrays["class_means"])
    )
    tracking = _core.Tracking("period" in arrays, np.inf, int(arrays.get("period", 0)))
    return _core.NearestMeanSettings(model, rebias, balance_settings(arrays), retraining, tracking)


def retraining_examples(matrices: Floats, labels: Integers, filters: bool) -> Arrays:
    """MDM needs only to know how many examples each class had."""
    kept = matrices.reshape(len(matrices), -1).copy() if filters else NOTHING
    return {"examples": kept, "example_labels": labels.astype(float)}


def retraining_settings(
    arrays: Mapping[str, Floats],
    retrain: str | None,
    capacity: int,
    batch: int = 1,
    delay: int = 0,
    wait: bool = True,
) -> _core.Retraining | None:
    if retrain is None:
        return None
    labels = arrays["example_labels"].astype(int).tolist()
    return _core.Retraining(
        retrain == "supervised", labels, arrays["examples"], capacity, batch, delay, wait
    )


def fisher_discriminant(vectors: Floats, labels: Integers) -> tuple[Floats, Floats]:
    """Weights and bias that pick the nearest class mean along the Fisher filters."""
    filters = _core.fisher_filters(vectors, labels.tolist())
    centres = class_means(vectors, labels) @ filters.T
    return centres @ filters, -np.sum(centres**2, axis=1) / 2


def fit_balance(discriminant: tuple[Floats, Floats], chosen: Integers, dependence: float) -> Arrays:
    """``chosen`` is what the discriminant made of all that the reference was estimated from."""
    shares = np.bincount(chosen, minlength=len(discriminant[1])) / len(chosen)
    return {
        "balance.weights": discriminant[0],
        "balance.bias": discriminant[1],
        "balance.shares": np.maximum(shares, _RAREST_SHARE),
        "balance.dependence": np.array(dependence),
    }


def balance_settings(arrays: Mapping[str, Floats]) -> _core.Balance | None:
    if "balance.weights" not in arrays:
        return None
    return _core.Balance(
        _core.Linear(arrays["balance.weights"], arrays["balance.bias"]),
        arrays["balance.shares"],
        float(arrays["balance.dependence"]),
    )


def log_distances(
    matrices: Floats, centre: Floats, metric: Metric, precision: str = "double"
) -> Floats:
    distances = geometry.distance(matrices, centre, metric, precision=precision)
    return np.log(np.maximum(distances, np.finfo(float).tiny, dtype=float))


def fit_potato(
    matrices: Floats,
    threshold: float,
    rounds: int = 100,
    weights: Floats | None = None,
    metric: Metric = "riemann",
    precision: str = "double",
) -> Arrays:
    """Drops outliers until none is left. The spread is the mean and deviation of log distances."""
    for _ in range(rounds):
        centre = geometry.mean(matrices, weights, metric=metric, precision=precision)
        logs = log_distances(matrices, centre, metric, precision)
        inside = logs < logs.mean() + threshold * logs.std()
        if inside.sum() < 3:
            raise ValueError(
                f"A potato with threshold {threshold:g} rejects nearly every window. Raise it, or "
                "give it more EEG."
            )
        if inside.all():
            break
        matrices, weights = matrices[inside], None if weights is None else weights[inside]
    return {
        "centre": centre.astype(float, copy=False),
        "spread": np.array([logs.mean(), logs.std()]),
    }
