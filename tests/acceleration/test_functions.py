"""Each function behaves as pyRiemann's own does, on any input."""

import warnings

import numpy as np
import pytest

import geobci
from support.acceleration import F, compare, reasons, served
from support.common import random_spd

RNG = np.random.default_rng(0)
C, X, W = random_spd(RNG, 12, 4, 30), RNG.normal(size=(6, 4, 50)), RNG.uniform(0.5, 2, 12)
A, B = C[:2]

#: Each takes a stack of 12 matrices, of whatever kind.
OF_MATRICES = {
    "logm": F.logm,
    "sqrtm": F.sqrtm,
    "invsqrtm": F.invsqrtm,
    "expm": F.expm,
    "powm": lambda C: F.powm(C, -0.7),
    "distance_riemann": lambda C: F.distance_riemann(C, C[::-1]),
    "distance": lambda C: F.distance(C, C[1], squared=True),
    "distance_logeuclid": lambda C: F.distance(C, C[1], "logeuclid"),
    "pairwise_distance": lambda C: (F.pairwise_distance(C), F.pairwise_distance(C, C[:3])),
    "geodesic_riemann": lambda C: F.geodesic_riemann(C, C[::-1], 0.3),
    "tangent_space": lambda C: F.tangent_space(C, C[1]),
    "untangent_space": lambda C: F.untangent_space(np.linspace(-1, 1, 10), C[1]),
    "mean_riemann": F.mean_riemann,
    "mean_logeuclid": F.mean_logeuclid,
    "kernel_riemann": lambda C: F.kernel(C, C[:5], Cref=C[1]),
    "kernel_logeuclid": lambda C: F.kernel(C, metric="logeuclid"),
    "ajd_pham": F.ajd_pham,
    "is_sym_pos_def": F.is_sym_pos_def,
}


def with_entry(array, place, value):
    changed = array.copy()
    changed[place] = value
    return changed


def centred(matrices):
    """As after an average reference."""
    return (np.eye(4) - 0.25) @ matrices @ (np.eye(4) - 0.25)


SERVED = {
    "plain": C,
    "volts": 1e-12 * C,
    "fortran": np.asfortranarray(C),
    "strided": np.repeat(C, 2, axis=0)[::2],
}
ODD = {
    "complex": C + 0.1j * (np.triu(C, 1) - np.tril(C, -1)),
    "float32": C.astype("f4"),
    "integers": np.round(10 * C).astype(int),
    "big-endian": C.astype(">f8"),
    "masked": np.ma.array(C),
    "list": C.tolist(),
    "singular": centred(C),
    "one singular": with_entry(C, 7, np.diag([1, 1, 1, 0])),
    "indefinite": with_entry(C, 7, np.diag([1, -1, 1, 1])),
    "nan": with_entry(C, (5, 1, 1), np.nan),
    "infinite": with_entry(C, (5, 1, 1), np.inf),
    "asymmetric": C + 1e-6 * np.triu(C, 1),
    "not square": C[:, :3],
    "empty": C[:0],
    "one matrix": A,
    "a stack of one": C[:1],
    "one channel": C[:, :1, :1],
    "leading axes": C.reshape(3, 4, 4, 4),
    "huge": 100 * C,
}


@pytest.mark.parametrize("name", OF_MATRICES)
def test_ordinary_matrices_are_served(name):
    for kind, matrices in SERVED.items():
        report = compare(OF_MATRICES[name], matrices)
        absent = name == "is_sym_pos_def" and not report  # before 0.12
        assert served(report) or absent, kind


@pytest.mark.parametrize("kind", ODD)
def test_other_matrices_meet_the_same_results_warnings_and_errors(kind):
    for function in OF_MATRICES.values():
        compare(function, ODD[kind], unit=1)  # some results are zero but for rounding


@pytest.mark.parametrize("name", ["logm", "mean_riemann", "tangent_space", "pairwise_distance"])
def test_singular_matrices_stay_pyriemanns_to_the_last_digit(name):
    report = compare(OF_MATRICES[name], ODD["singular"], tolerance=0)
    assert (served(report), reasons(report)) == (0, {"singular or indefinite"})


@pytest.mark.parametrize(
    ("first", "second"),
    [(A, B), (C, A), (A, C), (C[:1], C), (C[:3, None], C[3:]), (C[:3], C[:4]), (A, A[:3, :3])],
)
def test_pairs_broadcast_or_fail_alike(first, second):
    for function in (F.distance_riemann, F.distance, F.geodesic_riemann, F.tangent_space):
        compare(function, first, second, unit=1)
    for function in (F.pairwise_distance, F.kernel_riemann):
        compare(function, first, second, unit=1)


