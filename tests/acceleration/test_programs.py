"""Whole pipelines give the same results, and leave the same fitted objects."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from pyriemann import classification, clustering, estimation, regression, spatialfilters, transfer
from pyriemann.tangentspace import FGDA, TangentSpace
from scipy.signal import butter, sosfilt
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import geobci
from support.acceleration import compare, served
from support.epochs import epochs_of

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")  # of scikit-learn, to pyRiemann
PLAIN = estimation.Covariances()
PIPELINES = {
    "MDM": (PLAIN, classification.MDM()),
    "FgMDM": (PLAIN, classification.FgMDM()),
    "FgMDM, log-Euclidean": (PLAIN, classification.FgMDM("logeuclid", tsupdate=True)),
    "tangent": (estimation.Covariances("oas"), TangentSpace(), LogisticRegression()),
    "neighbours": (estimation.Covariances("lwf"), classification.KNearestNeighbor()),
    "SVC": (PLAIN, classification.SVC()),
    "mean field": (PLAIN, classification.MeanField([-0.5, 0, 1])),
    "CSP": (PLAIN, spatialfilters.CSP(metric="riemann"), LogisticRegression()),
    "k-means": (PLAIN, clustering.Kmeans(n_init=2, random_state=0)),
    "regression": (PLAIN, regression.KNearestNeighborRegressor()),
    "Xdawn": (estimation.XdawnCovariances(1), classification.MDM()),
    "Xdawn, shrunk": (estimation.XdawnCovariances(1, xdawn_estimator="lwf"), classification.MDM()),
    "ERP": (estimation.ERPCovariances(estimator="oas"), classification.MDM()),
    "augmented": (estimation.TimeDelayCovariances(2), TangentSpace(), LogisticRegression()),
}


def outputs(steps, X, y):
    pipeline = clone(make_pipeline(*steps)).fit(X[::2], y[::2])
    methods = ("predict", "predict_proba", "decision_function")
    return [getattr(pipeline, name)(X[1::2]) for name in methods if hasattr(pipeline, name)]


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("name", PIPELINES)
def test_a_pipeline_predicts_the_same(name, classes, rng):
    X, y = epochs_of(rng, 60, 5, classes)
    assert served(compare(outputs, PIPELINES[name], 1e-5 * X, y, tolerance=1e-7))


def test_transfer_with_weights_is_the_same(rng):
    X, y = epochs_of(rng, 60)
    encoded = transfer.encode_domains(X, y, np.arange(60) // 30)[1]
    tangent = make_pipeline(TangentSpace(), LogisticRegression())
    weighing = transfer.TLClassifier("1", tangent, {"0": 0.5, "1": 2.0})
    steps = PLAIN, transfer.TLCenter("1"), transfer.TLScale("1", centered_data=True), weighing
    assert served(compare(outputs, steps, X, encoded, tolerance=1e-7))


@pytest.mark.parametrize("count", [2, 3, 4, 5, 40])
@pytest.mark.parametrize("classes", [1, 2, 3])
def test_the_filters_fitted_objects_are_the_same_with_few_trials_too(count, classes, rng):
    X, y = epochs_of(rng, count, 4, classes)
    compare(lambda: spatialfilters.Xdawn(2).fit(X, y), tolerance=1e-7)
    if count // classes != 2:  # two trials of a class give a singular covariance, and any filter
        compare(lambda: FGDA().fit(PLAIN.transform(X), y), tolerance=1e-7, unit=1)


def test_real_eeg_gives_the_same_probabilities(data):
    runs = [geobci.read_recording(path) for path in sorted(data.glob("forty_people/S006R*"))]
    epochs, y = [], []
    for run in runs:
        signal = sosfilt(butter(4, (8, 30), "band", fs=run.sfreq, output="sos"), run.data.T)
        for start, label in (event for event in run.events if event[1] != "T0"):
            epochs.append(signal[:, start + 80 : start + 560])
            y.append(label == "T1")
    for name in ("MDM", "FgMDM", "tangent", "CSP", "Xdawn", "SVC"):
        report = compare(outputs, PIPELINES[name], np.array(epochs), np.array(y), tolerance=1e-6)
        assert not any(row["passed"] for row in report.values()), name


def test_a_pickle_opens_without_geobci(rng, tmp_path):
    X, y = epochs_of(rng, 40)
    with geobci.accelerate():
        fitted = [clone(make_pipeline(*steps)).fit(X, y) for steps in PIPELINES.values()]
        stored = pickle.dumps((X, [(pipeline, pipeline.predict(X)) for pipeline in fitted]))
    assert b"geobci" not in stored
    program = (
        "import pickle, sys, numpy; sys.modules['geobci'] = None\n"
        "X, pairs = pickle.load(sys.stdin.buffer)\n"
        "assert all(numpy.allclose(pipeline.predict(X), y) for pipeline, y in pairs)"
    )
    subprocess.run([sys.executable, "-c", program], input=stored, check=True)
