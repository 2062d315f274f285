"""The shrunk discriminants, against scikit-learn and the definition."""

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from geobci._pipeline.fitting.discriminants import TO_DIAGONAL, TO_IDENTITY, shrunk_discriminants


@pytest.mark.parametrize("features", [10, 44, 45, 46, 120])
def test_they_agree_with_fewer_windows_than_features_and_with_more(rng, features):
    labels = np.arange(60) % 3
    vectors = rng.normal(size=(60, features)) * rng.uniform(0.5, 2, features) + labels[:, None]
    rows, before = np.arange(60) < 45, vectors.copy()
    weights, bias = shrunk_discriminants(vectors, labels, rows)
    shared, _ = shrunk_discriminants(vectors, labels, rows, vectors @ vectors.T)
    np.testing.assert_allclose(shared, weights, atol=1e-10)
    np.testing.assert_array_equal(vectors, before)

    for k, amount in enumerate(TO_IDENTITY):
        peer = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=amount)
        expected = peer.fit(vectors[rows], labels[rows]).decision_function(vectors)
        found = vectors @ weights[k].T + bias[k]
        np.testing.assert_allclose(np.diff(found), np.diff(expected), atol=1e-5)

    (amount,) = TO_DIAGONAL
    means = np.array([vectors[rows & (labels == k)].mean(axis=0) for k in range(3)])
    covariance = np.cov((vectors - means[labels])[rows].T, bias=True)
    shrunk = (1 - amount) * covariance + amount * np.diag(np.diag(covariance))
    np.testing.assert_allclose(weights[-1] @ shrunk, means - means.mean(axis=0), atol=1e-7)
