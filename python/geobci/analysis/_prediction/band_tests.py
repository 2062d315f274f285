"""Whether the selected band goes with performance (Benaroch's thesis, 8.2.2.4 and 8.3.2.3)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._support import notice
from .._tables import DataFrame, listed, numbers

_LEAST_SUBJECTS = 3
_SAME_MEAN = 0.1  # eq. 8.1
_ROUNDING = 9  # digits, so that what is on a limit on paper is so here


class RankSum(NamedTuple):
    """The subjects below the threshold against the others."""

    threshold: float
    counts: tuple[int, int]
    medians: tuple[float, float]
    z: float
    p: float


def rank_correlation(table: DataFrame, columns: Sequence[str]) -> tuple[float, float]:
    """Spearman's, and its two-sided p."""
    from scipy.stats import spearmanr

    values = numbers(table, columns)
    if len(values) < _LEAST_SUBJECTS or not np.ptp(values, axis=0).all():
        raise ValueError(
            f"A correlation needs {_LEAST_SUBJECTS} subjects, who differ in both "
            f"{' and '.join(columns)}. Add some, or choose other columns."
        )
    test = spearmanr(*values.T)
    return float(test.statistic), float(test.pvalue)


def rank_sum(table: DataFrame, outcome: str, by: str, threshold: float | None) -> RankSum:
    """Wilcoxon's test. By default the median of ``by`` parts the groups."""
    from scipy.stats import ranksums

    values, levels = numbers(table, [outcome, by]).T
    threshold = float(np.median(levels)) if threshold is None else threshold
    below, others = values[levels < threshold], values[~(levels < threshold)]
    if not len(below) or not len(others):
        raise ValueError(
            f"All subjects lie on one side of {by} = {threshold:g}. Choose another --threshold."
        )
    test, medians = ranksums(below, others), (float(np.median(below)), float(np.median(others)))
    return RankSum(threshold, (len(below), len(others)), medians, *map(float, test))


def without_alike_bands(table: DataFrame, columns: Sequence[str], overlap: float) -> DataFrame:
    """Less those whose two bands have nearly one mean and overlap by more (eq. 8.1 and 8.2).

    ``columns`` are the constrained band's mean and width, then the free one's.
    """
    if len(columns) != 4 or not 0 <= overlap <= 1:
        raise ValueError(
            "--bands-differ takes four columns: the constrained band's mean and width, then the "
            "free one's. --overlap is a share from 0 to 1."
        )
    values = numbers(table, columns)
    if np.any(values <= 0):
        raise ValueError(f"{listed(columns)} must all be above 0 Hz. Check the table.")
    means, widths = values[:, ::2], values[:, 1::2]
    shared = np.maximum(0, np.min(means + widths / 2, axis=1) - np.max(means - widths / 2, axis=1))
    near = np.abs(means[:, 0] / means[:, 1] - 1).round(_ROUNDING) <= _SAME_MEAN
    alike = near & ((shared / (widths.sum(axis=1) - shared)).round(_ROUNDING) > overlap)
    if alike.any():
        notice(f"Left out {listed(table.index[alike], 100)}, whose two bands are alike.")
    return table[~alike]
