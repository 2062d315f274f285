"""Which features predict performance across subjects (Benaroch's thesis, 4.6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._support import Floats, PathLike, Progress, ignore_progress, notice, require_known, run_jobs
from .._common import control_fdr
from .._tables import DataFrame, as_table, find_column, frame, listed, numbers, numeric_columns
from . import lasso
from .performance_model import PerformanceModel
from .performance_page import FitFigures, build_page, summarize

LEAST_SUBJECTS = 8
_PERMUTATIONS_A_JOB = 20


@dataclass(frozen=True, eq=False)
class PerformanceFit(FitFigures):
    """What :func:`fit_performance` found. Errors are mean absolute errors in the target's unit.

    Attributes:
        method: ``"lasso"`` or ``"elastic-net"``.
        model: Fitted on all the subjects that were kept.
        error: Over subjects that the fit, its scaling and its penalty never saw.
        mean_error: That of predicting the other subjects' mean, which a useful model beats.
        permuted_errors: ``error`` again for each shuffle of the target, ``(permutations,)``.
        p: The share of shuffles, counting the true order, that do as well. None without any.
        subjects: For each, the ``actual`` and held-out ``predicted`` value, and the ``penalty``.
        features: For each, the share of folds in which it was ``chosen``, its ``mean_weight`` over
            them, its ``weight`` in the model, and its Pearson ``r`` with the target, with ``p``
            and the FDR-adjusted ``q``. Weights are per standard deviation.
        outliers: The subjects that the outlier rule left out.
    """

    @property
    def summary(self) -> list[str]:
        """The result in plain sentences."""
        return summarize(self)

    def save_report(self, path: PathLike) -> None:
        """Writes one self-contained page, and its figures as CSV in a folder beside it.

        Args:
            path: Such as ``fit.html``, whose folder of figures is then ``fit-data``.

        Raises:
            ValueError: If the name does not end in ``.html`` or ``.htm``.
            OSError: If the page or its folder cannot be written.
        """
        build_page(self).save(path)


def fit_performance(
    table: DataFrame | PathLike,
    target: str,
    features: Sequence[str] | None = None,
    *,
    method: str = "lasso",
    outlier_sd: float | None = 2.0,
    permutations: int = 1000,
    seed: int = 0,
    n_jobs: int = -1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> PerformanceFit:
    """Finds which features predict performance across subjects, with a sparse linear model.

    Each subject is predicted by a model fitted on the others, whose penalty an inner leave-one-out
    search has picked. The whole is repeated on shuffled targets, for a p-value (Benaroch's thesis,
    4.6). The 100 penalties, from 0.001 to 10, suit a target in percent. The elastic net also
    searches ridge terms of 0.01, 0.1 and 1. The saved model is fitted on all subjects.

    Args:
        table: One row a subject: a file, or a ``DataFrame`` indexed by subject.
        target: The column to predict.
        features: The columns to predict it from. By default, every other column of numbers.
        method: ``"lasso"`` or ``"elastic-net"``.
        outlier_sd: Subjects whose target lies more standard deviations than this from the mean
            are left out. None keeps all.
        permutations: How often the whole procedure is repeated on a shuffled target.
        seed: Of the shuffles. The result does not depend on ``n_jobs`` or ``scheduler``.
        n_jobs: Processes for the permutations; -1 is one for each core.
        scheduler: The address of a Dask scheduler, to use in their place.
        progress: Called with the name of a stage and the share of it that is done.

    Returns:
        The model, its held-out error and p-value, and what each feature contributed.

    Raises:
        ValueError: If there are fewer than 8 subjects, a column is missing, a cell that is used is
            not a number, or the target or all features are constant.

    Warns:
        DataWarning: Of columns that are left out, and of a target on an unsuitable scale.

    Examples:
        >>> import pandas as pd
        >>> rng = np.random.default_rng(0)
        >>> table = pd.DataFrame(rng.normal(size=(20, 2)), columns=["smr", "age"])
        >>> table["accuracy"] = 65 + 8 * table["smr"] + rng.normal(0, 2, 20)
        >>> fit = fit_performance(table, "accuracy", permutations=39, n_jobs=1)
        >>> fit.features.index[0], fit.p
        ('smr', 0.025)
    """
    require_known("method", method, lasso.RIDGES)
    if permutations < 0 or (outlier_sd is not None and not outlier_sd > 0):
        raise ValueError("permutations must be 0 or more, and outlier_sd positive or None.")
    table = as_table(table)
    target = find_column(table, target)
    table, outliers = _without_outliers(table, target, outlier_sd)
    names = choose_features(table, features, [target])
    X, y, ridges = numbers(table, names), numbers(table, [target])[:, 0], lasso.RIDGES[method]

    (held_out,), (settings,) = lasso.cross_validate(X, y[None], ridges)
    predicted = lasso.chosen_predictions(held_out, settings)
    error = float(np.abs(predicted - y).mean())
    terms = [lasso.penalty_and_ridge(setting, ridges) for setting in settings]
    folds = np.array(
        [lasso.fit_weights(np.delete(X, i, 0), np.delete(y, i), *t) for i, t in enumerate(terms)]
    )

    shuffled = np.random.default_rng(seed).permuted(np.tile(y, (permutations, 1)), axis=1)
    permuted = _permuted_errors(X, shuffled, ridges, n_jobs, scheduler, progress)
    # Empty models tie exactly on paper, and a tie counts against the true order.
    as_good = int(np.sum(permuted <= error * (1 + 1e-9)))
    p = (1 + as_good) / (1 + permutations) if permutations else None

    best = int(np.abs(held_out - y[:, None]).mean(axis=0).argmin())
    weights = lasso.fit_weights(X, y, *lasso.penalty_and_ridge(best, ridges))
    used = np.flatnonzero(weights)
    means, deviations = X.mean(axis=0)[used], X.std(axis=0)[used]
    model = PerformanceModel(
        target, [names[j] for j in used], means, deviations, weights[used], y.mean(), error, p
    )
    subjects = {"actual": y, "predicted": predicted, "penalty": [penalty for penalty, _ in terms]}
    return PerformanceFit(
        method,
        model,
        error,
        float(np.abs(y - y.mean()).mean() * len(y) / (len(y) - 1)),
        permuted,
        p,
        frame(subjects, index=table.index).rename_axis("subject"),
        _describe_features(names, X, y, folds, weights),
        outliers,
    )


def choose_features(
    table: DataFrame, features: Sequence[str] | None, outcomes: Sequence[str]
) -> list[str]:
    """Those asked for, or all that hold numbers, less any that never vary."""
    if features is None:
        names = numeric_columns(table.drop(columns=list(outcomes)))
    else:
        wanted = [features] if isinstance(features, str) else features
        names = list(dict.fromkeys(find_column(table, name) for name in wanted))
    if both := [name for name in names if name in outcomes]:
        raise ValueError(f"{both[0]} is what is predicted. Take it out of the features.")
    varies = dict(zip(names, np.ptp(numbers(table, names), axis=0) > 0, strict=True))
    if constant := [name for name in names if not varies[name]]:
        notice(f"Left out {listed(constant)}, the same for every subject.")
    if not any(varies.values()):
        raise ValueError("There is no feature that varies. Add columns of numbers to the table.")
    return [name for name in names if varies[name]]


def require_subjects(count: int, which: str = "") -> None:
    if count < LEAST_SUBJECTS:
        raise ValueError(
            f"There are {count} subjects{which}, and nested validation needs at least "
            f"{LEAST_SUBJECTS}. Add more; the thesis had up to 80."
        )


def _without_outliers(
    table: DataFrame, target: str, limit: float | None
) -> tuple[DataFrame, list[str]]:
    y = numbers(table, [target])[:, 0]
    require_subjects(len(y))
    far = np.abs(y - y.mean()) > limit * y.std(ddof=1) if limit else np.zeros(len(y), bool)
    require_subjects(int(np.sum(~far)), " without the outliers")
    if np.ptp(y[~far]) == 0:
        raise ValueError(f"{target} is the same for all but any outliers. Choose another target.")
    if not 0.01 < y[~far].std() < 50:
        notice(
            f"The penalties suit a target that varies like a percentage, but {target} has a "
            f"standard deviation of {y[~far].std():.2g}. Consider another unit."
        )
    return table[~far], list(table.index[far])


def _permuted_errors(
    X: Floats,
    shuffled: Floats,
    ridges: Sequence[float],
    n_jobs: int,
    scheduler: str | None,
    progress: Progress | None,
) -> Floats:
    size = _PERMUTATIONS_A_JOB
    jobs = [(X, shuffled[i : i + size], ridges) for i in range(0, len(shuffled), size)]
    if not jobs:
        return np.empty(0)
    advance = progress or ignore_progress
    advance("Permuting", 0)
    return np.concatenate(
        run_jobs(lasso.nested_errors, jobs, n_jobs, scheduler, lambda s: advance("Permuting", s))
    )


def _describe_features(
    names: list[str], X: Floats, y: Floats, folds: Floats, weights: Floats
) -> DataFrame:
    from scipy.stats import pearsonr

    r, p = np.array([pearsonr(column, y) for column in X.T]).T
    columns = {
        "chosen": np.mean(folds != 0, axis=0),
        "mean_weight": folds.mean(axis=0),
        "weight": weights,
        "r": r,
        "p": p,
        "q": control_fdr(p),
    }
    order = np.lexsort((p, -np.abs(columns["mean_weight"]), -columns["chosen"]))
    return frame(columns, index=names).rename_axis("feature").iloc[order]
