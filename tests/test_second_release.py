"""What release 931acc7 stored of simulated users, with the outputs that it gave."""

import json
import pickle
import zipfile

import numpy as np
import pytest

import geobci
from geobci import _core
from geobci._live.outputs import OutputSettings
from geobci._pipeline import describe_verdict
from geobci._training.web.handover import Handover
from support.common import assert_close, run_command
from support.live import command_names, labels_of, xdf_streams
from support.stored_files import STORED

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")
MODELS = ["auto", "repeat", "fgmdm", "csp", "guided", "pooled"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with zipfile.ZipFile(STORED / "release-931acc7.zip") as archive:
        archive.extractall(path := tmp_path_factory.mktemp("release"))
    return path


@pytest.fixture(scope="module")
def expected(folder):
    with np.load(folder / "expected.npz") as arrays:
        return dict(arrays) | {"events": json.loads((folder / "events.json").read_text())}


def assert_decides(decoder, model, expected, name):
    for sample, label in expected["events"]:
        if label in model.classes:
            decoder.cue(label, decoder.samples + sample)
    out = decoder.push(expected["samples"])
    assert_close(out.probabilities[::20], expected[f"{name}.probabilities"], 1e-6)
    assert_close(out.intent[::20], expected[f"{name}.intent"], 1e-6)
    np.testing.assert_array_equal(out.commands, expected[f"{name}.commands"])


@pytest.mark.parametrize("name", MODELS)
def test_a_model_decides_as_it_did(name, folder, expected):
    model = geobci.load_model(folder / "models" / f"{name}.geobci")
    assert_decides(model.decoder(baseline=expected["baseline"]), model, expected, f"{name}.fresh")
    assert_decides(model.with_rules(false_commands=3).decoder(), model, expected, f"{name}.looser")
    resumed = model.decoder()
    resumed.load_state(folder / "models" / f"{name}.geobci-state")
    assert_decides(resumed, model, expected, f"{name}.resumed")


def test_a_model_says_that_its_rule_is_older_and_takes_the_new_one_with_other_settings(folder):
    model = geobci.load_model(folder / "models" / "auto.geobci")
    for older in (model, model.with_rules(false_commands=2)):
        assert "Calibrate again" in describe_verdict(older)["Expected false commands"]
    renewed = model.with_rules({"intent": {"repeat": True}})
    assert describe_verdict(renewed)["Expected false commands"].endswith("The budget is 1")


def test_an_export_decides_as_its_model(folder, expected):
    settings, *_ = _core.read_model((folder / "models" / "auto.bin").read_bytes())
    samples = expected["samples"].astype(float)
    arrays, intent = _core.Decoder(settings).push(samples, True)
    out = geobci.load_model(folder / "models" / "auto.geobci").decoder().push(samples)
    np.testing.assert_equal((*arrays, intent), (*out, out.intent))


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")  # of another scikit-learn
def test_pickles_and_the_pool_give_what_they_did(folder, expected):
    pickled = pickle.loads((folder / "objects.pickle").read_bytes())
    for estimator, method, given, result in pickled["calls"]:
        assert_close(getattr(estimator, method)(given), result, 1e-6)
    assert pickled["evaluation"].as_dict().items() >= pickled["scores"].items()
    model = pickled["model"]
    assert_decides(model.decoder(baseline=expected["baseline"]), model, expected, "auto.fresh")
    for pool in (pickled["pool"], geobci.load_pool(folder / "simulated.geobci-pool")):
        decoder = pool.model(model.channels, 100, idle="rest").decoder(
            baseline=expected["baseline"]
        )
        probabilities = decoder.push(expected["samples"]).probabilities
        assert_close(probabilities[::20], expected["pooled.fresh.probabilities"], 1e-4)


def test_the_stations_run_replays_to_what_was_sent(folder):
    day = folder / "ada" / "2025-03-03"
    model, streams = geobci.load_model(day / "model-1.geobci"), xdf_streams(day / "feedback-1.xdf")
    decoder = model.decoder()
    decoder.load_state(day / "feedback-1.geobci-state")
    decoder.restart()
    run = geobci.read_recording(day / "feedback-1.xdf")
    for sample, label in (event for event in run.events if event[1] in model.classes):
        decoder.cue(label, decoder.samples + sample)  # the station learns from feedback runs
    offline = decoder.push(run.data)
    assert labels_of(streams["geobci-commands"]) == command_names(model, offline)
    assert_close(offline.intent, streams["geobci-intent"]["time_series"], 1e-6)
    assert_close(offline.probabilities, streams["geobci-probabilities"]["time_series"], 1e-6)


def test_the_report_keeps_its_tables_and_columns(folder, tmp_path):
    run_command("report", folder / "ada", "-o", tmp_path / "report.html", "--band", "8-30")
    then, now = folder / "report-data", tmp_path / "report-data"
    old, new = (json.loads((data / "index.json").read_text()) for data in (then, now))
    assert new["format"] == old["format"] and set(new["tables"]) >= set(old["tables"])
    for name, header in json.loads((then / "columns.json").read_text()).items():
        columns = (now / name).read_text("utf-8").splitlines()[0]
        assert set(columns.split(",")) >= set(header.split(","))


def test_the_outputs_settings_mean_what_they_did(folder):
    settings = OutputSettings.read(folder / "outputs.toml")
    assert (settings.keys["left"].key, settings.keys["right"].hold) == ("space", True)
    assert (settings.osc.port, settings.osc.addresses) == (9000, {"left": "/drum"})
    assert settings.udp.player == 2


def test_the_handover_gives_the_former_address(folder):
    (file := folder / "ada" / ".handover").chmod(0o600)
    handover, stored = Handover(file), json.loads(file.read_text())
    assert (handover.former_port, handover.former_token) == (stored["port"], stored["token"])
