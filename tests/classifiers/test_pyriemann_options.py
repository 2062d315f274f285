"""Each estimator and option against pyRiemann's."""

import pickle

import numpy as np
import pytest
from pyriemann import (
    artifact_detection,
    classification,
    preprocessing,
    spatialfilters,
    tangentspace,
)
from scipy.io import loadmat
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import geobci
from geobci import _core, geometry
from support.common import assert_close
from support.epochs import epochs_of
from support.stored_files import SAMPLES, STORED

MIXED = {"mean": "logeuclid", "distance": "riemann", "map": "riemann"}
METRICS = ["riemann", "logeuclid", "euclid"]
each_metric = pytest.mark.parametrize("metric", [*METRICS, MIXED], ids=[*METRICS, "mixed"])


@pytest.fixture(params=[2, 3], ids="{} classes".format)
def trials(request, rng):
    """Training matrices, their labels and weights, and test matrices."""
    epochs, y = epochs_of(rng, 56, 4, request.param)
    C = geobci.covariances(epochs)
    return C[:45], y[:45], rng.uniform(0.2, 2, 45), 1.2 * C[45:]


@each_metric
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("name", "options"), [("MDM", {"n_jobs": 1}), ("FgMDM", {}), ("FgMDM", {"tsupdate": True})]
)
def test_nearest_means(trials, metric, weighted, name, options):
    C, y, w, later = trials
    ours, theirs = (
        getattr(module, name)(metric=metric, **options).fit(C, y, w if weighted else None)
        for module in (geobci, classification)
    )
    ours = pickle.loads(pickle.dumps(ours))
    assert_close(ours.transform(later), theirs.transform(later), 1e-6)
    assert_close(ours.covmeans_, getattr(theirs, "_mdm", theirs).covmeans_, 1e-6)
    assert list(ours.predict(later)) == list(theirs.predict(later))


@pytest.mark.parametrize("metric", METRICS)
def test_fgmdm_is_the_same_in_volts(trials, metric):
    C, y, w, later = trials
    plain, volts = (
        geobci.FgMDM(metric=metric).fit(unit * C, y, w).predict_proba(unit * later)
        for unit in (1, 1e-13)
    )
    assert_close(volts, plain, 1e-6)


def test_fgmdm_says_when_its_filter_is_to_blame(data):
    """pyRiemann fails on these covariances too."""
    a09 = loadmat(data / "bci_iv_2a" / "A09_covariances.mat", simplify_cells=True)["data"]
    C, y = a09["data"].transpose(2, 0, 1)[:288], a09["labels"][:288]
    with pytest.raises(ValueError, match=r"FgMDM's filter.*Recenter"):
        geobci.FgMDM(metric="logeuclid").fit(C, y)
    C = geobci.Recenter().fit_transform(C)
    assert geobci.FgMDM(metric="logeuclid").fit(C, y).score(C, y) > 0.8


@each_metric
@pytest.mark.parametrize("tsupdate", [False, True])
def test_tangent_space_and_its_classifier(trials, metric, tsupdate):
    C, y, w, later = trials
    ours, theirs = (module.TangentSpace(metric, tsupdate) for module in (geobci, tangentspace))
    assert_close(ours.fit_transform(C, y, w), V := theirs.fit_transform(C, y, w), 1e-6)
    assert_close(ours.transform(later), theirs.transform(later), 1e-6)
    assert_close(ours.inverse_transform(V), theirs.inverse_transform(V), 1e-6)
    for clf in ({}, {"clf": LinearDiscriminantAnalysis()}):
        ours, theirs = (
            module.TSClassifier(metric, tsupdate, **clf).fit(C, y, w)
            for module in (geobci, classification)
        )
        assert_close(ours.predict_proba(later), theirs.predict_proba(later), 1e-5)


@each_metric
def test_neighbors(trials, metric):
    C, y, _, later = trials
    ours, theirs = (m.KNearestNeighbor(4, metric).fit(C, y) for m in (geobci, classification))
    for method in ("predict", "predict_proba", "transform"):
        assert_close(getattr(ours, method)(later), getattr(theirs, method)(later))


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("log", [True, False])
def test_csp(trials, metric, log):
    C, y, _, later = trials
    ours, theirs = (m.CSP(3, metric, log).fit(C, y) for m in (geobci, spatialfilters))
    assert_close(ours.filters_, theirs.filters_, 1e-6)
    assert_close(ours.patterns_, theirs.patterns_, 1e-6)
    assert_close(ours.transform(later), theirs.transform(later), 1e-6)


