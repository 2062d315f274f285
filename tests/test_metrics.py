"""Each metric's kernels against pyRiemann's."""

import numpy as np
import pytest
from pyriemann.geometry import covariance, distance, geodesic, mean, tangentspace

import geobci
from geobci import geometry
from geobci.covariance import SlidingCovariance
from support.common import assert_close, random_spd

each_metric = pytest.mark.parametrize("metric", ["riemann", "logeuclid", "euclid"])


@each_metric
@pytest.mark.parametrize("n", [1, 3, 32])
def test_kernels_are_pyriemanns(rng, metric, n):
    A, B, w = random_spd(rng, 6, n), random_spd(rng, 6, n), rng.uniform(size=6)
    for other in (B, B[0]):
        expected = distance.distance(A, other, metric, squared=True).ravel()
        assert_close(geometry.distance(A, other, metric, squared=True), expected)
        between = geodesic.geodesic(A, other, 0.3, metric)
        assert_close(geometry.geodesic(A, other, 0.3, metric), between)
        V = tangentspace.tangent_space(A, other, metric=metric)
        assert_close(geometry.tangent_space(A, other, metric=metric), V)
        assert_close(geometry.untangent_space(V, other, metric=metric), A)
    for other in (None, B[:4]):
        expected = distance.pairwise_distance(A, other, metric)
        assert_close(geometry.pairwise_distance(A, other, metric), expected)
    expected = mean.gmean(A, metric=metric, sample_weight=w)
    assert_close(geometry.mean(A, sample_weight=w, metric={"mean": metric}), expected, 1e-6)


@each_metric
def test_the_mean_is_over_the_last_stack_axis(rng, metric):
    C, w = random_spd(rng, 30, 4).reshape(2, 3, 5, 4, 4), rng.uniform(size=5)
    expected = mean.gmean(C, metric=metric, sample_weight=w)
    assert_close(geometry.mean(C, w, metric=metric), expected, 1e-6)
    C[1, 2, 3, 0, 0] = np.nan
    with pytest.raises(ValueError, match=r"C\[1, 2, 3\] contains NaN"):
        geometry.mean(C, metric=metric)


@each_metric
def test_leading_axes_broadcast(rng, metric):
    A, B = random_spd(rng, 2, 3), random_spd(rng, 4, 3)
    expected = distance.pairwise_distance(A, B, metric)
    assert_close(geometry.distance(A[:, None], B, metric), expected)
    V = geometry.tangent_space(A[0], B.reshape(2, 2, 3, 3), metric=metric)
    back = geometry.untangent_space(V, B.reshape(2, 2, 3, 3), metric=metric)
    assert_close(back, np.broadcast_to(A[0], (2, 2, 3, 3)))
    assert_close(geometry.geodesic(*A, [0, 1], metric), A)


@pytest.mark.parametrize("metric", ["logeuclid", "euclid"])
def test_close_matrices_and_volts_lose_no_digits(rng, metric):
    C = 1e-13 * random_spd(rng, 1, 5) * (1 + 1e-6 * np.arange(4))[:, None, None]
    assert_close(
        geometry.pairwise_distance(C, None, metric), geometry.distance(C[:, None], C, metric), 1e-7
    )
    for M in (C[0], 1e-13 * np.eye(5)):
        V = geometry.tangent_space(other := 1e-13 * random_spd(rng, 3, 5), M, metric=metric)
        assert_close(geometry.untangent_space(V, M, metric=metric), other)


@each_metric
def test_bad_input_is_named(metric):
    good, bad = np.eye(2), np.array([np.eye(2), [[1, np.inf], [np.inf, 1]]])
    for call, message in [
        (lambda: geometry.distance(good, bad, metric), r"B\[1\] contains"),
        (lambda: geometry.geodesic(bad, good, 0.5, metric), r"A\[1\] contains"),
        (lambda: geometry.geodesic(good, good, np.nan, metric), "must be finite"),
        (lambda: geometry.pairwise_distance([good], bad, metric), r"other\[1\] contains"),
        (lambda: geometry.pairwise_distance([good], [np.eye(3)], metric), "same channels"),
        (lambda: geometry.tangent_space(bad, good, metric=metric), r"C\[1\] contains"),
        (lambda: geometry.tangent_space(good, np.eye(3), metric=metric), "same channels"),
        (lambda: geometry.untangent_space([[0, np.nan, 0]], good, metric=metric), r"V\[0\]"),
        (lambda: geometry.mean([good], [1], sample_weight=[1], metric=metric), "one of them"),
        (lambda: geometry.distance(good, good, "kullback"), "no metric 'kullback'"),
        (lambda: geometry.distance(good, good, {"mean": "euclid"}), "for 'distance'"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("estimator", ["cov", "corr"])
def test_cov_and_corr(rng, estimator):
    epochs = rng.normal(3, rng.uniform(1, 9, (5, 1)), size=(4, 5, 50))
    expected = covariance.covariances(epochs, estimator)
    assert_close(geobci.Covariances(estimator).transform(epochs), expected)
    normalized = geobci.covariances(epochs[0], estimator, trace_normalize=True)
    assert_close(normalized, expected[0] / np.trace(expected[0]))
    sliding = SlidingCovariance(5, 50, 50, estimator)
    assert_close(sliding.push(np.hstack(epochs).T).covariances, expected)


def test_a_flat_channel_has_no_correlations(rng):
    epochs = rng.normal(size=(3, 4, 50))
    epochs[1, 2] = 0.1
    with pytest.raises(ValueError, match=r"epochs\[1\] is flat in channel 2"):
        geobci.covariances(epochs, "corr")
    windows = SlidingCovariance(4, 50, 50, "corr").push(np.hstack(epochs).T)
    assert windows.samples.tolist() == [50, 150]
