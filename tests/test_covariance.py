import numpy as np
import pytest
from pyriemann.geometry.covariance import covariances as peer_covariances
from sklearn.covariance import empirical_covariance, ledoit_wolf, oas

import geobci
from geobci.covariance import SlidingCovariance
from support.common import assert_close

ORACLES = {
    "scm": lambda epoch: empirical_covariance(epoch.T),
    "lwf": lambda epoch: ledoit_wolf(epoch.T)[0],
    "oas": lambda epoch: oas(epoch.T)[0],
    "sch": lambda epoch: peer_covariances(epoch[None], "sch")[0],
}


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")  # pyRiemann, at one channel
@pytest.mark.parametrize("estimator", ORACLES)
@pytest.mark.parametrize(
    ("channels", "times"), [(1, 20), (2, 3), (7, 101), (32, 512), (64, 20), (128, 300)]
)
def test_estimators(rng, estimator, channels, times):
    epochs = (
        rng.normal(size=(channels, channels)) @ rng.standard_t(5, size=(3, channels, times)) + 1e4
    )
    expected = np.array([ORACLES[estimator](epoch) for epoch in epochs])
    assert_close(geobci.covariances(epochs, estimator), expected)
    normalized = geobci.covariances(epochs[0], estimator, trace_normalize=True)
    assert_close(normalized, expected[0] / np.trace(expected[0]))


def test_the_default_is_definite_for_rank_deficient_data(rng):
    epochs = rng.normal(size=(4, 20, 10))
    referenced = epochs - epochs.mean(axis=1, keepdims=True)
    assert np.linalg.eigvalsh(geobci.covariances(referenced)).min() > 0.01


@pytest.mark.parametrize("estimator", ORACLES)
@pytest.mark.parametrize(
    ("window", "step"),
    [(128, 16), (125, 16), (50, 1), (500, 7), (10, 3), (40, 40), (20, 33), (33, 20)],
)
def test_sliding_equals_batch(rng, estimator, window, step):
    stream = rng.normal(size=(1500, 11)) @ rng.normal(size=(11, 11)) + 170_000
    sliding = SlidingCovariance(11, window, step, estimator)
    pushes = [sliding.push(chunk) for chunk in np.split(stream, np.sort(rng.integers(0, 1500, 60)))]
    matrices, ends = map(np.concatenate, zip(*pushes, strict=True))
    np.testing.assert_array_equal(ends, np.arange(window, 1501, step))
    assert_close(
        matrices, geobci.covariances([stream[end - window : end].T for end in ends], estimator)
    )


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (2, 1), (4, 1), (2, 1e-90), (2, 1e90)])
@pytest.mark.parametrize(("window", "step"), [(128, 16), (125, 7), (10, 3)])
def test_sliding_shrinks_as_scikit_learn_whatever_the_mean(rng, window, step, offset, unit):
    """A small mean lets the fourth moment be summed by segments, and a large one does not."""
    stream = rng.standard_t(5, size=(400, 11)) @ rng.normal(size=(11, 11)) + offset
    matrices, ends = SlidingCovariance(11, window, step).push(stream * unit)
    assert_close(matrices / unit**2, [ledoit_wolf(stream[end - window : end])[0] for end in ends])


def test_a_nan_or_a_burst_leaves_no_trace_in_later_windows(rng):
    stream = rng.normal(size=(3000, 3))
    clean = SlidingCovariance(3, 125, 16).push(stream)
    stream[1000, 1], stream[1010] = np.nan, 1e12
    found = SlidingCovariance(3, 125, 16).push(stream)
    touched = (clean.samples > 1000) & (clean.samples - 125 <= 1000)
    np.testing.assert_array_equal(found.samples, clean.samples[~touched])
    assert_close(
        found.covariances[found.samples > 1135], clean.covariances[clean.samples > 1135], 1e-12
    )
