"""How well a run's classes can be told apart by a classifier of its own."""

import numpy as np
from numpy.typing import ArrayLike

from ... import geometry
from ..._classifier_arrays import class_means
from ..._pipeline import LEAST_TRIALS, csp_filters, log_powers
from ..._skill import split_by_class
from ..._support import Floats, Integers
from ...covariance import covariances

_PAIRS = 2


def runwise_accuracy(C: ArrayLike, y: ArrayLike) -> float:
    """The accuracy within one run, whatever an earlier classifier expects. Higher is better.

    Each trial is classified by four CSP filters and a shrinkage LDA that are fitted on the other
    trials (Ivanov and Chau 2023, 2.5). With more than two classes, each has four filters against
    the rest. It learns from later trials too, so it is not what a user would have got live.

    Args:
        C: One covariance matrix a trial, ``(n_trials, n_channels, n_channels)``.
        y: One label for each.

    Returns:
        The share of trials that are right, from 0 to 1.

    Raises:
        ValueError: Unless there are two classes or more with three matrices each, and all are
            positive definite.

    Examples:
        >>> epochs = np.random.default_rng(0).normal(size=(20, 4, 250))
        >>> epochs[10:, 0] *= 2
        >>> runwise_accuracy(geobci.covariances(epochs), ["left"] * 10 + ["right"] * 10)
        1.0
    """
    groups = split_by_class(C, y)
    if len(groups) < 2 or min(map(len, groups)) < LEAST_TRIALS:
        raise ValueError(
            f"Too few trials. Pass at least two classes, with {LEAST_TRIALS} trials each."
        )
    geometry.distance(C, C)  # refuses, by its index, a matrix that is no covariance
    matrices = np.concatenate(groups)
    labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    answers = [_held_out_answer(matrices, labels, trial) for trial in range(len(labels))]
    return float(np.mean(answers == labels))


def _held_out_answer(matrices: Floats, labels: Integers, trial: int) -> int:
    others = np.arange(len(labels)) != trial
    means = class_means(matrices[others], labels[others])
    rests = (means.sum(axis=0) - means) / (len(means) - 1)
    contests = range(1 if len(means) == 2 else len(means))
    filters = np.hstack([csp_filters(means[k], rests[k], _PAIRS) for k in contests])
    features = log_powers(matrices[None], filters[None])
    return _lda_answer(
        [features[others & (labels == k)] for k in range(len(means))], features[trial]
    )


def _lda_answer(classes: list[Floats], tested: Floats) -> int:
    """As scikit-learn's LDA with automatic shrinkage, without its slow checks."""
    centres, pooled = np.array([features.mean(axis=0) for features in classes]), 0.0
    for features in classes:
        scale = np.where(features.std(axis=0) > 0, features.std(axis=0), 1)
        pooled += covariances((features / scale).T[None])[0] * np.outer(scale, scale)
    weights = np.linalg.lstsq(pooled, centres.T, rcond=None)[0].T
    return int(np.argmax(np.sum(weights * (tested - centres / 2), axis=1)))
