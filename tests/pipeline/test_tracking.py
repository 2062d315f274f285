"""How the default pipeline's references follow the stream: in turns, and at once after a jump."""

import copy

import numpy as np
import pytest

import geobci
from geobci._pipeline.record import streaming
from support.common import altered
from support.people import TASKS, person

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


def model(**options):
    return geobci.calibrate(person(0, 8), TASKS, gates=[], repair=False, **options)


def probabilities(model, data):
    return model.decoder().push(data).probabilities


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm"])
def test_moving_in_turns_gives_nearly_what_moving_every_band_does(pipeline):
    data = person(0, 6, day=2).data
    found, expected = (
        probabilities(model(pipeline=pipeline, stagger=each), data) for each in (True, False)
    )
    assert 0 < np.abs(found - expected)[80:].max() < 0.03


def test_only_a_new_fgmdm_model_waits_between_its_moves():
    exact, data = model(pipeline="fgmdm", stagger=False), person(0, 3, day=2).data
    stored = exact.__getstate__()  # in a release, FgMDM took the setting and ignored it
    stored["content"]["settings"]["stagger"] = True
    (restored := copy.copy(exact)).__setstate__(stored)
    np.testing.assert_array_equal(probabilities(restored, data), probabilities(exact, data))
    assert not model(preset="benaroch", interval=(0.5, 3.5)).settings["stagger"]


def test_settling_between_pushes_changes_nothing():
    calibrated, data = geobci.calibrate(person(0, 8), TASKS, idle=True), person(0, 3, day=2).data
    decoder, parts = calibrated.decoder(), []
    for chunk in np.split(data, range(248, len(data), 31)):
        parts.append(decoder.push(chunk).intent)
        decoder.settle()
    np.testing.assert_array_equal(np.vstack(parts), calibrated.decoder().push(data).intent)


def test_steady_eeg_is_never_taken_for_a_jump():
    data = person(0, 12, day=2).data
    found, expected = (probabilities(model(catch_up=each), data) for each in (True, False))
    np.testing.assert_array_equal(found, expected)


def test_after_a_change_of_gain_the_reference_is_back_within_seconds():
    data = person(0, 12, day=2).data
    jump, drifts = len(data) // 2, {}
    for catch_up in (True, False):
        decoder = model(catch_up=catch_up).decoder()
        decoder.push(np.vstack([data[:jump], 5 * data[jump : jump + 1500]]))
        drifts[catch_up] = decoder.drift
    settled = model().decoder()
    settled.push(5 * data[: jump + 1500])
    assert drifts[True] == pytest.approx(settled.drift, rel=0.15)
    assert drifts[False] < 0.4 * settled.drift


def on_24_channels(trials, seed=0, **options):
    run = person(seed, trials, channels=geobci.SimulatedUser().channels, **options)
    extra = np.roll(run.data[:, :8], 500, axis=0)
    return altered(run, np.hstack([run.data, extra]), channels=None)


def test_a_large_cap_does_nearly_as_well_on_fewer_windows(monkeypatch):
    """One person's accuracy moves by three points either way, so four are averaged."""
    people = [(on_24_channels(10, seed), on_24_channels(10, seed, day=2)) for seed in range(4)]
    windows, accuracies = [], []
    for large in (24, 25):
        monkeypatch.setattr(streaming, "MANY_CHANNELS", large)
        pairs = [(geobci.calibrate(first, TASKS), second) for first, second in people]
        windows.append(pairs[0][0].report["windows"])
        accuracies.append(np.mean([geobci.evaluate(*pair).window_accuracy for pair in pairs]))
    assert windows[0] == pytest.approx(windows[1] / 2, rel=0.1)
    assert accuracies[0] > accuracies[1] - 0.02


def test_a_large_cap_sends_as_well_on_fewer_windows(monkeypatch):
    thinned = geobci.calibrate(on_24_channels(10), TASKS, idle="rest")
    monkeypatch.setattr(streaming, "MANY_CHANNELS", 25)
    whole, tested = (
        geobci.calibrate(on_24_channels(10), TASKS, idle="rest"),
        on_24_channels(10, day=2),
    )
    found, expected = (geobci.evaluate(each, tested) for each in (thinned, whole))
    assert found.hit_rate == pytest.approx(expected.hit_rate, abs=0.15)
    assert found.false_per_idle_minute < 2.5


def test_evaluate_gives_the_same_on_a_second_core():
    wide = on_24_channels(3)
    calibrated, failing = geobci.calibrate(wide, TASKS), wide.data.copy()
    failing[len(failing) // 2 :, 3] = 0
    before, results = geobci.build_info()["threads"], []
    try:
        for threads in (1, 2):
            geobci.set_num_threads(threads)
            again = geobci.calibrate(wide, TASKS)
            results.append(geobci.evaluate(again, altered(wide, failing)))
            np.testing.assert_array_equal(*(probabilities(m, failing) for m in (again, calibrated)))
    finally:
        geobci.set_num_threads(before)
    assert results[0] == results[1]