@pytest.mark.parametrize(
    "options",
    [
        *({"maxiter": n} for n in (0, 1, 3, 200, 2.0, np.int64(2))),
        *({"tol": tol} for tol in (10, 1e-2, 1e-11, 1e-14, 0, -1, None)),
        *({"init": start} for start in (A, np.eye(4), np.eye(3), -A, A.tolist())),
        *(
            {"sample_weight": weights}
            for weights in (W, list(W), W.astype("f4"), np.arange(12), W > 1, W - 0.6, 0 * W, W[1:])
        ),
        {"unknown": 1},
    ],
    ids=lambda options: next(iter(options)),
)
def test_the_mean_takes_pyriemanns_options(options):
    compare(F.mean_riemann, C, **options)


def test_the_mean_of_widely_spread_matrices_stops_short_with_the_same_warning(rng):
    spread = random_spd(rng, 5, 3, 1e6)
    assert served(compare(F.mean_riemann, spread)) == 1
    with geobci.accelerate(), warnings.catch_warnings():
        warnings.filterwarnings("error", "Convergence not reached", module="pyriemann")
        with pytest.raises(UserWarning):
            F.mean_riemann(spread)


def test_iterations_that_need_the_last_digits_stay_pyriemanns():
    report = compare(F.mean_alm, C[:3], tolerance=0)
    assert (served(report), reasons(report)) == (0, {"a tolerance near rounding"})


@pytest.mark.parametrize("name", sorted(set(F.mean_functions) - {"alm", "bmp"}))
def test_every_mean_is_the_same(name):
    compare(F.mean_functions[name], C[:5], *([0.5] if name.startswith("pow") else []))


@pytest.mark.parametrize("metric", [*F.distance_functions, F.distance_riemann, "unknown", None])
def test_every_metric_is_the_same(metric):
    compare(F.distance, C[1:], A, metric, tolerance=1e-7)
    compare(F.pairwise_distance, C[:4], C[4:], metric=metric, squared=True)
    compare(F.tangent_space, C, A, metric=metric)
    compare(F.untangent_space, X[:, 0, :10] / 9, A, metric=metric)
    compare(F.kernel, C, metric=metric, reg=0.1)


def test_other_arguments_are_the_same():
    for alpha in (0, 2, -1.5, np.float32(0.5), np.int64(2), W, "half", np.nan):
        compare(F.powm, A, alpha)
        compare(F.geodesic_riemann, C, C[::-1], alpha)
    for options in ({"sample_weight": W}, {"sample_weight": W * (W > 1)}, {"init": A}, {"eps": 0}):
        compare(F.ajd_pham, C, **options)
    assert served(compare(F.ajd_pham, C, n_iter_max=1)) == 1
    compare(F.median_riemann, C)
    compare(F.untangent_space, np.ones((2, 9)), A)
    compare(F.logm, C=A)
    compare(F.logm)
    compare(F.is_pos_def, C, tol=2)


EPOCHS = {
    "plain": X,
    "offset": 1e-6 * X + 1e-3,
    "one": X[0],
    "leading axes": X.reshape(2, 3, 4, 50),
    "one channel": X[:, :1],
    "one sample": X[:, :, :1],
    "short": X[:, :, :3],
    "average reference": X - X.mean(axis=1, keepdims=True),
    "a flat channel": with_entry(X, (3, 2), 0),
    "a flat epoch": with_entry(X, 3, 0),
    "nan": with_entry(X, (3, 2, 1), np.nan),
    "float32": X.astype("f4"),
    "integers": (100 * X).astype(int),
    "complex": X + 1j * X[::-1],
    "empty": X[:0],
}


@pytest.mark.parametrize("kind", EPOCHS)
@pytest.mark.parametrize("estimator", ["scm", "lwf", "oas", "sch", "cov", "corr", np.cov, "none"])
def test_covariances_are_the_same(estimator, kind):
    epochs = EPOCHS[kind]
    report = compare(F.covariances, epochs, estimator)
    assert served(report) or kind != "plain" or estimator in ("corr", np.cov, "none")
    compare(F.covariances_EP, epochs, X[0, :2, ::-1], estimator=estimator)
    compare(F.block_covariances, epochs, [1, 3], estimator)
    if estimator in F.cov_est_functions:
        compare(F.cov_est_functions[estimator], epochs)


def test_an_estimators_own_options_reach_it():
    for estimator in ("scm", "lwf", "oas", "sch"):
        assert not served(compare(F.covariances, X, estimator, assume_centered=True))
    compare(F.covariances, X)
    compare(F.covariances, X, "cov", ddof=3)
