"""What the estimators check alike."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._support import Floats, Integers, Metric, as_shares, as_stack, metric_kernels, metric_name
from ..geometry import mean

_SINGLE_CONDITION = 1e5  # past it, rounding a reference to float32 moves its weakest directions


def is_riemann(metric: Metric, *uses: str) -> bool:
    """Refuses a metric that is unknown, or that leaves one of these uses out."""
    return {metric_name(metric, use) for use in uses} == {"riemann"}


def require_no_metric(name: str, value: Any) -> None:
    """pyRiemann's classifiers take the metric first. ``"riemann"`` there has always worked."""
    if isinstance(value, str | Mapping) and not is_riemann(value, "mean", "distance"):
        raise ValueError(f"The first argument is {name}, not the metric. Write metric={value!r}.")


def require_count(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number from 1 on, not {value!r}.")


def require_share(alpha: float) -> None:
    if not 0 <= alpha <= 1:
        raise ValueError(f"alpha must be from 0 to 1, not {alpha}.")


@contextmanager
def naming(matrices: Floats, metric: Metric, use: str) -> Iterator[None]:
    """So that a kernel's refusal names the caller's argument, and the place in it."""
    try:
        yield
    except ValueError:
        metric_kernels(metric, use).require(matrices, "X")
        raise


@contextmanager
def threads(n_jobs: int | None) -> Iterator[None]:
    """Caps the kernels' threads. As in joblib, -1 is all and -2 all but one."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be at least 1, or -1 or None for all, not {n_jobs!r}.")
    count = n_jobs or -1
    before = _core.cap_own_threads(count if count > 0 else max(1, _core.num_threads() + 1 + count))
    try:
        yield
    finally:
        _core.cap_own_threads(before)


def weights_of(sample_weight: ArrayLike | None, count: int) -> Floats | None:
    return None if sample_weight is None else as_shares("sample_weight", sample_weight, count)


def mean_of(
    X: ArrayLike,
    weights: ArrayLike | None,
    metric: Metric,
    chosen: NDArray[np.bool_] | None = None,
    precision: str = "double",
) -> Floats:
    """In float64, whatever the precision."""
    matrices = as_stack("X", X, precision)
    find = partial(mean, metric=metric, precision=precision)
    with naming(matrices, metric, "mean"):
        shares = None if chosen is None else weights_of(weights, len(matrices))
        if chosen is None:
            found = find(matrices, sample_weight=weights)
        elif metric_name(metric, "mean") == "euclid":  # where a copy would cost more than the mean
            found = find(matrices, chosen if shares is None else shares * chosen)
        else:
            found = find(matrices[chosen], None if shares is None else shares[chosen])
    found = found.astype(float, copy=False)
    if precision == "single" and not np.linalg.cond(found) < _SINGLE_CONDITION:
        return mean_of(X, weights, metric, chosen)
    return found


def fitted_stack(X: ArrayLike, channels: int, precision: str = "double") -> Floats:
    matrices = as_stack("X", X, precision)
    if matrices.shape[1] != channels:
        raise ValueError(
            f"X has {matrices.shape[1]} channels, but the estimator was fitted on {channels}. Use "
            "the same channels."
        )
    return matrices


def as_labels(y: ArrayLike | None, count: int, name: str = "y") -> NDArray[Any]:
    if y is None:
        raise ValueError("This estimator requires y to be passed, but the target y is None.")
    labels = np.asarray(y)
    if labels.shape != (count,):
        raise ValueError(
            f"{name} has shape {labels.shape}, but X holds {count} items. Pass one label for each."
        )
    if labels.dtype.kind == "f" and not np.isfinite(labels).all():
        raise ValueError(
            f"{name}[{np.argmin(np.isfinite(labels))}] is NaN or infinite. Leave out what has no "
            "label."
        )
    return labels


def training_labels(
    y: ArrayLike | None, count: int, least: int = 1
) -> tuple[NDArray[Any], Integers]:
    """The classes in order, and the place of each label among them."""
    classes, labels, counts = np.unique(
        as_labels(y, count), return_inverse=True, return_counts=True
    )
    if len(classes) < 2:
        raise ValueError(f"y holds only {classes.tolist()}. Training needs at least two classes.")
    if counts.min() < least:
        raise ValueError(
            f"The class {classes.tolist()[counts.argmin()]!r} has too few trials: {counts.min()}, "
            f"and at least {least} are needed. Record more of it, or leave it out."
        )
    return classes, labels.astype(np.int64)


def online_labels(
    y: ArrayLike | None, count: int, classes: NDArray[Any], retrain: str | None
) -> list[int]:
    """For ``predict_online``: the place of each among the classes, or none without ``y``."""
    if y is None and retrain == "supervised":
        raise ValueError(
            'retrain="supervised" learns from labels: pass predict_online(X, y), '
            "or use predict(X), which does not adapt."
        )
    labels = [] if y is None else as_labels(y, count).tolist()
    known = {label: k for k, label in enumerate(classes.tolist())}
    for i, label in enumerate(labels):
        if label not in known:
            raise ValueError(
                f"y[{i}] is {label!r}, which was not seen in training. The classes are "
                f"{list(known)}."
            )
    return [known[label] for label in labels]
