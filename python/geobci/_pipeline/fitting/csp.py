"""The pipelines "csp" (Benaroch's thesis, 4.5) and "fbcsp" (Hehenberger et al. 2021)."""

import itertools
import math
from collections.abc import Mapping

import numpy as np

from ... import _core
from ..._classifier_arrays import class_means
from ..._support import Arrays, Floats, Integers, schedule
from ..record import Examples, Record
from ..stages import Settings, Timing
from .fitted import FOLD_STRIDE, Fitted


def fit(record: Record, settings: Settings, timing: Timing) -> Fitted:
    from scipy.special import softmax

    def without_fold(fold: int, rows: Integers) -> Floats:
        others = record.cued.where(record.cued.folds != fold).thinned(FOLD_STRIDE)
        arrays, features = _fit(record, others, settings)
        return np.asarray(softmax(features[rows] @ arrays["weights"].T + arrays["bias"], axis=1))

    return Fitted(_fit(record, record.cued, settings)[0], without_fold)


def _fit(record: Record, examples: Examples, settings: Settings) -> tuple[Arrays, Floats]:
    """Also gives every window's features, normalised by its day's."""
    filter_bank = settings.pipeline == "fbcsp"
    cued = (band[examples.rows] for band in record.matrices)
    filters = np.array(
        [_spatial_filters(x, examples, settings.csp_pairs, filter_bank) for x in cued]
    )
    powers, days = log_powers(record.matrices, filters), record.days * settings.rebias
    features = np.zeros_like(powers)
    for day in np.unique(days[record.streamed]):
        seen = powers[record.streamed & (days == day)]
        # "csp" recenters only its bias, so all days share one scale.
        mean = seen.mean(axis=0)
        variance = (seen if filter_bank else powers[record.streamed]).var(axis=0) + 1e-12
        features[days == day] = (powers[days == day] - mean) / np.sqrt(variance)
    weights, bias = shrinkage_lda(features[examples.rows], examples.labels)
    return {
        "filters": filters,
        "mean": mean,
        "variance": variance,
        "weights": weights,
        "bias": bias,
        "run_seconds": np.array(record.run_seconds),
    }, features


def core(
    arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
) -> _core.BandPowerSettings:
    filter_bank = settings.pipeline == "fbcsp"
    if filter_bank:
        # A plain moving average from the last day's values, unless it is never to forget.
        prior = settings.prior if settings.half_life is None else math.inf
        normalization = schedule(settings.rebias, prior, settings.half_life_steps(timing))
    else:  # the mean of the day's first run
        normalization = schedule(
            settings.rebias, settings.prior, None, timing.steps(float(arrays["run_seconds"]))
        )
    readout = _core.Linear(arrays["weights"], arrays["bias"])
    return _core.BandPowerSettings(
        list(arrays["filters"]),
        arrays["mean"],
        arrays["variance"],
        readout,
        normalization,
        filter_bank,
    )


def csp_filters(first: Floats, second: Floats, pairs: int) -> Floats:
    """Columns whose power is highest for one class covariance, then those highest for the other."""
    from scipy.linalg import eigh

    total = first + second
    total = total + 1e-12 * np.trace(total) * np.eye(len(total))
    vectors = eigh(first, total)[1][:, ::-1]
    return np.asarray(
        vectors if 2 * pairs >= len(total) else np.hstack([vectors[:, :pairs], vectors[:, -pairs:]])
    )


def log_powers(matrices: Floats, filters: Floats) -> Floats:
    """From ``(bands, windows, n, n)`` and ``(bands, n, filters)``, the bands side by side."""
    powers = [
        np.einsum("wcf,cf->wf", band @ band_filters, band_filters)
        for band, band_filters in zip(matrices, filters, strict=True)
    ]
    return np.asarray(np.log(np.maximum(np.hstack(powers), np.finfo(float).tiny)))


def shrinkage_lda(features: Floats, labels: Integers) -> tuple[Floats, Floats]:
    """Weights and bias for each class. Every class counts alike, however many windows it has."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    classes = labels.max() + 1
    lda = LinearDiscriminantAnalysis(
        solver="lsqr", shrinkage="auto", priors=np.full(classes, 1 / classes)
    )
    lda.fit(features, labels)
    halves = np.array([-0.5, 0.5])  # for two classes scikit-learn gives only the difference
    return (
        (halves[:, None] * lda.coef_, halves * lda.intercept_)
        if classes == 2
        else (lda.coef_, lda.intercept_)
    )


def _spatial_filters(matrices: Floats, windows: Examples, pairs: int, filter_bank: bool) -> Floats:
    labels = windows.labels
    if filter_bank:
        means = [
            _shrunk_mean(matrices[labels == k], windows.groups[labels == k])
            for k in range(labels.max() + 1)
        ]
        contests = list(itertools.combinations(means, 2))
    else:
        plain = class_means(matrices, labels)
        contests = [
            (mean, (plain.sum(axis=0) - mean) / (len(plain) - 1))
            for mean in plain[: 1 if len(plain) == 2 else None]
        ]
    return np.hstack([csp_filters(first, second, pairs) for first, second in contests])


def _shrunk_mean(matrices: Floats, trials: Integers) -> Floats:
    """Schäfer and Strimmer's shrinkage of the correlations, with trials as the observations."""
    each = class_means(matrices, np.unique(trials, return_inverse=True)[1])
    mean = each.mean(axis=0)
    scale = np.outer(np.diag(mean), np.diag(mean))
    cross = ~np.eye(len(mean), dtype=bool)
    noise = np.sum((each.var(axis=0, ddof=1) / len(each) / scale)[cross])
    amount = min(1.0, noise / max(np.sum((mean**2 / scale)[cross]), 1e-300))
    return np.asarray(np.where(cross, (1 - amount) * mean, mean))
