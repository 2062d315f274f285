"""scikit-learn's own checks, metadata routing, and the names and containers of features."""

import functools
import inspect

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import geobci
from geobci import geometry
from support.common import assert_close
from support.epochs import epochs_of

CLASSIFIERS = [geobci.MDM, geobci.FgMDM, geobci.TSClassifier, geobci.KNearestNeighbor]
TRANSFORMERS = [geobci.TangentSpace, geobci.CSP, geobci.Recenter, geobci.Potato]
OF_PARAMETERS = [
    "estimator_cloneable",
    "estimator_repr",
    "no_attributes_set_in_init",
    "get_params_invariance",
    "set_params",
    "do_not_raise_errors_in_init_or_set_params",
    "valid_tag_types",
    "mixin_order",
]
OF_FITTING = [
    "estimators_overwrite_params",
    "dont_overwrite_parameters",
    "estimators_fit_returns_self",
    "estimators_unfitted",
    "estimators_pickle",
    "estimators_dtypes",
    "readonly_memmap_input",
    "n_features_in",
    "dict_unchanged",
    "fit_idempotent",
    "fit_check_is_fitted",
    "methods_sample_order_invariance",
    "methods_subset_invariance",
    "pipeline_consistency",
]


def run_checks(estimator, names):
    for name in names:
        if check := getattr(estimator_checks, f"check_{name}", None):  # by scikit-learn's version
            check(type(estimator).__name__, estimator)


@pytest.mark.parametrize(
    "estimator",
    [
        *(kind() for kind in (*CLASSIFIERS, *TRANSFORMERS, geobci.Covariances)),
        geobci.FilterBankClassifier(250),
        geobci.TLCenter("a"),
    ],
    ids=repr,
)
def test_the_checks_of_parameters(estimator):
    run_checks(estimator, OF_PARAMETERS)


@pytest.mark.parametrize("kind", CLASSIFIERS + TRANSFORMERS[:3])
def test_the_checks_of_fitting_with_their_tables_made_into_matrices(kind, monkeypatch):
    def lifting(method):
        @functools.wraps(method)
        def lifted(self, X, *others, **options):
            if np.ndim(X) == 2:
                rows = np.arcsinh(np.asarray(X, float))[:, None]
                X = np.eye(rows.shape[2]) * np.exp(rows) + rows * rows.swapaxes(1, 2)
            return method(self, X, *others, **options)

        return lifted

    for name in ("fit", "fit_transform", "transform", "predict", "predict_proba"):
        if hasattr(kind, name):
            monkeypatch.setattr(kind, name, lifting(getattr(kind, name)))
    names = [*OF_FITTING, *(["classifiers_classes"] if kind in CLASSIFIERS else [])]
    if "sample_weight" in inspect.signature(kind.fit).parameters:
        names += ["sample_weights_list", "sample_weights_shape", "sample_weights_not_overwritten"]
    run_checks(kind(), names)


@pytest.mark.parametrize(
    ("last", "columns"),
    [
        (geobci.TangentSpace(), ["C3 C3", "C3 C4", "C4 C4"]),
        (geobci.MDM(), ["distance to 0", "distance to 1"]),
        (geobci.CSP(1), ["csp0"]),
        (geobci.Potato(), ["z-score"]),
    ],
)
def test_features_have_names_and_come_as_tables(rng, last, columns):
    X, y = epochs_of(rng, 20, 2, 2)
    pipeline = make_pipeline(geobci.Covariances(), geobci.Recenter(), last).fit(X, y)
    assert list(pipeline.get_feature_names_out(["C3", "C4"])) == columns
    plain, table = pipeline.transform(X), pipeline.set_output(transform="pandas").transform(X)
    assert isinstance(table, pd.DataFrame) and list(table) == list(pipeline.get_feature_names_out())
    assert_close(table.to_numpy().ravel(), plain.ravel())
    with pytest.raises(ValueError, match="input_features"):
        last.get_feature_names_out(["C3"])


def test_scikit_learn_takes_the_splitter_of_domains(rng):
    X, y = epochs_of(rng, 24, 3, 2)
    C, encoded = geobci.encode_domains(geobci.covariances(X), y, np.repeat(["old", "new"], 12))
    splitter, runs = geobci.TLSplitter("new", LeaveOneGroupOut()), np.arange(24) // 4
    assert splitter.get_n_splits(C, encoded, runs) == 3
    tests = [test.tolist() for _, test in splitter.split(C, encoded, runs)]
    assert tests == np.arange(12, 24).reshape(3, 4).tolist()
    classifier = geobci.TLClassifier("new", geobci.MDM())
    assert cross_val_score(classifier, C, encoded, groups=runs, cv=splitter).mean() > 0.7


def test_groups_and_weights_are_routed(rng):
    people = [epochs_of(rng, 20, 4, 2) for _ in range(3)]
    C, y = geobci.covariances(np.vstack([X for X, _ in people])), np.hstack([y for _, y in people])
    groups, w = np.repeat(["ann", "bo", "cy"], 20), rng.uniform(size=60)
    centred = np.vstack([geometry.recenter(own, geometry.mean(own)) for own in np.split(C, 3)])
    expected = [
        geobci.MDM().fit(centred[rest], y[rest], w[rest]).score(centred[one], y[one], w[one])
        for rest, one in LeaveOneGroupOut().split(C, y, groups)
    ]
    with sklearn.config_context(enable_metadata_routing=True):
        mdm = geobci.MDM().set_fit_request(sample_weight=True).set_score_request(sample_weight=True)
        pipeline = make_pipeline(geobci.Recenter().set_fit_request(sample_weight=False), mdm)
        params = {"groups": groups, "sample_weight": w}
        scores = cross_val_score(pipeline, C, y, cv=LeaveOneGroupOut(), params=params)
    assert_close(scores, expected)

    steps = geobci.Recenter(), geobci.TangentSpace(), LogisticRegression()
    unrouted = make_pipeline(*steps).fit(C, y, recenter__groups=groups)
    assert_close(steps[0].inverse_transform(centred, groups), C, 1e-6)
    with pytest.raises(ValueError, match="fitted with groups"):
        unrouted.predict(C)
    with pytest.raises(ValueError, match="'di' was not in fit"):
        steps[0].transform(C[:1], ["di"])
