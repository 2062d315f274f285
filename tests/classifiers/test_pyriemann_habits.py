"""What a user of pyRiemann does to fitted estimators, and passes to them."""

import pickle

import numpy as np
import pytest
from pyriemann import classification, estimation, transfer
from pyriemann.geometry.covariance import covariances
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import geobci
from geobci import geometry
from support.common import assert_close
from support.epochs import epochs_of


@pytest.fixture
def trials(rng):
    epochs, y = epochs_of(rng, 36, 4, 2)
    return geobci.covariances(epochs), y


@pytest.mark.parametrize("name", ["MDM", "FgMDM"])
@pytest.mark.parametrize("metric", ["riemann", "logeuclid"])
def test_an_edit_of_the_class_means_counts_as_in_pyriemann(name, metric, trials):
    C, y = trials
    ours, theirs = (getattr(lib, name)(metric=metric).fit(C, y) for lib in (geobci, classification))
    for means in (ours.covmeans_, getattr(theirs, "_mdm", theirs).covmeans_):
        means[0] = C[3]
    assert_close(pickle.loads(pickle.dumps(ours)).transform(C), theirs.transform(C), 1e-6)
    for holder in (ours, getattr(theirs, "_mdm", theirs)):
        holder.covmeans_[1] *= 2
    assert_close(ours.transform(C), theirs.transform(C), 1e-6)
    ours.covmeans_ = getattr(theirs, "_mdm", theirs).covmeans_ = C[:2]
    assert_close(ours.transform(C), theirs.transform(C), 1e-6)


@pytest.mark.parametrize("retrain", [None, "supervised"])
def test_an_edit_keeps_the_rest_of_the_adaptation(retrain, trials):
    C, y = trials
    classifier = geobci.MDM(retrain=retrain).fit(C[:20], y[:20])
    classifier.predict_online(3 * C[20:], y[20:])
    reference, means = classifier.reference_, classifier.covmeans_
    means[0] = C[0]
    assert_close(classifier.transform(C[1:]), geometry.pairwise_distance(C[1:], means), 1e-6)
    assert_close(classifier.reference_, reference)
    classifier.predict_online(C[:1], y[:1])
    assert not np.allclose(classifier.covmeans_, means)


def test_unfit_class_means_are_refused_by_name(trials):
    classifier = geobci.MDM().fit(*trials)
    with pytest.raises(ValueError, match=r"covmeans_ must be shaped \(2, 4, 4\)"):
        classifier.covmeans_ = trials[0][:3]
    classifier.covmeans_[1] = 0
    with pytest.raises(ValueError, match=r"covmeans_\[1\] is not positive definite"):
        classifier.predict(trials[0])


@pytest.mark.parametrize("estimator", ["scm", "lwf", "corr"])
def test_covariances_take_leading_axes(estimator, rng):
    epochs = rng.normal(size=(2, 3, 4, 50))
    assert_close(geobci.covariances(epochs, estimator), covariances(epochs, estimator))
    theirs = estimation.Covariances(estimator).fit_transform(epochs)
    assert_close(geobci.Covariances(estimator).fit_transform(epochs), theirs)


def test_each_domain_has_its_center(trials):
    C, encoded = geobci.encode_domains(*trials, np.arange(36) // 18)
    ours, theirs = (lib.TLCenter("1").fit(C, encoded) for lib in (geobci, transfer))
    assert list(ours.centers_) == list(theirs.centers_)
    for name in ("filters_", "inv_filters_"):
        assert_close(getattr(ours.centers_["0"], name), getattr(theirs.centers_["0"], name), 1e-6)
    assert_close(ours.centers_["0"].transform(C), theirs.centers_["0"].transform(C), 1e-6)
    ours.centers_["1"].partial_fit(C[:1], alpha=1)
    assert_close(ours.transform(C[:1])[0], np.eye(4))
    assert not hasattr(geobci.TLCenter("1"), "centers_")


def test_weights_that_no_step_takes_are_unused_as_in_pyriemann_and_said_to_be(trials):
    C, encoded = geobci.encode_domains(*trials, np.arange(36) // 18)
    lda, weights = LinearDiscriminantAnalysis(), {"0": 1, "1": 3}
    neighbours = geobci.KNearestNeighbor(), classification.KNearestNeighbor()
    for X, (ours, theirs) in ((C[:, 0], (lda, lda)), (C, neighbours)):
        with pytest.warns(geobci.DataWarning, match="domain_weight has no effect"):
            fitted = geobci.TLClassifier("1", ours, weights).fit(X, encoded)
        expected = transfer.TLClassifier("1", theirs, weights).fit(X, encoded).predict_proba(X)
        assert_close(fitted.predict_proba(X), expected, 1e-6)
