"""The C library gives what Python does, and refuses in its own way."""

import ctypes
import json
import warnings
import zipfile

import numpy as np
import pytest
from pyriemann.geometry import base, covariance, distance, geodesic, mean, tangentspace

import geobci
from conftest import TASKS
from support.c_library import (
    CONSTANTS,
    DECLARED,
    CDecoder,
    Refusal,
    call,
    checked,
    exported,
    suffix_of,
)
from support.common import assert_close, random_spd
from support.stored_files import SAMPLES, STORED

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


@pytest.fixture(scope="module")
def learning(day1):
    return geobci.calibrate(day1, TASKS, idle="rest", retrain="supervised")


def assert_same(found, expected):
    np.testing.assert_equal(found, [*expected, expected.intent])


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_whole_day_goes_as_in_python(learning, day2, kind, precision, tmp_path):
    file, flags = exported(learning, tmp_path), CONSTANTS["SINGLE"] * (precision == "single")
    ours, theirs = CDecoder(file, flags), learning.decoder(precision=precision)
    rest = geobci.SimulatedUser(TASKS, day=2).generate(5000).astype(kind)
    first, second, third = np.split(day2.data[:30_000].astype(kind), 3)
    assert ours.take_baseline(rest) == []
    theirs.take_baseline(rest)
    for cue, task in day2.events[:6]:
        ours.do("cue", TASKS.index(task), cue)
        theirs.cue(task, cue)
    assert_same(ours.push(first), theirs.push(first))

    ours.do("settle")
    ours.do("freeze", 1)
    ours.do("restart")
    theirs.freeze()
    theirs.restart()
    assert_same(ours.push(second), theirs.push(second))

    resumed, state = CDecoder(file, flags), ours.state()
    resumed.do("load_state", state, len(state))
    resumed.do("freeze", 0)
    theirs.unfreeze()
    assert_same(resumed.push(third), expected := theirs.push(third))
    assert call("samples", resumed.handle) == theirs.samples and (expected.commands >= 0).any()


def test_it_has_the_models_names(day1, tmp_path):
    model = geobci.calibrate(day1, {"left": "влево", "right": "右"}, rules=["dwell", "switch"])
    decoder = CDecoder(exported(model, tmp_path))
    found = [decoder.names(kind) for kind in ("CHANNELS", "CLASSES", "COMMANDS")]
    assert found == [model.stream_channels, model.classes, model.commands]
    assert (call("rate", decoder.handle), call("version")) == (250, geobci.__version__.encode())
    assert call("name", decoder.handle, 1, 2) is call("name", decoder.handle, 9, 0) is None


def test_a_baseline_tells_of_the_cap_as_pythons_does(model, tmp_path):
    rest = geobci.SimulatedUser(TASKS, day=2).generate(10_000)
    rest[:, [6, 10]], rest[:, 15] = rest[:, [10, 6]], 0
    with warnings.catch_warnings(record=True, action="always") as told:
        model.decoder(baseline=rest)
    findings = CDecoder(exported(model, tmp_path)).take_baseline(rest)
    assert findings == [str(each.message) for each in told]
    assert (
        "Oz is bad (flat)" in " ".join(findings) and "C3 and C4 seem to be swapped" in findings[-1]
    )


def test_a_stored_pools_model_fits_its_threshold_to_the_baseline_as_in_the_release(tmp_path):
    with zipfile.ZipFile(STORED / "release-931acc7.zip") as archive:
        model = geobci.load_model(archive.extract("models/pooled.geobci", tmp_path))
    rest, samples = restless(len(model.stream_channels))
    expected = json.loads((STORED / "expected-pooled-baseline-931acc7.json").read_text())
    ours, theirs = CDecoder(exported(model, tmp_path)), model.decoder(baseline=rest)
    ours.take_baseline(rest)
    resumed, state = CDecoder(exported(model, tmp_path)), ours.state()
    resumed.do("load_state", state, len(state))
    assert_same(resumed.push(samples), out := theirs.push(samples))
    assert np.flatnonzero(out.commands >= 0).tolist() == expected


def restless(channels):
    """Rest whose rhythms swing more widely than the pool's, and a run after it."""
    time, samples = (
        np.arange(30_000)[:, None],
        np.random.default_rng(0).normal(0, 10, (30_000, channels)),
    )
    return np.split(samples * np.exp(0.4 * np.sin(time / (90 + 25 * np.arange(channels)))), 2)


def test_a_stored_state_goes_on_as_it_did():
    decoder = CDecoder((STORED / "intent.export-v1").read_bytes())
    state = (STORED / "intent.c-state-v1").read_bytes()
    decoder.do("load_state", state, len(state))
    expected = CDecoder((STORED / "intent.export-v1").read_bytes())
    samples = np.ascontiguousarray(SAMPLES)
    expected.push(samples)
    assert_close(decoder.push(samples)[-1], expected.push(samples)[-1], 1e-6)


