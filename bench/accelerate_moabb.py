"""MOABB's within-session evaluation of its leading pipelines, with and without geobci.accelerate.

    pip install moabb
    OMP_NUM_THREADS=1 python bench/accelerate_moabb.py DATA [PEOPLE [JOBS]]

It takes the first ten of forty_people by default. The exit status is 1 if a score differs.
"""

import runpy
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import mne
import numpy as np
from moabb.evaluations import WithinSessionEvaluation
from moabb.paradigms import LeftRightImagery
from moabb.pipelines.features import AugmentedDataset
from pyriemann.classification import MDM, FgMDM
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import geobci

LocalFiles = runpy.run_path(Path(__file__).parents[1] / "examples/moabb_comparison.py")[
    "LocalFiles"
]
PIPELINES = {
    "CSP and LDA": (Covariances("oas"), CSP(6), LinearDiscriminantAnalysis()),
    "MDM": (Covariances("oas"), MDM()),
    "FgMDM": (Covariances("oas"), FgMDM()),
    "Tangent space and logistic regression": (
        *(Covariances("oas"), TangentSpace(), LogisticRegression()),
    ),
    "Tangent space and SVM, with a grid search": (
        *(Covariances("oas"), TangentSpace()),
        GridSearchCV(SVC(), {"C": [0.5, 1, 1.5], "kernel": ["rbf", "linear"]}, cv=3),
    ),
    "Augmented covariances of 132 rows, tangent space and SVM": (
        *(AugmentedDataset(order=4, lag=4), Covariances("cov"), TangentSpace(), SVC()),
    ),
}


def evaluate(dataset: Any, steps: tuple[Any, ...], jobs: int) -> tuple[np.ndarray, float, float]:
    """Each person's score, MOABB's own seconds a fit, and the seconds of the whole evaluation."""
    with tempfile.TemporaryDirectory() as cache:
        start = time.perf_counter()
        table = WithinSessionEvaluation(
            LeftRightImagery(), [dataset], random_state=0, hdf5_path=cache, n_jobs=jobs
        ).process({"pipeline": make_pipeline(*steps)})
    scores = table.sort_values("subject")["score"].to_numpy()
    return scores, table["time"].mean(), time.perf_counter() - start


def main(folder: str, people: str = "10", jobs: str = "1") -> bool:
    mne.set_log_level("ERROR")
    dataset = LocalFiles(Path(folder) / "forty_people", list(range(1, int(people) + 1)), False)
    evaluate(dataset, PIPELINES["CSP and LDA"], int(jobs))  # imports, and starts any workers
    print(
        "| Pipeline | ROC AUC | Same scores | A fit, ms | Accelerated | In all, s | Accelerated |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    same = []
    for name, steps in PIPELINES.items():
        scores, fit, whole = evaluate(dataset, steps, int(jobs))
        with geobci.accelerate():
            our_scores, our_fit, our_whole = evaluate(dataset, steps, int(jobs))
        same.append(np.array_equal(scores, our_scores))
        print(
            f"| {name} | {scores.mean():.3f} | {'Yes' if same[-1] else 'No'} | {1e3 * fit:.0f} "
            f"| {1e3 * our_fit:.0f} | {whole:.1f} | {our_whole:.1f} |"
        )
    return all(same)


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
