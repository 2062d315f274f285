"""The kernels against pyRiemann and SciPy."""

import numpy as np
import pytest
import scipy.linalg
from pyriemann.geometry import base, distance, geodesic, mean, tangentspace

from geobci import geometry
from support.common import assert_close, random_spd

SIZES = [1, 2, 3, 5, 8, 9, 16, 22, 32, 41, 64, 97, 128]


@pytest.fixture(params=SIZES)
def stack(request, rng):
    """Eleven matrices: full and part-filled lanes, with awkward spectra among ordinary ones."""
    n = request.param
    matrices = random_spd(rng, 11, n)
    turn = np.linalg.qr(rng.normal(size=(n, n)))[0]
    matrices[1] = np.eye(n)
    matrices[3] = np.diag(rng.uniform(1, 50, n))
    matrices[5] = (turn * np.resize([2.0, 2.0, 7.0], n)) @ turn.T
    matrices[6] = 3 * np.eye(n) + np.outer(turn[0], turn[0])
    matrices[9, : n // 2, n // 2 :] = matrices[9, n // 2 :, : n // 2] = 0
    return matrices


def test_eigh(stack):
    symmetric = stack - 3 * np.eye(stack.shape[1])  # indefinite, and one is singular
    values, vectors = geometry.eigh(symmetric)
    assert_close(values, np.linalg.eigvalsh(symmetric), 1e-13)
    assert_close((vectors * values[:, None]) @ vectors.swapaxes(1, 2), symmetric, 1e-13)
    assert_close(
        vectors.swapaxes(1, 2) @ vectors, np.broadcast_to(np.eye(len(stack[0])), stack.shape), 1e-13
    )


@pytest.mark.parametrize("name", ["logm", "sqrtm", "invsqrtm"])
def test_matrix_functions(stack, name):
    for together, matrix in zip(getattr(geometry, name)(stack), stack, strict=True):
        expected = getattr(base, name)(matrix)
        assert_close(together, expected, 1e-11)
        assert_close(getattr(geometry, name)(matrix), expected, 1e-11)


def test_powers_and_exponential(stack):
    for alpha in (-1, 0, 0.3, 2):
        assert_close(geometry.powm(stack, alpha), base.powm(stack, alpha), 1e-11)
    for scale in (1e-7, 1e-3, 0.02, -1):
        assert_close(geometry.expm(scale * stack), scipy.linalg.expm(scale * stack), 1e-11)


def test_distances(stack):
    assert_close(geometry.distance(stack, stack[0]), distance.distance_riemann(stack, stack[0]))
    assert_close(geometry.distance(stack[0], stack), distance.distance_riemann(stack, stack[0]))
    assert_close(
        geometry.distance(stack, stack[::-1]), distance.distance_riemann(stack, stack[::-1])
    )
    expected = distance.pairwise_distance(stack, stack)
    assert_close(geometry.pairwise_distance(stack), expected)
    assert_close(geometry.pairwise_distance(stack, stack[:3]), expected[:, :3])


def test_maps(stack):
    reference = stack[0]
    vectors = tangentspace.tangent_space(stack, reference)
    assert_close(geometry.tangent_space(stack, reference), vectors)
    assert_close(geometry.untangent_space(vectors, reference), stack)
    whitener = base.invsqrtm(reference)
    assert_close(geometry.recenter(stack, reference), whitener @ stack @ whitener)
    for t in (0.3, 1.5):
        assert_close(
            geometry.geodesic(stack, reference, t), geodesic.geodesic_riemann(stack, reference, t)
        )


def test_weighted_mean(stack, rng):
    weights = rng.uniform(size=len(stack)) * (np.arange(len(stack)) != 4)
    assert_close(
        geometry.mean(stack, weights),
        mean.mean_riemann(stack, sample_weight=weights, maxiter=200),
        1e-6,
    )


def test_mean_warns_when_cut_short(rng):
    with pytest.warns(geometry.ConvergenceWarning, match="did not converge.*after 1 iterations"):
        geometry.mean(random_spd(rng, 10, 6, 1e4), max_iter=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("condition", [1e2, 1e6, 1e10])
@pytest.mark.parametrize("count", [1, 2, 3, 20])
def test_mean_converges_however_far_apart_the_matrices_lie(rng, condition, count):
    matrices = random_spd(rng, count, 8, condition)
    residual = geometry.tangent_space(matrices, geometry.mean(matrices)).mean(axis=0)
    assert np.linalg.norm(residual) < max(2e-8, 1e-15 * condition)


@pytest.mark.parametrize("n", [2, 8, 32, 128])
def test_condition_1e10_loses_only_what_rounding_the_input_does(rng, n):
    turn = np.linalg.qr(rng.normal(size=(n, n)))[0]
    values = np.geomspace(1, 1e10, n)

    def with_spectrum(spectrum):
        return np.tile((turn * spectrum) @ turn.T, (8, 1, 1))

    for take in (slice(None), 0):
        matrices = with_spectrum(values)[take]
        assert_close(geometry.logm(matrices), with_spectrum(np.log(values))[take], 1e-6)
        assert_close(geometry.sqrtm(matrices), with_spectrum(values**0.5)[take], 1e-10)
        assert_close(geometry.invsqrtm(matrices), with_spectrum(values**-0.5)[take], 1e-5)
        assert_close(geometry.expm(with_spectrum(np.log(values))[take]), matrices, 1e-12)

    # Seen from each other, these two span a condition number of 1e20.
    a, b = with_spectrum(values)[0], with_spectrum(values[::-1])[0]
    expected = np.linalg.norm(np.log(values / values[::-1]))
    assert_close(geometry.distance(a, b), expected, 1e-6)
    assert_close(np.linalg.norm(geometry.tangent_space(a, b)), expected, 1e-6)


@pytest.mark.parametrize("n", [5, 32, 64, 130])
@pytest.mark.parametrize(("octaves", "error"), [(4, 1e-12), (36, 1e-7)])
def test_every_way_to_a_distance_meets_the_exact_one(rng, n, octaves, error):
    """Small integers and powers of two make the matrices, and their eigenvalues, exact."""
    mixing = 2 * np.eye(n) + np.tril(rng.integers(-1, 2, (n, n)) * (rng.random((n, n)) < 2 / n), -1)
    powers = 2.0 ** rng.integers(0, octaves, (9, n))
    powers[:, :2], powers[0] = (1, 2.0**octaves), 8
    matrices = mixing * powers[:, None] @ mixing.T
    expected = np.linalg.norm(np.log(powers / 8), axis=1)
    for found in (
        geometry.distance(matrices, matrices[0]),
        [geometry.distance(matrix, matrices[0]) for matrix in matrices],
        geometry.distance(matrices, np.tile(matrices[0], (9, 1, 1))),
        geometry.pairwise_distance(matrices)[0],
        np.linalg.norm(geometry.tangent_space(matrices, matrices[0]), axis=1),
    ):
        np.testing.assert_allclose(found, expected, rtol=0, atol=error)


def test_a_distance_that_overflows_is_refused_and_never_nan(rng):
    large, small = random_spd(rng, 2, 6) * np.array([1e200, 1e-200])[:, None, None]
    with pytest.raises(ValueError, match="overflows"):
        geometry.distance(large, small)


def test_leading_axes_broadcast(rng):
    a, b = random_spd(rng, 2, 3), random_spd(rng, 4, 3)
    assert_close(geometry.distance(a[:, None], b), geometry.pairwise_distance(a, b))
    assert isinstance(geometry.distance(a[0], b[0]), float)
    path = geometry.geodesic(a[0], b[0], [0, 0.5, 1])
    assert_close(path, [a[0], geometry.mean([a[0], b[0]]), b[0]], 1e-7)
    assert geometry.tangent_space(a[:, None], b).shape == (2, 4, 6)
    assert geometry.untangent_space(np.zeros(6), b).shape == (4, 3, 3)
    assert geometry.distance(a[:0], b[0]).shape == (0,)
    assert geometry.logm(a[:0]).shape == (0, 3, 3)


@pytest.mark.parametrize("n", [3, 17, 40])
@pytest.mark.parametrize("span", [1e-7, 0.3, 3, 9, 14])
def test_distances_keep_their_digits_from_tiny_to_huge(rng, n, span):
    """Powers of two and an integer mixing make the input exact, so the truth is known."""
    logs = rng.uniform(-span, span, (9, n)) + rng.normal(size=(9, 1)) * span
    values = np.exp(logs) if span < 1 else np.exp2(np.round(logs / np.log(2)))
    mixing = np.eye(n) + (span > 1) * np.eye(n, k=-1) * rng.integers(-1, 2, n)
    matrices, reference = mixing * values[:, None] @ mixing.T, mixing @ mixing.T
    expected = np.linalg.norm(np.log(values), axis=1)
    tolerance = {1e-7: 1e-7, 9: 1e-7, 14: 1e-6}.get(span, 1e-11)
    np.testing.assert_allclose(geometry.distance(matrices, reference), expected, tolerance)
    tangents = geometry.tangent_space(matrices, reference)
    np.testing.assert_allclose(np.linalg.norm(tangents, axis=1), expected, tolerance)
