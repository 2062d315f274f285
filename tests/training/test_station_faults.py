"""The station with a real amplifier process, and with bad input."""

import json
import signal
import sys
import threading

import numpy as np
import pytest

import geobci
from geobci._training import Simulation, train
from support.common import altered, run_process
from support.live import Amplifier, Geobci, labels_of, unique, xdf_streams
from support.pages import Client

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

QUICK = "[protocol]\ntrials = 1\ncross = 0.2\ntask = 2\nresult = 0\npause = [0, 0.1]\n"


def test_a_cued_run_outlives_its_amplifier_and_a_full_disk(day2, tmp_path):
    (tmp_path / "settings.toml").write_text(QUICK)
    name, data = unique("<i>../amp"), day2.data.copy()
    data[:, 2] = 7
    data[:, 4] += 100 * np.sin(2 * np.pi * 50 * np.arange(len(data)) / 250)
    data[:, 6] *= 20
    eeg, day = altered(day2, data), tmp_path / "2025-03-03"
    with (
        Amplifier(eeg, tmp_path, name=name) as first,
        Geobci("train", tmp_path, "--day", day.name) as station,
        Client(station.address()) as experimenter,
    ):
        experimenter.until(lambda view: name in [stream["key"] for stream in view["streams"]])
        experimenter.complete("connect", name)
        experimenter.until(lambda _: experimenter.signal)
        verdicts = dict(
            zip(experimenter.signal["names"], experimenter.signal["verdicts"], strict=True)
        )
        bad = {channel: verdict for channel, verdict in verdicts.items() if verdict != "good"}
        assert bad == {"Fz": "flat", "FC4": "mains", "C3": "noisy"}

        experimenter.begin("calibration")
        experimenter.until(lambda view: view["stage"]["show"] == "cue")
        experimenter.ask()
        first.process.kill()
        view = experimenter.until(lambda view: view["run"]["held"] == "Waiting for the amplifier")
        assert "is lost" in view["alarms"][0]
        with Amplifier(eeg, tmp_path, name=name):
            view = experimenter.until(lambda view: not view["run"])
            assert (view["day"]["runs"][0]["complete"], view["alarms"]) == (True, [])
            cues = list(experimenter.cues.values())
            if sys.platform == "linux":
                import resource

                resource.prlimit(station.process.pid, resource.RLIMIT_FSIZE, (100, 100))
                experimenter.begin("calibration")
                experimenter.until(lambda view: "NOT RECORDING" in str(view["alarms"]))
                experimenter.until(lambda view: view["stage"]["show"] == "cue")
                assert experimenter.ask(action="stop")["day"]["runs"][1]["intact"] is False
            station.finish(signal.SIGINT)

    assert json.loads((day / "day.json").read_text())["runs"][0]["trials"] == 2
    markers = xdf_streams(day / "calibration-1.xdf")["geobci-markers"]
    marked = zip(markers["time_stamps"], labels_of(markers), strict=True)
    assert [cue for cue in marked if cue[1] in ("left", "right")] == cues  # as they were drawn
    assert f"withdrawn:{cues[0][1]}" in labels_of(markers)
    labels = [label for _, label in geobci.read_recording(day / "calibration-1.xdf").events]
    assert (labels.count("left"), labels.count("right")) == (1, 1)


def open_and_close(folder, on_address=print, **options):
    (stop := threading.Event()).set()
    train(folder, **options, on_address=on_address, report=print, stop=stop)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tasks": ["left"]}, "2 to 4 different tasks"),
        ({"tasks": ["2", "2.0"]}, "2 to 4 different tasks"),
        ({"tasks": ["left", "trial-start"]}, "marker 'trial-start' of its own"),
        ({"tasks": ["left", "a\nb"]}, "plain characters"),
        ({"date": "../elsewhere"}, "must be a date"),
        ({"settings": {"protocol": {"trails": 3}}}, "Did you mean 'trials'"),
        ({"settings": {"protocol": {"task": 0}}}, "protocol.task must be"),
        ({"settings": {"decoder": {"preset": "benaroch"}}}, "Lengthen protocol.task"),
        ({"settings": {"decoder": {"pipline": "mdm"}}}, "Did you mean 'pipeline'"),
        ({"settings": {"keys": {"left": "spcae"}}}, "Did you mean 'space'"),
        ({"simulation": Simulation("expert", 0, 1)}, "Unknown skill"),
    ],
)
def test_bad_settings_are_refused_before_the_day_begins(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        open_and_close(tmp_path / "ada", **options)
    assert not list(tmp_path.glob("*/*-*"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 3}, "format version 3, from a newer geobci"),
        ({"runs": [3]}, "is damaged"),
        ({"note": 3}, "is damaged"),
        ({"changes": {"tasks": 3}}, "is damaged"),
        ({"simulated": True, "runs": [{"file": "race-1.xdf"}]}, "holds simulated EEG"),
    ],
)
def test_a_folder_that_does_not_fit_is_refused_untouched(tmp_path, changes, message):
    log = json.dumps({"format": "geobci-day", "version": 1, "tasks": [], "races": []} | changes)
    (file := tmp_path / "2025-03-03" / "day.json").parent.mkdir()
    file.write_text(log)
    with pytest.raises(ValueError, match=message):
        open_and_close(tmp_path, tasks=["left", "right"], date="2025-03-03")
    assert file.read_text() == log


def test_two_stations_cannot_share_a_folder(tmp_path):
    refusals = []
    open_and_close(tmp_path, lambda _: refusals.append(run_process("train", tmp_path, status=2)))
    assert "Another geobci train" in refusals[0].stderr


def test_the_station_names_an_electrode_that_fails_and_returns(model, day2, tmp_path):
    (tmp_path / "settings.toml").write_text(QUICK.replace("trials = 1", "trials = 30"))
    (day := tmp_path / "2025-03-03").mkdir()
    model.save(day / "model-1.geobci")
    with (
        Amplifier(day2, tmp_path, speed=5) as amp,
        Geobci("train", tmp_path, "--day", day.name, "--stream", amp.name) as station,
        Client(station.address()) as experimenter,
    ):
        experimenter.begin("feedback")
        amp.order(flat=day2.channels.index("C3"))
        alarm = "Check C3 (flat). Decoding goes on from the other channels."
        experimenter.until(lambda view: view["alarms"] == [alarm])
        experimenter.until(lambda view: view["decoding"]["artifact"] < 0.5)
        amp.order(flat=None)
        view = experimenter.until(lambda view: not view["alarms"])
        assert "C3 is good again" in str(view["log"])
        station.finish(signal.SIGINT)
    marked = labels_of(xdf_streams(day / "feedback-1.xdf")["geobci-channels"])
    assert marked == ["channel-bad C3 (flat)", "channel-good C3"]
