"""The station's review of a calibration, and its head maps."""

import itertools
import json

import mne
import numpy as np
import pytest
from scipy.signal import butter, sosfilt

import geobci
from geobci._training.review import head_positions, review_model
from support.common import altered
from support.public_eeg import OPENBCI

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


def planted(recording, label, weights, wave):
    """With a wave of three seconds in each trial of one task."""
    data, rng = recording.data.astype(float), np.random.default_rng(0)
    field = [weights.get(name, 0) for name in recording.channels]
    for cue in (cue for cue, name in recording.events if name == label):
        start = cue + round(recording.sfreq / 2)
        samples = wave(np.arange(0, 3, 1 / recording.sfreq), rng)
        data[start : start + len(samples)] += np.outer(samples, field)
    return altered(recording, data)


def blinks(times, rng):
    return 150 * sum(np.exp(-(((times - at) / 0.08) ** 2)) for at in rng.uniform(0.3, 2.7, 2))


def clenching(times, rng):
    noise = rng.normal(0, 8, len(times))
    return sosfilt(butter(2, 20, "highpass", fs=1 / times[1], output="sos"), noise)


def test_a_good_calibration_shows_each_task_over_its_source(model, day1):
    review = json.loads(json.dumps(review_model(model, [day1]), allow_nan=False))
    assert (review["grade"], review["hints"]) == ("good", [])
    assert np.trace(review["confusion"]) / review["trials"] == review["accuracy"] > review["chance"]
    left, right, _ = (each["values"] for each in review["maps"])
    assert min(left, key=left.get) == "C4" and min(right, key=right.get) == "C3"
    assert set(left) == set(review["positions"]) == set(day1.channels)


def test_a_calibration_on_noise_is_poor_and_its_maps_are_pale(day1, rng):
    noise = altered(day1, rng.normal(0, 10, day1.data.shape))
    review = review_model(geobci.calibrate(noise, ["left", "right"], "mdm"), [noise])
    assert review["verdict"].startswith("Poor.") and review["hints"] == []
    assert np.mean(np.abs(list(review["maps"][0]["values"].values()))) < 0.15


def test_tasks_that_look_alike_are_named():
    run = geobci.SimulatedUser(["left", "right", "rest"], skill="low").record(14)
    review = review_model(geobci.calibrate(run, ["rest", "left", "right"]), [])
    assert review["grade"] == "fair" and "between left and right" in review["verdict"]


@pytest.mark.parametrize(
    ("wave", "weights", "words"),
    [
        (blinks, {"Fp1": 1, "Fp2": 0.9, "Fz": 0.4}, "like eyes: slow waves at Fp"),
        (clenching, {"C6": 1, "C4": 0.3}, "like muscle: waves above 33 Hz at C6"),
    ],
)
def test_a_planted_artifact_is_named_on_its_own_day_only(model, day1, day2, wave, weights, words):
    spoilt = planted(day1, "right", weights, wave)
    review = review_model(model, [day2, spoilt])
    (hint,) = review["hints"]
    assert words in hint and "as strong in right" in hint
    assert "may not be the brain" in review["verdict"]
    assert review_model(model, [spoilt, day2])["hints"] == []


def test_real_imagery_gets_a_hint_only_once_artifacts_are_planted(data):
    runs = [geobci.read_recording(f) for f in sorted(data.glob("mi_openbci/subject1_run[12].edf"))]
    model = geobci.calibrate(runs, OPENBCI, "mdm")
    assert review_model(model, runs)["hints"] == []
    for wave, site, words in [(blinks, "F7", "like eyes"), (clenching, "T4", "like muscle")]:
        spoilt = [planted(run, "OVTK_GDF_Right", {site: 1}, wave) for run in runs]
        (hint,) = review_model(model, spoilt)["hints"]
        assert words in hint and site in hint


def test_sixty_four_electrodes_have_room_on_the_head():
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    places = head_positions([*names, "EMG"])
    assert list(places) == names
    apart = [np.hypot(*np.subtract(a, b)) for a, b in itertools.combinations(places.values(), 2)]
    assert min(apart) > 0.16
    ideal = {"Cz": (0, 0), "C3": (-0.5, 0), "T8": (1, 0), "Fz": (0, 0.5), "Oz": (0, -1)}
    np.testing.assert_allclose([places[name] for name in ideal], list(ideal.values()), atol=0.08)
    assert head_positions(["ch1"]) == {}