def test_bad_input_is_named_and_changes_nothing(model, learning, day2, tmp_path):
    other = CDecoder(exported(learning, tmp_path)).state()
    decoder = CDecoder(file := exported(model, tmp_path))
    decoder.push(samples := day2.data[:1000].copy())
    state, size = decoder.state(), ctypes.byref(ctypes.c_size_t())
    for attempt, words in [
        (lambda: CDecoder(file[:-8]), "damaged"),
        (lambda: CDecoder(b""), "not an exported"),
        (lambda: CDecoder(file, 64), "`flags` is 64"),
        (lambda: decoder.push(samples, capacity=1), "buffers have room for 1"),
        (lambda: decoder.do("push_f64", samples, 1, None, size), "`out` is null"),
        (lambda: checked("restart", None), "`decoder` is null"),
        (lambda: decoder.do("cue", 3, 0), "`class_index` is 3, but at most 2"),
        (lambda: decoder.do("cue", 0, 2**63 - 1), "No stream reaches"),
        (lambda: decoder.take_baseline(samples[:10]), "one window takes"),
        (lambda: decoder.do("take_baseline_f64", samples, -1), "`samples` is"),
        (lambda: decoder.do("save_state", samples, 8, size), "the buffer has 8"),
        (lambda: decoder.do("load_state", other, len(other)), "another model"),
        (lambda: decoder.do("load_state", state, len(state) - 8), "not a whole state"),
        (lambda: decoder.do("load_state", None, 0), "not a whole state"),
        (lambda: checked("set_threads", 0), "at least 1"),
        (lambda: checked("function_f64", np.eye(2), 1, 2, 7, samples), "`function` is 7"),
        (lambda: checked("mean_f64", -np.eye(2), 1, 2, None, samples), "positive definite"),
    ]:
        with pytest.raises(Refusal, match=f"^{CONSTANTS['BAD_INPUT']}: .*{words}"):
            attempt()
    assert decoder.state() == state


@pytest.mark.parametrize("name", [name for _, name, _ in DECLARED if name != "close"])
@pytest.mark.parametrize("number", [0, 1])
def test_null_pointers_crash_no_call(name, number):
    (arguments,) = [each.split(",") for _, other, each in DECLARED if other == name]
    result = call(name, *(None if "*" in each else number for each in arguments if each != "void"))
    assert result in (None, 0, CONSTANTS["BAD_INPUT"]) or name in ("version", "error")


@pytest.mark.parametrize(("kind", "tolerance"), [(np.float64, 1e-7), (np.float32, 1e-4)])
def test_the_kernels_agree_with_pyriemann(kind, tolerance, rng):
    C, epochs = random_spd(rng, 7, 5, 20).astype(kind), rng.normal(size=(3, 5, 90)).astype(kind)
    D, weights = C.astype(float), rng.uniform(size=7)
    M, root, vectors = C[0], base.invsqrtm(D[0]), tangentspace.tangent_space(D, D[0])
    cases = [
        (
            "covariances",
            (epochs, 3, 5, 90, CONSTANTS["OAS"]),
            covariance.covariances(epochs, "oas"),
        ),
        ("function", (C, 7, 5, CONSTANTS["LOG"]), base.logm(D)),
        ("function", (C / 16, 7, 5, CONSTANTS["EXP"]), base.expm(D / 16)),
        ("function", (C, 7, 5, CONSTANTS["SQRT"]), base.sqrtm(D)),
        ("function", (C, 7, 5, CONSTANTS["INVERSE_SQRT"]), base.invsqrtm(D)),
        ("distance", (C[1:], 6, M, 1, 5), distance.distance_riemann(D[1:], D[0])),
        ("pairwise_distance", (C, 7, None, 0, 5), distance.pairwise_distance(D)),
        ("pairwise_distance", (C, 2, C[2:], 5, 5), distance.pairwise_distance(D[:2], D[2:])),
        ("mean", (C, 7, 5, weights), mean.mean_riemann(D, sample_weight=weights)),
        ("geodesic", (C, 7, M, 1, 5, 0.3), geodesic.geodesic_riemann(D, D[0], 0.3)),
        ("recenter", (C, 7, 5, M), root @ D @ root),
        ("tangent_space", (C, 7, 5, M), vectors),
        ("untangent_space", (vectors.astype(kind, order="C"), 7, 5, M), D),
    ]
    for name, arguments, expected in cases:
        checked(f"{name}_{suffix_of(C)}", *arguments, out := np.empty(expected.shape, kind))
        assert_close(out, expected, tolerance)
