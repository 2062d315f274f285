"""How much faster the permutation test is than nesting scikit-learn's LassoCV directly.

Both sides run on one thread, on 60 subjects and 20 features, with the same 100 penalties, and are
timed in processor seconds. geobci is timed on 400 whole permutations. The direct nest is timed on a
few outer folds of each of three permutations, and scaled up, since every fold costs alike.
"""

import argparse
import time

import numpy as np
import pandas as pd
from sklearn.linear_model import LassoCV
from sklearn.model_selection import LeaveOneOut
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from geobci.analysis import fit_performance

SUBJECTS, FEATURES, THESIS_PERMUTATIONS = 60, 20, 1000


def simulated_study(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Features that share a factor, and an accuracy in percent that two of them drive."""
    X = rng.normal(size=(SUBJECTS, FEATURES)) + 0.5 * rng.normal(size=(SUBJECTS, 1))
    return X, 65 + 6 * X[:, 0] - 4 * X[:, 1] + rng.normal(0, 8, SUBJECTS)


def direct_seconds(X: np.ndarray, y: np.ndarray, folds: int) -> float:
    """For one whole permutation."""
    lasso = LassoCV(alphas=np.geomspace(10, 0.001, 100), cv=LeaveOneOut())
    start = time.process_time()
    for train, test in list(LeaveOneOut().split(X))[:folds]:
        make_pipeline(StandardScaler(), lasso).fit(X[train], y[train]).predict(X[test])
    return (time.process_time() - start) * SUBJECTS / folds


def geobci_seconds(X: np.ndarray, y: np.ndarray, permutations: int) -> float:
    """For one permutation, with its share of the true fit."""
    table = pd.DataFrame(X).assign(accuracy=y)
    start = time.process_time()
    fit_performance(table, "accuracy", outlier_sd=None, permutations=permutations, n_jobs=1)
    return (time.process_time() - start) / permutations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--permutations", type=int, default=400)
    parser.add_argument(
        "--folds",
        type=int,
        default=2,
        choices=range(1, SUBJECTS + 1),
        metavar="N",
        help="outer folds timed in each direct permutation",
    )
    options, rng = parser.parse_args(), np.random.default_rng(0)
    X, y = simulated_study(rng)
    with threadpool_limits(1):
        direct = np.mean([direct_seconds(X, rng.permutation(y), options.folds) for _ in range(3)])
        ours = geobci_seconds(X, y, options.permutations)
    for name, seconds in (("nested LassoCV", direct), ("geobci", ours)):
        print(
            f"{name:15} {seconds:8.3f} s a permutation, {THESIS_PERMUTATIONS * seconds:6.0f} s "
            f"for {THESIS_PERMUTATIONS}"
        )
    print(f"ratio           {direct / ours:8.0f}x")


if __name__ == "__main__":
    main()
