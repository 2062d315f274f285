"""Single precision, against pyRiemann in double on the same rounded input."""

import tracemalloc

import numpy as np
import pytest
from pyriemann.geometry import base, covariance, distance, geodesic, mean, tangentspace
from scipy.signal import butter, sosfilt
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

import geobci
from conftest import TASKS
from geobci import geometry
from support.common import altered, random_spd
from support.public_eeg import continuous

#: Each takes a stack and a reference. The second of each pair is pyRiemann's.
CALLS = {
    "logm": (lambda C, M, **k: geometry.logm(C, **k), lambda C, M: base.logm(C)),
    "sqrtm": (lambda C, M, **k: geometry.sqrtm(C, **k), lambda C, M: base.sqrtm(C)),
    "invsqrtm": (lambda C, M, **k: geometry.invsqrtm(C, **k), lambda C, M: base.invsqrtm(C)),
    "powm": (lambda C, M, **k: geometry.powm(C, 0.3, **k), lambda C, M: base.powm(C, 0.3)),
    "eigh": (lambda C, M, **k: geometry.eigh(C, **k)[0], lambda C, M: np.linalg.eigvalsh(C)),
    "distance": (geometry.distance, distance.distance_riemann),
    "paired": (
        lambda C, M, **k: geometry.distance(C[1:], C[:-1], **k),
        lambda C, M: distance.distance_riemann(C[1:], C[:-1]),
    ),
    "pairwise": (
        lambda C, M, **k: geometry.pairwise_distance(C, **k),
        lambda C, M: distance.pairwise_distance(C),
    ),
    "geodesic": (geometry.geodesic, geodesic.geodesic_riemann),
    "recenter": (geometry.recenter, lambda C, M: base.invsqrtm(M) @ C @ base.invsqrtm(M)),
    "tangent": (geometry.tangent_space, tangentspace.tangent_space),
    "mean": (
        lambda C, M, **k: geometry.mean(C, **k)[None],
        lambda C, M: mean.mean_riemann(C, tol=1e-6, maxiter=500)[None],
    ),
}


def error(found, expected):
    """The worst item's, over its size."""
    assert found.dtype == np.float32 and found.shape == expected.shape
    gaps, sizes = (np.reshape(x, (len(x), -1)) for x in (found - expected, expected))
    return (np.linalg.norm(gaps, axis=1) / np.linalg.norm(sizes, axis=1)).max()


def error_of(name, matrices):
    ours, theirs = CALLS[name]
    C, M = matrices[1:], matrices[0]
    return error(ours(C, M, precision="single"), theirs(C.astype(float), M.astype(float)))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("n", [2, 7, 16, 33, 64])
def test_the_error_at_a_condition_of_100(name, n, rng):
    assert error_of(name, random_spd(rng, 20, n).astype(np.float32)) < 1e-4


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("scale", [1e-12, 1e-28, 1e20])
def test_volts_and_teslas_lose_nothing(name, scale, rng):
    assert error_of(name, (scale * random_spd(rng, 20, 12)).astype(np.float32)) < 1e-4


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("condition", [1e3, 1e4, 1e5, 1e7, 1e9])
@pytest.mark.parametrize("n", [3, 24])
def test_ill_conditioned_matrices_keep_three_digits(name, condition, n, rng):
    """Like EEG, they share their weak directions, so that the whitening cancels."""
    root = base.sqrtm(random_spd(rng, 1, n, condition)[0])
    assert error_of(name, root @ random_spd(rng, 20, n, 3) @ root) < 2e-3


def test_one_hard_matrix_among_easy_ones(rng):
    matrices = random_spd(rng, 40, 9)
    matrices[21] = random_spd(rng, 1, 9, 1e10)[0]
    for name in ("logm", "distance", "tangent", "pairwise"):
        assert error_of(name, matrices) < 1e-4


def test_the_maps_back(rng):
    C = random_spd(rng, 20, 11)
    logs, vectors = base.logm(C), tangentspace.tangent_space(C, C[0])
    assert error(geometry.expm(logs.astype(np.float32), precision="single"), C) < 1e-4
    assert error(geometry.untangent_space(vectors, C[0], precision="single"), C) < 1e-4
    values, axes = geometry.eigh(C, precision="single")
    assert error(axes * values[:, None] @ axes.swapaxes(1, 2), C) < 1e-4


