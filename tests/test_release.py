"""What was written against a release, or stored with it, keeps working."""

import json
import pickle
import signal
import zipfile

import numpy as np
import pytest

import geobci
from support import surface
from support.common import assert_close
from support.live import Geobci, command_names, decode_offline, labels_of, xdf_streams
from support.pages import Client
from support.stored_files import SAMPLES, STORED

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

RELEASES = sorted(STORED.glob("surface-*.txt"))
STORED_DAY = "2025-03-03"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_the_public_surface_has_only_grown(release):
    released, present = set(release.read_text("utf-8").splitlines()), set(surface.facts())
    assert len(released) > 1000
    assert surface.breaks(released, present) == []


def test_a_moved_argument_and_a_new_demand_are_breaks():
    released = {"geobci.f(a) stands at 0", "geobci.f(a) is required"}
    grown = {"geobci.f(a) stands at 0", "geobci.f(b) stands at 1", "geobci.g(a) is required"}
    assert surface.breaks(released, grown) == []
    assert surface.breaks(released, {"geobci.f(a) stands at 1"}) == ["geobci.f(a) stands at 0"]
    assert surface.breaks(released, grown | {"geobci.f(b) is required"}) != []


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "objects.pickle-v1").read_bytes())


def test_a_pickled_model_decodes_a_pickled_recording_as_it_did(pickled, tmp_path):
    recording, expected = pickled["recording"], pickled["expected"]
    assert (recording.day, recording.eog, len(recording.events)) == ("monday", [], 12)
    pickled["model"].save(tmp_path / "model.geobci")
    again = pickle.loads(pickle.dumps(pickled["model"]))
    for model in (pickled["model"], again, geobci.load_model(tmp_path / "model.geobci")):
        out = model.decoder().push(recording.data)
        assert_close(out.probabilities[::20], expected["probabilities"], 1e-6)
        np.testing.assert_array_equal(out.commands, expected["commands"])
    assert geobci.evaluate(again, recording).as_dict().items() >= expected["evaluation"].items()


def test_pickled_results_load_whole(pickled):
    evaluation = pickled["evaluation"]
    assert isinstance(evaluation, geobci.Evaluation)
    assert evaluation.as_dict().items() >= pickled["expected"]["evaluation"].items()
    assert pickled["comparison"].results("auto") == [evaluation]
    assert isinstance(pickled["decisions"], geobci.Decisions)
    assert pickled["decisions"].samples.tolist() == list(range(100, 201, 12))
    assert (pickled["decision"].command, pickled["decision"].latency) == ("right", 0.001)
    assert "right" in repr(pickled["decision"])
    assert isinstance(pickled["score"], geobci.TrialScore)
    assert pickled["reinforcement"].add(geobci.covariances(SAMPLES.T), "left").stability > 0
    assert isinstance(pickled["warning"], geobci.DataWarning)
    assert pickled["trend"] == geobci.analysis.trend([1, 2, 3, 4, 5], [2, 4, 5, 7, 9])
    assert isinstance(pickled["performance"], geobci.analysis.PerformanceModel)


@pytest.fixture
def folder(tmp_path):
    """A simulated user's first day: two baselines, calibration, feedback and a race."""
    with zipfile.ZipFile(STORED / "user-folder.zip-v1") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "ada"


@pytest.mark.parametrize("run", ["feedback-1", "race-1"])
def test_a_stored_run_replays_to_what_was_sent(folder, run):
    day = folder / STORED_DAY
    model, streams = geobci.load_model(day / "model-1.geobci"), xdf_streams(day / f"{run}.xdf")
    decoder = model.decoder()
    decoder.load_state(day / f"{run}.geobci-state")
    offline = decode_offline(decoder, geobci.read_recording(day / f"{run}.xdf"))
    assert labels_of(streams["geobci-commands"]) == command_names(model, offline) != []
    assert_close(offline.probabilities, streams["geobci-probabilities"]["time_series"], 1e-6)


def test_training_carries_on_from_a_stored_folder_and_the_report_reads_it(folder, tmp_path):
    settings = folder / "settings.toml"  # one blink would spoil a baseline as short as that day's
    settings.write_text(settings.read_text().replace("baseline = 4", "baseline = 16"))
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    arguments = ("train", folder, "--simulate", "--speed", 8, "--day", "2025-03-04")
    with Geobci(*arguments) as train, Client(train.address()) as experimenter:
        assert experimenter.ask()["day"]["model"] == f"{STORED_DAY}/model-1.geobci"
        for step in ("baseline-open", "feedback"):
            experimenter.complete(step)
        assert experimenter.complete("calibrate", True)["day"]["model"].endswith("trials of 2 days")
        experimenter.complete("race")
        train.finish(signal.SIGINT)
    assert "FAILED" not in train.text and "afresh" not in train.text
    assert {path: path.read_bytes() for path in before} == before
    log = json.loads((folder / "2025-03-04" / "day.json").read_text())
    assert (log["tasks"], len(log["races"])) == (["left", "right"], 1)

    days = geobci.analysis.learning_report(folder, bands=[(8, 30)]).tables["days"]
    assert list(days["day"]) == [STORED_DAY, "2025-03-04"]
