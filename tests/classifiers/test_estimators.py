import copy
import itertools
import pickle

import numpy as np
import pyriemann
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import geobci
from support.common import assert_close
from support.epochs import epochs_of
from support.reference import Reference

VARIANTS = list(
    itertools.product(
        [geobci.MDM, geobci.FgMDM], [False, True], [None, "supervised", "unsupervised"]
    )
)
NAMES = np.array(["feet", "left", "right"])


@pytest.fixture
def days(rng):
    """Training matrices and labels, then test ones that have drifted."""
    epochs, y = epochs_of(rng, 60)
    epochs[40:] *= rng.uniform(0.7, 1.4, (5, 1))
    C = geobci.covariances(epochs)
    return C[:40], y[:40], C[40:], y[40:]


def assert_follows(classifier, reference, C, y):
    for matrix, label in zip(C, y, strict=True):
        expected = reference.step(matrix, label)
        assert_close(classifier.transform(matrix[None])[0], expected, 1e-6)
        assert classifier.predict_online(matrix[None], [label])[0] == expected.argmin()


@pytest.mark.parametrize(("kind", "rebias", "retrain"), VARIANTS)
def test_all_twelve_variants_follow_the_plain_reference(days, kind, rebias, retrain):
    C, y, later, labels = days
    reference = Reference(C, y, kind is geobci.FgMDM, rebias, retrain)
    assert_follows(kind(rebias, retrain).fit(C, y), reference, later, labels)


@pytest.mark.parametrize("weights", [{"prior": 0}, {"prior": 30}, {"half_life": 3}])
def test_rebias_weights(days, weights):
    C, y, later, labels = days
    assert_follows(
        geobci.FgMDM(**weights).fit(C, y), Reference(C, y, True, True, **weights), later, labels
    )


@pytest.mark.parametrize("name", ["MDM", "FgMDM"])
@pytest.mark.parametrize(("count", "channels", "classes"), [(90, 4, 3), (24, 12, 2), (40, 14, 4)])
def test_static_distances_are_pyriemanns(rng, name, count, channels, classes):
    """With fewer examples than features, the filters are found in the dual."""
    epochs, y = epochs_of(rng, count + 20, channels, classes)
    C = geobci.covariances(epochs)
    ours, theirs = (
        getattr(module, name)().fit(C[:count], y[:count])
        for module in (geobci, pyriemann.classification)
    )
    assert_close(ours.transform(C[count:]), theirs.transform(C[count:]), 1e-6)
    assert_close(ours.covmeans_, getattr(theirs, "_mdm", theirs).covmeans_, 1e-6)
    inverse = ours.transform(C) ** -2
    assert_close(ours.predict_proba(C), inverse / inverse.sum(axis=1, keepdims=True))


@pytest.mark.parametrize(("kind", "rebias", "retrain"), VARIANTS)
def test_state_carries_over_calls_and_pickling_but_not_predict(days, kind, rebias, retrain):
    C, y, later, labels = days
    steady, broken = (kind(rebias, retrain, balance=True).fit(C, NAMES[y]) for _ in range(2))
    fresh = steady.transform(later)
    expected = steady.predict_online(later, NAMES[labels])
    first = broken.predict_online(later[:7], NAMES[labels[:7]])
    broken.predict(later)
    broken = copy.deepcopy(pickle.loads(pickle.dumps(broken)))
    assert [*first, *broken.predict_online(later[7:], NAMES[labels[7:]])] == list(expected)
    np.testing.assert_array_equal(broken.transform(C), steady.transform(C))
    np.testing.assert_array_equal(broken.reset().transform(later), fresh)


def test_retraining_keeps_a_bounded_and_even_set(days):
    C, y, later, _ = days
    classifier = geobci.FgMDM(retrain="supervised", max_examples=12).fit(C, y)
    classifier.predict_online(later, np.zeros(len(later), int))
    kept = classifier._core.state()["retraining.labels"].ravel().astype(int)
    assert len(kept) == 12 and np.bincount(kept).min() >= 3


def test_grid_search_clone_and_pickle(rng):
    epochs, y = epochs_of(rng, 60)
    pipeline = make_pipeline(geobci.Covariances(), geobci.Recenter(), geobci.FgMDM())
    grid = {"covariances__estimator": ["lwf", "sch"], "fgmdm__rebias": [False, True]}
    search = GridSearchCV(clone(pipeline), grid, cv=3, error_score="raise").fit(epochs, NAMES[y])
    assert search.best_score_ > 0.8
    assert list(pickle.loads(pickle.dumps(search)).predict(epochs)) == list(search.predict(epochs))


@pytest.mark.parametrize("kind", [geobci.TangentSpace, geobci.Recenter])
def test_transformers_invert(days, kind):
    transformer = kind().fit(days[0])
    assert_close(transformer.inverse_transform(transformer.transform(days[2])), days[2])


def test_refusals_leave_the_state_as_it_was(days):
    C, y, later, labels = days
    classifier = geobci.FgMDM(retrain="supervised").fit(C, NAMES[y])
    classifier.predict_online(later[:3], NAMES[labels[:3]])
    before, spoiled = classifier.transform(C), later.copy()
    spoiled[-1] = 0
    for call, message in [
        (lambda: classifier.predict_online(later), "pass predict_online"),
        (
            lambda: classifier.predict_online(later[:2], ["left", "tongue"]),
            r"y\[1\] is 'tongue'.*feet",
        ),
        (lambda: classifier.predict_online(spoiled, NAMES[labels]), r"X\[19\].*singular"),
        (
            lambda: classifier.predict_online(later[:, :3, :3], NAMES[labels]),
            "3 channels.*fitted on 5",
        ),
        (lambda: classifier.fit(C, ["rare", *NAMES[y[1:]]]), "'rare' has too few"),
        (lambda: classifier.fit(C, ["left"] * len(C)), "two classes"),
        (lambda: classifier.fit(C, y[:5]), "one label for each"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
        np.testing.assert_array_equal(classifier.transform(C), before)
        assert list(classifier.classes_) == list(NAMES)


def test_bad_parameters(days):
    for options, message in [
        ({"retrain": "yes"}, "supervised"),
        ({"metric": "wasserstein"}, "no metric 'wasserstein'.*riemann"),
        ({"half_life": 0}, "positive"),
    ]:
        with pytest.raises(ValueError, match=message):
            geobci.MDM(**options).fit(*days[:2])
    with pytest.raises(NotFittedError):
        geobci.MDM().predict(days[0])
