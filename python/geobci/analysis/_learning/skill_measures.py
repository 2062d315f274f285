"""Measures of a user's skill that need no classifier."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from ... import geometry
from ..._skill import dispersion, distinctness, split_by_class
from ..._support import Floats, as_floats, as_stack, require_known


def class_distinct(
    C: ArrayLike, y: ArrayLike, *, spread: str = "mean", centre: str = "classes"
) -> float:
    """How far apart the classes lie, against how much each varies. Higher is better.

    With ``s`` a class's mean distance to its mean ``M``, it is ``d(M1, M2) / ((s1 + s2) / 2)``. For
    more classes it is the sum of the distances from each ``M`` to the mean of them all, over the
    sum of the ``s`` (Benaroch et al. 2021, eq. 12 and 13; twice Ivanov and Chau's eq. 3). It runs
    higher on few trials, so compare sets of like size.

    Args:
        C: One covariance matrix a trial, ``(n_trials, n_channels, n_channels)``.
        y: One label for each.
        spread: ``"rms"`` makes ``s`` the root mean square of the distances, as Benaroch's eq. 8.
        centre: ``"trials"`` takes the mean of all the matrices, as Benaroch's eq. 13, in place of
            the mean of the class means. Two classes need no centre.

    Returns:
        A ratio from 0 up.

    Raises:
        ValueError: Unless there are two classes or more, each with two different matrices, and all
            are positive definite.

    Examples:
        >>> C = np.exp([0, 2, 4, 6]).reshape(4, 1, 1)  # means 4 apart, and dispersions of 1
        >>> round(class_distinct(C, ["left", "left", "right", "right"]), 6)
        4.0
    """
    require_known("centre", centre, ("classes", "trials"))
    groups = split_by_class(C, y)
    means, spreads = _landmarks(groups, spread)
    if len(means) < 2:
        raise ValueError("Distinctness needs two classes, but y holds fewer. Pass trials of both.")
    _require_spread(spreads)
    middle = geometry.mean(np.concatenate(groups)) if centre == "trials" else None
    return distinctness(means, spreads, middle)


def class_stability(C: ArrayLike, y: ArrayLike | None = None) -> float:
    """How little each class varies from trial to trial. Higher is steadier.

    It is ``1 / (1 + s)``, with ``s`` a class's mean distance to its mean, averaged over the classes
    (Ivanov and Chau 2023, eq. 4).

    Args:
        C: One covariance matrix a trial, ``(n_trials, n_channels, n_channels)``.
        y: One label for each. Without it, all of ``C`` is one class.

    Returns:
        A number above 0, and at most 1.

    Raises:
        ValueError: If a class has fewer than two matrices, or one is not positive definite.

    Examples:
        >>> round(class_stability(np.exp([0, 2]).reshape(2, 1, 1)), 6)
        0.5
    """
    labels = np.zeros(len(as_stack("C", C)), int) if y is None else y
    return float(np.mean(1 / (1 + _landmarks(split_by_class(C, labels))[1])))


def train_test_adaptation(
    C_train: ArrayLike,
    y_train: ArrayLike,
    C_test: ArrayLike,
    y_test: ArrayLike,
    *,
    spread: str = "mean",
) -> float:
    """How far the test set's means lie from the training set's, in training dispersions.

    It is the average of ``d(M_train, M_test) / s_train`` over each class and the whole set, with
    ``s`` the mean distance to the mean ``M`` (Benaroch et al. 2021, eq. 14). Recenter both sets
    first, as the decoder would.

    Args:
        C_train, C_test: One covariance matrix a trial, ``(n_trials, n_channels, n_channels)``.
        y_train, y_test: One label for each.
        spread: As in :func:`class_distinct`.

    Returns:
        A ratio from 0 up. **Lower is closer** to what the classifier expects.

    Raises:
        ValueError: If the sets differ in their classes, a class has fewer than two matrices or no
            spread in training, or a matrix is not positive definite.
    """
    train, test = split_by_class(C_train, y_train), split_by_class(C_test, y_test)
    known, tested = np.unique(y_train).tolist(), np.unique(y_test).tolist()
    if known != tested:
        raise ValueError(
            f"The training set has the classes {known}, but the test set {tested}. Pass the same."
        )
    means, spreads = _landmarks([*train, np.concatenate(train)], spread)
    _require_spread(spreads)
    moved = np.array([geometry.mean(group) for group in (*test, np.concatenate(test))])
    return float(np.mean(geometry.distance(means, moved) / spreads))


def pattern_distance_ratio(power: ArrayLike, y: ArrayLike) -> float:
    """How much more the patterns of band power differ between classes than within them.

    Each class's trials are split into an early and a late half. With ``a1``, ``a2``, ``b1`` and
    ``b2`` the halves' mean log powers, it is ``(|a1 - b2| + |b1 - a2|) / (|a1 - a2| + |b1 - b2|)``,
    averaged over the pairs of classes (Hehenberger et al. 2021, eq. 5 and 6).

    Args:
        power: Band power in any unit, not its logarithm, ``(n_trials, ...)``, in time order.
        y: One label for each trial.

    Returns:
        A ratio, which is about 1 when the classes do not differ.

    Raises:
        ValueError: Unless all powers are positive and finite, and there are two classes or more
            with two trials each.
    """
    values = as_floats("power", power)
    if not np.all(values > 0):
        raise ValueError("power must be positive. Pass band power, not its logarithm.")
    halves = [
        [half.mean(axis=0).ravel() for half in np.array_split(group, 2)]
        for group in _groups(np.log(values), y)
    ]
    norm = np.linalg.norm
    ratios = [
        (norm(a[0] - b[1]) + norm(b[0] - a[1])) / (norm(a[0] - a[1]) + norm(b[0] - b[1]))
        for a, b in itertools.combinations(halves, 2)
    ]
    return float(np.mean(ratios))


def fisher_score(power: ArrayLike, y: ArrayLike) -> Floats:
    """How well each feature separates the classes, in a way that outliers barely move.

    It is ``sum((m - mean(m))^2) / sum(MAD^2)`` over the classes, with ``m`` a class's median and
    ``MAD`` its median absolute deviation (Benaroch et al. 2021, eq. 15).

    Args:
        power: Features such as each channel's band power, ``(n_trials, ...)``.
        y: One label for each trial.

    Returns:
        One score from 0 up for each feature, shaped like one trial. A feature that does not vary
        within the classes gives NaN.

    Raises:
        ValueError: Unless all values are finite, and there are two classes or more with two trials
            each.

    Examples:
        >>> fisher_score([[1, 1], [3, 3], [5, 1], [7, 3]], ["left", "left", "right", "right"])
        array([4., 0.])
    """
    groups = _groups(as_floats("power", power), y)
    medians = np.array([np.median(group, axis=0) for group in groups])
    deviations = [np.median(np.abs(g - m), axis=0) for g, m in zip(groups, medians, strict=True)]
    within = np.sum(np.square(deviations), axis=0)
    between = np.sum((medians - medians.mean(axis=0)) ** 2, axis=0)
    return np.asarray(between / np.where(within > 0, within, np.nan))


def _landmarks(groups: list[Floats], spread: str = "mean") -> tuple[Floats, Floats]:
    require_known("spread", spread, ("mean", "rms"))
    if not groups:
        raise ValueError("C holds no matrices. Pass at least two of each class.")
    means = np.array([geometry.mean(group) for group in groups])
    pairs = zip(groups, means, strict=True)
    return means, np.array([dispersion(group, mean, spread == "rms") for group, mean in pairs])


def _require_spread(spreads: Floats) -> None:
    if spreads.min() < 1e-9:
        raise ValueError("The matrices of a class are all the same. Pass one for each trial.")


def _groups(values: Floats, y: ArrayLike) -> list[Floats]:
    labels = np.asarray(y)
    if labels.ndim != 1 or labels.shape != values.shape[:1]:
        raise ValueError(
            f"y has shape {labels.shape}, but power {values.shape}. Pass one label for each trial."
        )
    if not np.isfinite(values).all():
        raise ValueError("power holds NaN or infinity. Leave out those trials.")
    groups = [values[labels == label] for label in np.unique(labels)]
    if len(groups) < 2 or min(map(len, groups)) < 2:
        raise ValueError("Too few trials. Pass at least two classes, with two trials each.")
    return groups
