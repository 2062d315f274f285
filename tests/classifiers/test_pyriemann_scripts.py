"""Scripts as pyRiemann's users write them. Each gives the same scores with either import."""

import importlib.util
import runpy
from pathlib import Path
from types import SimpleNamespace

import mne
import numpy as np
import pytest
from pyriemann import artifact_detection, classification, estimation, spatialfilters, transfer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV, StratifiedShuffleSplit, cross_val_score
from sklearn.pipeline import make_pipeline

import geobci
from support.common import assert_close
from support.epochs import epochs_of

MODULES = (artifact_detection, classification, estimation, spatialfilters, transfer)
PYRIEMANN = SimpleNamespace(**{name: x for module in MODULES for name, x in vars(module).items()})


def noisy_epochs(seed, count, classes=2):
    rng = np.random.default_rng(seed)
    X, y = epochs_of(rng, count, 4, classes)
    return X * np.exp(0.4 * rng.normal(size=(count, 4, 1))), y


def grid_search(lib):
    X, y = noisy_epochs(0, 48)
    pipeline = make_pipeline(lib.Covariances("cov"), lib.TSClassifier())
    grid = [
        {"tsclassifier__metric": ["riemann", "logeuclid"], "tsclassifier__clf__C": [0.01, 1]},
        {"tsclassifier": [lib.KNearestNeighbor(3)], "covariances__estimator": ["corr", "oas"]},
    ]
    search = GridSearchCV(pipeline, grid, cv=3, error_score="raise").fit(X, y)
    return search.cv_results_["mean_test_score"]


def mne_epochs(lib):
    data, y = noisy_epochs(1, 60, classes=3)
    events = np.column_stack([100 * np.arange(60), np.zeros(60, int), y + 1])
    epochs = mne.EpochsArray(1e-6 * data, mne.create_info(4, 100.0, "eeg"), events, verbose="error")
    X, labels = epochs.get_data(), epochs.events[:, -1]
    classifiers = [
        [lib.MDM(metric={"mean": "logeuclid", "distance": "riemann"}, n_jobs=1)],
        [lib.FgMDM(metric="riemann", tsupdate=True)],
        [lib.CSP(3, log=True), LinearDiscriminantAnalysis()],
    ]
    return [
        cross_val_score(make_pipeline(lib.Covariances("oas"), *steps), X, labels, cv=3).mean()
        for steps in classifiers
    ]


def cross_subject(lib):
    X, y = map(np.concatenate, zip(*(noisy_epochs(seed, 24) for seed in (2, 3, 4)), strict=True))
    C = lib.Covariances("lwf").transform(X)
    C, encoded = lib.encode_domains(C, y, np.repeat(["s1", "s2", "s3"], 24))
    splitter = lib.TLSplitter("s2", StratifiedShuffleSplit(3, train_size=0.3, random_state=0))
    scores = []
    for weights in (None, {"s1": 1, "s2": 5, "s3": 0}):
        pipeline = make_pipeline(lib.TLCenter("s2"), lib.TLClassifier("s2", lib.MDM(), weights))
        for train, test in splitter.split(C, encoded):
            scores.append(pipeline.fit(C[train], encoded[train]).score(C[test], encoded[test]))
    return scores


def potato(lib):
    X, _ = noisy_epochs(5, 80)
    X[::9] *= 6
    C = lib.Covariances("scm").transform(X)
    detector, scores = lib.Potato(threshold=2.5).fit(C[:50]), []
    for t, matrix in enumerate(C[50:, None], 50):
        scores.append(detector.predict_proba(matrix)[0])
        if detector.predict(matrix)[0] == 1:
            detector.partial_fit(matrix, alpha=1 / t)
    return scores


@pytest.mark.parametrize("script", [grid_search, mne_epochs, cross_subject, potato])
def test_a_script_scores_the_same(script):
    expected = script(PYRIEMANN)
    assert np.ptp(expected) > 0.01
    assert_close(script(geobci), expected, 1e-6)


@pytest.mark.skipif(not importlib.util.find_spec("moabb"), reason="make test-moabb installs MOABB")
def test_moabb_scores_the_same(data, tmp_path):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "moabb_comparison.py"))
    table = example["compare"](data / "forty_people", [1], ["across"], str(tmp_path))
    scores = table["score"].droplevel(["evaluation", "subject"])
    assert scores["Tangent space + LR, geobci"] == scores[example["PEER"]]
    assert scores["FilterBankClassifier"] > 0.7
    with geobci.accelerate() as handle:
        again = example["compare"](data / "forty_people", [1], ["across"], str(tmp_path / "anew"))
    assert again["score"].equals(table["score"]) and handle.report()["mean_riemann"]["served"]