@pytest.mark.parametrize("metric", ["logeuclid", "euclid"])
@pytest.mark.parametrize("name", ["distance", "pairwise", "geodesic", "tangent", "mean"])
def test_the_flat_metrics(name, metric, rng):
    C = (1e-12 * random_spd(rng, 12, 6)).astype(np.float32)
    found, expected = (
        CALLS[name][0](C[1:], C[0], metric=metric, precision=each) for each in ("single", "double")
    )
    assert error(found, expected) < 1e-4


@pytest.mark.parametrize("estimator", ["lwf", "oas", "sch", "scm", "cov", "corr"])
@pytest.mark.parametrize("scale", [1, 1e-6, 1e-14, 1e9])
def test_covariances_in_any_unit_and_with_an_offset(estimator, scale, rng):
    mixed = rng.normal(size=(9, 9)) @ rng.normal(size=(5, 9, 301))
    epochs = (scale * (mixed + 1000 * rng.normal(size=(5, 9, 1)))).astype(np.float32)
    expected = covariance.covariances(epochs.astype(float), estimator)
    for given in (epochs, epochs.astype(float)):
        assert error(geobci.covariances(given, estimator, precision="single"), expected) < 1e-4


def test_floats_go_in_without_a_copy(rng):
    C = np.tile(random_spd(rng, 1, 32), (500, 1, 1))
    for given in (C, C.astype(np.float32)):
        tracemalloc.start()
        geometry.distance(given, given[0], precision="single")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < given.nbytes / 20


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"eigh"}))
@pytest.mark.parametrize("flaw", ["NaN", "not symmetric", "not positive definite"])
def test_bad_matrices_are_refused_as_in_double(name, flaw, rng):
    C = random_spd(rng, 20, 5).astype(np.float32)
    C[17, 1, 0 if flaw == "not symmetric" else 1] = np.nan if flaw == "NaN" else -500
    with pytest.raises(ValueError, match=rf"\[1[67]\].* {flaw}"):
        CALLS[name][0](C, C[0], precision="single")


def test_bad_epochs_are_refused_as_in_double(rng):
    epochs = rng.normal(size=(4, 3, 50)).astype(np.float32)
    epochs[2, 1] = 0.1
    with pytest.raises(ValueError, match=r"epochs\[2\] is flat in channel 1"):
        geobci.covariances(epochs, "corr", precision="single")
    epochs[2] = 0.1
    with pytest.raises(ValueError, match=r"epochs\[2\] is flat"):
        geobci.covariances(epochs, precision="single")
    epochs[1, 2, 7] = np.nan
    with pytest.raises(ValueError, match=r"epochs\[1\] contains NaN or infinity in channel 2"):
        geobci.covariances(epochs, precision="single")


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_a_result_that_a_float_cannot_hold_is_refused(scale, rng):
    C = scale * random_spd(rng, 3, 4)
    assert error_of("distance", C) < 1e-4
    for function in (geometry.sqrtm, geometry.mean, geometry.eigh, geobci.covariances):
        with pytest.raises(ValueError, match=r"range of single precision.*double"):
            function(C, precision="single")


def test_an_unknown_precision_is_refused():
    with pytest.raises(ValueError, match='precision must be "double" or "single", not 32'):
        geometry.logm(np.eye(2), precision=32)


@pytest.mark.parametrize("classifier", [geobci.TSClassifier, geobci.KNearestNeighbor])
@pytest.mark.parametrize("name", ["two_days", "mi_openbci"])
def test_on_real_eeg_in_volts_the_probabilities_are_the_same(data, name, classifier):
    runs = continuous(data)[name][0]

    def trials(recordings):
        epochs, labels = [], []
        for run in recordings:
            live = run.data[:, run.data.std(axis=0) > 0]
            signal = sosfilt(butter(4, (8, 30), "band", fs=run.sfreq, output="sos"), live, axis=0)
            for cue, marker in run.events:
                if marker in runs.events and cue + 3 * run.sfreq < len(signal):
                    epochs.append(1e-6 * signal[cue : cue + round(3 * run.sfreq)].T)
                    labels.append(runs.events[marker])
        return np.array(epochs, np.float32), labels

    (X, y), (later, _) = trials(runs.train), trials(runs.test)
    single = make_pipeline(geobci.Covariances(precision="single"), classifier(precision="single"))
    double = make_pipeline(geobci.Covariances(), classifier())
    found, expected = (clone(each).fit(X, y).predict_proba(later) for each in (single, double))
    assert 0 < np.abs(found - expected).max() < 0.01


