"""Repeated-measures ANOVA of the pipelines' accuracies (Kumar et al. 2019, section V)."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._support import Floats

_ROUNDING = 1e-20  # of a sum of squared accuracies


@dataclass(frozen=True)
class Effect:
    """One F test. Both ``df`` and ``p`` have Greenhouse and Geisser's correction, ``epsilon``."""

    effect: str
    over: str
    n: int
    f: float
    df_effect: float
    df_error: float
    epsilon: float
    p: float


def arrange(accuracy: Floats, subject_of_split: Sequence[str]) -> tuple[str, Floats]:
    """What is repeated over, and ``(those, pipelines, sessions)`` from ``(splits, pipelines)``.

    Sessions are a factor only if all subjects have equally many. A lone subject's splits stand in
    for subjects.
    """
    subjects = np.array(subject_of_split)
    each = [accuracy[subjects == name].T for name in dict.fromkeys(subjects.tolist())]
    if len(each) == 1:
        return "splits", accuracy[:, :, None]
    if len({scores.shape for scores in each}) > 1:
        each = [scores.mean(axis=1, keepdims=True) for scores in each]
    return "subjects", np.array(each)


def repeated_anova(over: str, scores: Floats) -> list[Effect]:
    """Each effect is tested on its own orthonormal contrasts. None that has no error to go by."""
    from scipy.linalg import helmert
    from scipy.stats import f as f_distribution

    n, *levels = scores.shape
    effects = []
    for name, varied in (("pipeline", (0,)), ("session", (1,)), ("pipeline x session", (0, 1))):
        rows = [helmert(k, full=True) for k in levels]  # the first is the mean
        basis = functools.reduce(
            np.kron, [r[1:] if i in varied else r[:1] for i, r in enumerate(rows)]
        )
        contrasts = scores.reshape(n, -1) @ basis.T
        means = contrasts.mean(axis=0)
        errors = (contrasts - means).T @ (contrasts - means)
        if np.trace(errors) > _ROUNDING:
            f = n * (n - 1) * (means @ means) / np.trace(errors)
            df = np.trace(errors) ** 2 / np.sum(errors**2)
            p = f_distribution.sf(f, df, df * (n - 1))
            figures = map(float, (f, df, df * (n - 1), df / len(basis), p))
            effects.append(Effect(name, over, n, *figures))
    return effects


def bonferroni_p_values(scores: Floats) -> list[float | None]:
    """Paired t-tests of every two pipelines. None where their difference never varies."""
    from scipy.stats import ttest_rel

    pairs = list(itertools.combinations(scores.mean(axis=2).T, 2))
    return [
        min(1.0, len(pairs) * float(ttest_rel(a, b).pvalue)) if np.var(a - b) > _ROUNDING else None
        for a, b in pairs
    ]