@each_metric
def test_potato(trials, metric):
    C, _, w, later = trials
    C[:3] *= 9
    clean = np.arange(len(C)) % 7 > 0
    ours, theirs = (m.Potato(metric, 2.2).fit(C, clean, w) for m in (geobci, artifact_detection))
    assert list(ours.predict(C)) == list(theirs.predict(C)) and not ours.predict(C[:3]).any()
    for potato in (ours, theirs):
        potato.partial_fit(later, np.arange(11) % 2, sample_weight=w[:11], alpha=0.2)
    assert_close(ours.covmean_, theirs.covmean_, 1e-6)
    assert_close(ours.transform(C), theirs.transform(C), 1e-6)
    assert_close(ours.predict_proba(C), theirs.predict_proba(C), 1e-6)


@pytest.mark.parametrize("metric", METRICS)
def test_recenter_moves_its_mean_as_whitening_does(trials, metric):
    C, _, w, later = trials
    ours, theirs = geobci.Recenter(metric), preprocessing.Whitening(metric)
    assert_close(ours.fit_transform(C, None, w), theirs.fit_transform(C, None, w), 1e-6)
    for alpha in (None, 0.3, None):
        for each in (ours, theirs):
            each.partial_fit(later, sample_weight=w[:11], alpha=alpha)
        assert_close(ours.reference_, theirs._mean, 1e-6)


def test_n_jobs_caps_the_threads_for_the_call_alone(trials, monkeypatch):
    C, y, _, later = trials
    caps, pairwise = [], geometry.pairwise_distance

    def watched(*arguments, **options):
        caps.append(_core.cap_own_threads(1))
        return pairwise(*arguments, **options)

    monkeypatch.setattr(geometry, "pairwise_distance", watched)
    monkeypatch.setattr(_core, "num_threads", lambda: 8)
    for n_jobs in (None, -1, -2, 3):
        geobci.KNearestNeighbor(n_jobs=n_jobs).fit(C, y).predict(later)
    assert caps == [8, 8, 7, 3] and _core.cap_own_threads(0) == 0


def test_what_is_not_supported_is_refused_by_name(trials):
    C, y, w, _ = trials
    spoiled, encoded = C.copy(), geobci.encode_domains(C, y, np.arange(45) % 2)[1]
    spoiled[40] = np.nan
    for call, message in [
        (lambda: geobci.MDM("logeuclid").fit(C, y), "Write metric='logeuclid'"),
        (lambda: geobci.MDM(n_jobs=0).fit(C, y), "n_jobs"),
        (lambda: geobci.MDM(metric="euclid").fit(C, y).predict_online(C), "predict_online adapts"),
        (lambda: geobci.FgMDM(tsupdate=True, balance=True).fit(C, y), "balance is for"),
        (lambda: geobci.MDM(retrain="supervised").fit(C, y, w), "retrain counts"),
        (lambda: geobci.MDM().fit(C, y, -w), r"sample_weight\[0\]"),
        (lambda: geobci.FgMDM(metric={"mean": "euclid", "distance": "euclid"}).fit(C, y), "'map'"),
        (lambda: geobci.CSP(ajd_method="uwedge").fit(C, y), "ajd_method 'uwedge'"),
        (lambda: geobci.CSP().fit(spoiled, y), r"X\[40\]"),
        (lambda: geobci.CSP().fit(C, y).transform(spoiled), r"X\[40\]"),
        (lambda: geobci.KNearestNeighbor(0).fit(C, y), "n_neighbors"),
        (lambda: geobci.KNearestNeighbor().fit(C, y, sample_weight=w), "sample_weight"),
        (lambda: geobci.Potato().fit(spoiled, np.arange(45) > 9), r"X\[40\]"),
        (lambda: geobci.Potato(threshold=-1).fit(C), "threshold -1"),
        (lambda: geobci.Potato().fit(C).partial_fit(C, alpha=2), "alpha"),
        (lambda: geobci.Covariances("mcd").transform(C), "'mcd'.*corr"),
        (lambda: geobci.Covariances("scm", assume_centered=True), "assume_centered"),
        (lambda: geobci.TLCenter("0").fit(C, y), "encode_domains"),
        (lambda: geobci.TLCenter("2").fit(C, encoded).transform(C), "target_domain='2'"),
        (lambda: geobci.TLClassifier("0", geobci.MDM(), {"0": 1}).fit(C, encoded), "domain_weight"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            call()


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")  # of another scikit-learn
def test_a_stored_classifier_of_another_metric_predicts_as_pyriemanns():
    C, y = geobci.covariances(SAMPLES.reshape(15, 100, 4).swapaxes(1, 2)), np.arange(15) % 2
    stored = pickle.loads((STORED / "estimators.pickle-v2").read_bytes())
    expected = classification.FgMDM("logeuclid").fit(C, y).transform(C)
    assert_close(stored.transform(C), expected, 1e-6)
