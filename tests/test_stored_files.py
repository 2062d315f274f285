"""Every version of every format, from simulated data. Never make these files anew."""

import json
import pickle
import shutil

import numpy as np
import pytest

import geobci
from geobci import _core, analysis
from geobci._training.day.settings import DaySettings
from geobci.analysis._common.folders import days_in
from support.common import assert_close
from support.live import command_names, labels_of, xdf_streams
from support.stored_files import NAMES, SAMPLES, STORED

EXPECTED = json.loads((STORED / "expected-v1.json").read_text())


@pytest.mark.parametrize("name", NAMES)
def test_a_model_and_its_state_go_on_as_they_did(name):
    decoder = geobci.load_model(STORED / f"{name}.model-v1").decoder()
    decoder.load_state(STORED / f"{name}.state-v1")
    assert_close(decoder.push(SAMPLES).probabilities[::10], EXPECTED[name], 1e-6)


@pytest.mark.filterwarnings("ignore:.*samples a second")  # it was played fast
def test_a_version_2_model_state_and_recording_replay_to_what_was_sent(tmp_path):
    model = geobci.load_model(STORED / "intent.model-v2")
    decoder, file = model.decoder(), shutil.copy(STORED / "simulated.xdf-v2", tmp_path / "run.xdf")
    decoder.load_state(STORED / "intent.state-v2")
    decoder.restart()
    out, live = decoder.push(geobci.read_recording(file).data), xdf_streams(file)
    assert (decoder.false_commands, model.settings["trial_end"]) == (2, "trial-end")
    assert_close(out.probabilities, live["geobci-probabilities"]["time_series"], 1e-6)
    assert_close(out.intent, live["geobci-intent"]["time_series"], 1e-6)
    assert command_names(model, out) == labels_of(live["geobci-commands"]) != []
    assert model.with_rules(["dwell"]).report["held_out"]["hit_rate"] > 0


def test_a_version_3_model_state_and_export_give_the_evidence_that_they_did():
    model = geobci.load_model(STORED / "intent.model-v3")
    decoder = model.decoder()
    decoder.load_state(STORED / "intent.state-v3")
    expected = json.loads((STORED / "expected-v3.json").read_text())
    assert_close(decoder.push(SAMPLES).intent[::5], expected["resumed"], 1e-6)
    exported = _core.Decoder(_core.read_model((STORED / "intent.export-v1").read_bytes())[0])
    assert_close(exported.push(SAMPLES, True)[1][::5], expected["fresh"], 1e-6)


def test_a_version_4_detector_goes_on_learning_as_it_did():
    decoder = geobci.load_model(STORED / "learning.model-v4").decoder()
    decoder.load_state(STORED / "learning.state-v4")
    exported = _core.Decoder(_core.read_model((STORED / "learning.export-v1").read_bytes())[0])
    for onset, label in ((0, 0), (750, 1)):
        decoder.cue(["left", "right"][label], decoder.samples + onset)
        exported.label(label, onset + 50, onset + 350)
    expected = json.loads((STORED / "expected-v4.json").read_text())
    assert_close(decoder.push(SAMPLES).intent[::5], expected["resumed"], 1e-6)
    assert_close(exported.push(SAMPLES, True)[1][::5], expected["fresh"], 1e-6)


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")  # of another scikit-learn
def test_pickled_estimators_go_on_as_they_did():
    *steps, classifier = pickle.loads((STORED / "estimators.pickle-v1").read_bytes())
    matrices = SAMPLES.reshape(15, 100, 4).swapaxes(1, 2)
    for step in steps:
        matrices = step.transform(matrices)
    classifier.predict_online(matrices, np.arange(15) % 2)
    assert_close(classifier.predict_proba(matrices), EXPECTED["estimators"], 1e-6)


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
def test_a_version_3_estimator_keeps_its_precision():
    classifier, expected = pickle.loads((STORED / "estimators.pickle-v3").read_bytes())
    found = classifier.transform(geobci.covariances(SAMPLES.reshape(15, 100, 4).swapaxes(1, 2)))
    assert found.dtype == np.float32
    assert_close(found, expected, 1e-3)


def test_a_performance_model_predicts_as_it_did():
    model = analysis.load_performance_model(STORED / "performance.model-v1")
    predicted = model.predict({"subject": ["a", "b"], "smr": [2.0, 9.0], "age": [30.0, 50.0]})
    assert_close(predicted.to_numpy(), EXPECTED["performance"], 1e-12)


def test_a_days_log_keeps_its_runs_and_races(tmp_path):
    shutil.copy(STORED / "day.json-v1", tmp_path / "day.json")
    (day,) = days_in(tmp_path)
    assert (day.tasks, day.simulated, day.race_seconds) == (["left", "right"], True, [101.5])
    assert day.completed == ["calibration-1.xdf", "feedback-1.xdf", "race-1.xdf"]
    assert day.accuracies == {"feedback-1.xdf": 0.75}


def test_settings_files_mean_what_they_did(day1):
    settings = geobci.calibrate(day1, settings=STORED / "settings.toml-v1").settings
    assert (settings["pipeline"], settings["band"], settings["notch"]) == ("mdm", ((8, 30),), 60)
    assert settings["gates"]["amplitude"]["limit"] == 100
    assert settings["rules"]["thresholds"]["confidence"] == 0.4
    day = DaySettings.read(STORED / "training.toml-v1")
    assert (day.tasks, day.protocol.trials, day.race.sections) == (("left", "feet"), 7, 9)
    assert day.calibration(day.tasks)["pipeline"] == "fgmdm"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("version = 2", "format version 2, from a newer geobci"),
        ("version = 0", "Write version = 1"),
        ("version = '1'", "Write version = 1"),
    ],
)
def test_a_settings_file_of_another_version_is_refused(line, message, day1, tmp_path):
    (path := tmp_path / "settings.toml").write_text(f"{line}\nfrom_the_future = true\n")
    for read in (DaySettings.read, analysis.compare, lambda p: geobci.calibrate(day1, settings=p)):
        with pytest.raises(ValueError, match=message):
            read(path)