@pytest.mark.parametrize("condition", [30, 1e3, 1.5e4])
def test_long_runs_of_extreme_pivots_do_not_overflow(condition):
    spectra = np.where(np.arange(64) < np.arange(4, 64, 3)[:, None], condition, 1.0)
    found = geometry.distance(spectra[:, None] * np.eye(64), np.eye(64), precision="single")
    assert error(found, np.linalg.norm(np.log(spectra), axis=1)) < 1e-4


def test_an_ill_conditioned_reference_is_not_rounded(rng):
    root = base.sqrtm(random_spd(rng, 1, 8, 1e10)[0])
    C = root @ random_spd(rng, 20, 8, 3) @ root
    found = geobci.TangentSpace(precision="single").fit_transform(C)
    assert error(found, tangentspace.tangent_space(C, geometry.mean(C))) < 2e-3


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
@pytest.mark.parametrize("unit", [1, 1e-15, 1e-30])
@pytest.mark.parametrize("pipeline", ["auto", "fgmdm", "mdm"])
def test_a_decoder_decides_real_eeg_as_in_double_precision(data, pipeline, unit):
    """Floats cannot hold the covariances in the last unit, so those go through double."""
    runs = continuous(data)["mi_openbci"][0]
    first, later = (
        altered(run, run.data * np.float64(unit)) for run in (runs.train[0], runs.test[0])
    )
    model = geobci.calibrate(first, runs.events, pipeline, idle=True)
    single, double = (model.decoder(precision=p).push(later.data) for p in ("single", "double"))
    worst = np.abs(single.probabilities - double.probabilities).max()
    assert worst < 1e-3 and (worst > 0 or unit == 1e-30)
    np.testing.assert_array_equal(single.commands, double.commands)


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm", "mdm"])
def test_ill_conditioned_windows_go_through_double_precision(pipeline, day1, day2, rng):
    mixing = base.sqrtm(random_spd(rng, 1, 16, 1e8)[0])
    options = {"estimator": "scm", "gates": [], "repair": False}
    model = geobci.calibrate(altered(day1, day1.data @ mixing), TASKS, pipeline, **options)
    single, double = (
        model.decoder(precision=p).push(day2.data[:5000] @ mixing) for p in ("single", "double")
    )
    assert np.abs(single.probabilities - double.probabilities).max() < 1e-3
    assert double.artifact.max() == 0


def test_a_state_goes_from_one_precision_to_the_other(model, day2, tmp_path):
    single, double = model.decoder(precision="single"), model.decoder()
    single.push(day2.data[:5000])
    single.save_state(tmp_path / "state")
    double.load_state(tmp_path / "state")
    found, expected = (each.push(day2.data[5000:]).probabilities for each in (single, double))
    assert 0 < np.abs(found - expected).max() < 1e-3
    scores = [geobci.evaluate(model, day2, precision=p) for p in ("single", "double")]
    assert scores[0].trial_accuracy == scores[1].trial_accuracy
    with pytest.raises(ValueError, match='precision must be "double" or "single"'):
        model.decoder(precision="half")


@pytest.mark.parametrize(
    "kind", [geobci.MDM, geobci.FgMDM, geobci.Recenter, geobci.Potato, geobci.CSP, geobci.TLCenter]
)
def test_every_estimator_of_matrices_transforms_as_in_double_precision(kind, rng):
    C, y = random_spd(rng, 40, 12, 30), np.arange(40) % 2
    options = {"metric": "riemann"}
    if kind is geobci.TLCenter:
        options["target_domain"], y = "a", geobci.encode_domains(C, y, ["a", "b"] * 20)[1]
    single, double = (
        clone(kind(precision=p, **options)).fit(C, y).transform(C) for p in ("single", "double")
    )
    assert 0 < np.abs(single - double).max() < 1e-3 * np.abs(double).max()
