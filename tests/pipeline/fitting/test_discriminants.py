"""The shrunk discriminants and their blend, against scikit-learn, SciPy and the definition."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_softmax
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from geobci import _core
from geobci._pipeline.fitting import likeliest_shares
from geobci._pipeline.fitting.blended_lda import SHRINKAGES
from support.common import assert_close


@pytest.mark.parametrize("features", [10, 45, 59, 60, 61, 300])
def test_every_fold_agrees_with_fewer_windows_than_features_and_with_more(rng, features):
    labels, folds = np.arange(60) % 3, np.arange(60) // 15
    single = (rng.normal(size=(60, features)) * rng.uniform(0.5, 2, features)).astype("f4")
    single += labels[:, None]
    fits, vectors = (
        _core.fold_discriminants(single, labels, folds, SHRINKAGES),
        single.astype(float),
    )
    for fold, (weights, bias) in zip(range(-1, 4), fits, strict=True):
        rows = folds != fold
        means = np.array([vectors[rows & (labels == k)].mean(axis=0) for k in range(3)])
        within = np.cov((vectors - means[labels])[rows].T, bias=True)
        each = zip(SHRINKAGES, np.split(weights, 3), np.split(bias, 3), strict=True)
        for (amount, to_diagonal), own, offsets in each:
            if to_diagonal:
                target = vectors.var(axis=0) * np.mean(within.diagonal() / vectors.var(axis=0))
                shrunk = (1 - amount) * within + amount * np.diag(target)
                np.testing.assert_allclose(own @ shrunk, means - means.mean(axis=0), atol=1e-7)
                continue
            peer = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=amount)
            expected = peer.fit(vectors[rows], labels[rows]).decision_function(vectors)
            found = vectors @ own.T + offsets
            np.testing.assert_allclose(np.diff(found), np.diff(expected), atol=1e-5)


@pytest.mark.parametrize("features", [4, 40])
def test_vectors_that_do_not_vary_give_no_weights(features):
    labels = np.arange(12) % 2
    vectors = np.outer(labels + 0.1, np.ones(features)).astype("f4")
    for weights, bias in _core.fold_discriminants(vectors, labels, np.arange(12) // 4, SHRINKAGES):
        assert not weights.any() and not bias.any()


@pytest.mark.parametrize("shape", [(5, 30), (30, 5)])
def test_a_factored_covariance_is_solved_as_its_product_is(rng, shape):
    factors, ridge = rng.normal(size=shape), rng.uniform(0.1, 2, shape[1])
    patterns = rng.normal(size=(3, shape[1]))
    expected = patterns @ np.linalg.inv(factors.T @ factors + np.diag(ridge))
    assert_close(_core.solve_factored(factors, ridge, patterns), expected)


@pytest.mark.parametrize("strength", [0, 0.5, 4])
def test_the_shares_are_at_scipys_optimum(rng, strength):
    labels = rng.permutation(np.arange(300) % 5 % 3)
    signal = strength * np.eye(3)[labels] + rng.normal(size=(300, 3))
    scores = rng.normal(size=(12, 300, 3)) + np.linspace(-0.2, 1, 12)[:, None, None] * signal
    scores /= scores.std(axis=(1, 2), keepdims=True)

    def cost(shares):
        logs = log_softmax(np.tensordot(shares, scores, 1), axis=1)
        misfit = -np.mean([logs[labels == k, k].mean() for k in range(3)])
        return misfit + 3 * 12 / 90 * 12 * shares.var() + 1e-3 * shares @ shares

    expected = minimize(cost, np.full(12, 0.1), bounds=[(0.01 / 12, None)] * 12, tol=1e-13).x
    np.testing.assert_allclose(likeliest_shares(scores, labels, 90), expected, atol=1e-3)
