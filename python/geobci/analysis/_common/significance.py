"""The tests that comparisons and trends share."""

import numpy as np
from numpy.typing import ArrayLike

from ..._support import Floats

ALPHA = 0.05
RESAMPLES = 10_000


def paired_p_value(first: ArrayLike, second: ArrayLike) -> float:
    """Two-sided, by flipping the signs of the differences: all ways if few, else a seeded draw."""
    from scipy.stats import permutation_test

    differences = np.asarray(first, float) - np.asarray(second, float)
    if len(differences) < 2:
        return 1.0
    test = permutation_test(
        (differences,), np.mean, permutation_type="samples", n_resamples=RESAMPLES, random_state=0
    )
    return float(test.pvalue)


def two_sample_test(first: Floats, second: Floats) -> tuple[float, float]:
    """Student's t, and its two-sided p by shuffling the values between the groups."""
    from scipy.stats import permutation_test

    # Over the shuffles t rises with the difference of the means, which never divides by zero.
    test = permutation_test(
        (first, second),
        lambda a, b, axis: np.abs(a.mean(axis=axis) - b.mean(axis=axis)),
        alternative="greater",
        n_resamples=RESAMPLES,
        random_state=0,
    )
    n, m = len(first), len(second)
    error = np.sqrt((n * first.var() + m * second.var()) / (n + m - 2) * (1 / n + 1 / m))
    return float((first.mean() - second.mean()) / (error or np.nan)), float(test.pvalue)


def control_fdr(p_values: ArrayLike) -> Floats:
    """Benjamini and Hochberg's adjusted p-values."""
    from scipy.stats import false_discovery_control

    values = np.asarray(p_values, float)
    return np.asarray(false_discovery_control(values)) if values.size else values
