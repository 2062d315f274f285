"""What a calibration says of itself, and where it takes its tasks to end."""

import warnings

import numpy as np
import pytest

import geobci
from conftest import TASKS
from support.common import altered


def with_ends(recording, marker, seconds=4):
    ends = [(sample + round(seconds * recording.sfreq), marker) for sample, _ in recording.events]
    return altered(recording, events=recording.events + ends)


def noise(seed):
    rng = np.random.default_rng(seed)
    events = [(200 + 700 * i, "ab"[k]) for i, k in enumerate(rng.permutation(20) % 2)]
    return geobci.Recording(rng.normal(0, 10, (14_400, 6)), 100, events=events)


def test_a_good_user_is_above_chance_and_the_forecast_holds():
    user = geobci.SimulatedUser(TASKS, day=1)
    first, later = user.record(12), user.record(40)
    with warnings.catch_warnings(action="error"):
        model = geobci.calibrate(first, TASKS, idle="rest")
    verdict, result = model.report["held_out"], geobci.evaluate(model, later)
    assert verdict["above_chance"] and verdict["trial_accuracy"] > verdict["chance_level"]
    assert np.sum(verdict["confusion"], axis=1).tolist() == [12, 12, 12]
    assert verdict["hit_rate"] == pytest.approx(result.hit_rate, abs=0.15)
    low, high = verdict["false_interval"]
    assert low <= result.false_per_ungated_minute <= min(high, verdict["budget"])


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm", "mdm", "csp"])
def test_noise_is_not_above_chance(pipeline):
    accuracies, warned = [], 0
    for seed in range(8):
        with warnings.catch_warnings(record=True, action="always") as notices:
            verdict = geobci.calibrate(noise(seed), ["a", "b"], pipeline).report["held_out"]
        told = "".join(str(notice.message) for notice in notices)
        assert ("not above chance" in told) != verdict["above_chance"]
        accuracies.append(verdict["trial_accuracy"])
        warned += "above chance" in told
    assert warned >= 7 and np.mean(accuracies) < 0.58  # two standard errors of 160 trials


def test_other_rules_get_their_own_forecast(model, day1):
    quiet = model.with_rules({"dwell": {"windows": 10_000}}).report["held_out"]
    assert (quiet["hit_rate"], quiet["false_per_idle_minute"]) == (0, 0)
    assert model.report["held_out"]["false_per_idle_minute"] > 10  # rest is a command
    assert quiet["trial_accuracy"] == model.report["held_out"]["trial_accuracy"]


def test_a_named_marker_ends_the_interval_unless_one_is_given(day1):
    run = with_ends(day1, "9.000")
    model = geobci.calibrate(run, TASKS, "mdm", trial_end=9)
    assert (model.settings["interval"], model.settings["trial_end"]) == ((0.5, 4), "9")
    assert model.report["trial_end"] == {"marker": "9", "seconds": 4}
    given = geobci.calibrate(run, TASKS, "mdm", trial_end="9", interval=(1, 3))
    assert given.settings["interval"] == (1, 3)
    with pytest.raises(ValueError, match=r"comes 0\.5 s after the cue"):
        geobci.calibrate(with_ends(day1, "9", 0.5), TASKS, trial_end="9")


@pytest.mark.parametrize("marker", ["800", "OVTK_GDF_End_Of_Trial", "trial-end"])
def test_a_known_marker_is_reported_and_taken_only_with_idle(marker, day1):
    run = with_ends(day1, marker)
    for options, end in (
        ({}, 3.5),
        ({"idle": "rest"}, 4),
        ({"idle": True, "trial_end": False}, 3.5),
    ):
        model = geobci.calibrate(run, TASKS, "mdm", **options)
        assert (model.report["trial_end"]["marker"], model.settings["interval"][1]) == (marker, end)


def test_a_task_that_ends_early_is_cut_at_its_marker(day1):
    ends = [(s + (500 if i % 3 == 0 else 1000), "9") for i, (s, _) in enumerate(day1.events)]
    model = geobci.calibrate(altered(day1, events=day1.events + ends), TASKS, "mdm", trial_end="9")
    assert model.report["windows"] == pytest.approx((24 * 2.5 + 12 * 0.5) * 250 / 31, abs=12)
