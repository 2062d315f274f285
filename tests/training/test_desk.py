"""What the experimenter can change, and what the user's folder keeps of it."""

import contextlib
import shutil
import sys
import time
import urllib.error
import urllib.request

import numpy as np
import pytest

import geobci
from geobci._training import DayFolder, Simulation
from geobci._training.day import DaySetup, UserFolder, recover_runs, usable_runs
from geobci._training.day.cued_data import read_runs
from geobci._training.runs.drift_words import describe_drift
from support.live import udp_socket, wait_until
from support.stations import file_run, log_of, open_station
from support.stored_files import STORED

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

FIRST, SECOND = "2025-03-03", "2025-03-04"
MARKUP = "=<img src=x>"


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """Two days of left and right. The second also has a screening, of two tasks more."""
    folder = tmp_path_factory.mktemp("recorded")
    for number, date in enumerate((FIRST, SECOND), 1):
        user = geobci.SimulatedUser(day=number)
        file_run(folder / date, "calibration-1.xdf", user.record(4))
    user = geobci.SimulatedUser(["left", "right", MARKUP, "rest"], day=2)
    file_run(folder / SECOND, "screening-1.xdf", user.record(5), settings={"protocol": {"task": 4}})
    return folder


@pytest.fixture
def folder(recorded, tmp_path):
    return shutil.copytree(recorded, tmp_path / "ada")


def set_up(folder, date, file, changes=None):
    with contextlib.closing(UserFolder(folder, date)) as days:
        setup = DaySetup(days, file, (), ("left", "right"), print)
        setup.change(changes or {})
        days.today.save()
        return setup


def test_a_change_on_the_page_lasts_until_the_file_changes_that_setting(tmp_path):
    changes = {"protocol.trials": 5, "protocol.cross": 1, "tasks": ["a", "b"], "udp": False}
    set_up(tmp_path, FIRST, {"protocol": {"trials": 8}, "udp": {}}, changes)
    setup = set_up(tmp_path, SECOND, {"protocol": {"trials": 20}, "udp": {}})
    protocol, outputs = setup.settings.protocol, setup.settings.outputs
    assert (protocol.trials, protocol.cross, setup.tasks, outputs.udp) == (20, 1, ["a", "b"], None)
    assert set_up(tmp_path, SECOND, {}, {"protocol.cross": None}).settings.protocol.cross == 3


def test_the_trials_of_other_tasks_are_cut_out_of_a_run(folder):
    with contextlib.closing(UserFolder(folder, SECOND)) as days:
        *_, cut = read_runs(usable_runs(days, 0), ["left", "right"])
    whole = geobci.read_recording(folder / SECOND / "screening-1.xdf")

    def trials(run, *tasks):
        return [run.data[cue - 100 : cue + 1000] for cue, label in run.events if label in tasks]

    np.testing.assert_array_equal(trials(cut, "left", "right"), trials(whole, "left", "right"))
    left = set(map(bytes, cut.data))
    assert not any(bytes(row) in left for t in trials(whole, MARKUP, "rest") for row in t[100:])
    assert len(cut.gaps) >= 9 and not trials(cut, MARKUP, "rest")


def test_a_recording_that_the_log_lacks_is_listed_with_what_it_holds(folder):
    whole = (folder / FIRST / "calibration-1.xdf").read_bytes()
    (folder / FIRST / "feedback-1.xdf").write_bytes(whole[:-20])
    (folder / FIRST / "feedback-2.xdf").write_bytes(b"")
    day = DayFolder(folder / FIRST)
    assert recover_runs(day) == ["feedback-1.xdf", "feedback-2.xdf"]
    found = [(run["trials"], run.get("cut_off")) for run in day.log["runs"]]
    assert found == [(8, None), (8, True), (0, True)]


def test_drift_reads_the_same_at_any_number_of_channels():
    for channels in (4, 64):
        distance = geobci.geometry.distance(np.eye(channels), 2 * np.eye(channels))
        assert describe_drift(distance, "auto", channels) == "moderate (2.0-fold in power)"


@pytest.mark.parametrize(("version", "discarded"), [(1, 0), (2, 1)])
def test_a_stored_log_keeps_its_runs_when_the_tasks_change(tmp_path, version, discarded):
    shutil.copy(STORED / f"day.json-v{version}", tmp_path / "day.json")
    before, day = log_of(tmp_path), DayFolder(tmp_path)
    day.set_tasks(["sing", "count"])
    day.save()
    after = log_of(tmp_path)
    assert (after["version"], after["races"]) == (2, before["races"])
    assert after["runs"] == [{"tasks": before["tasks"]} | run for run in before["runs"]]
    assert sum(run.get("discarded", False) for run in after["runs"]) == discarded


def test_runs_tasks_and_models_are_chosen_on_the_page(folder):
    with open_station(folder, SECOND, settings={"decoder": {"pipeline": "mdm"}}) as desk:
        assert desk.complete("calibrate", True)["day"]["model"] == "26 trials of 2 days"
        desk.complete("keep", {"day": FIRST, "file": "calibration-1.xdf", "kept": False})
        used = [[run["used"] for run in day["runs"]] for day in desk.records["days"]]
        assert (used, desk.view["day"]["earlierDays"]) == ([[True, True], [False]], 0)
        assert desk.complete("calibrate", True)["day"]["model"] == "18 trials of 1 day"

        desk.complete("rank")
        rankings = desk.records["screening"]["rankings"]
        assert [len(ranking["sets"]) for ranking in rankings] == [6, 4, 1]
        assert desk.complete("change", {"tasks": ["left", MARKUP]})["day"]["model"] == ""
        assert desk.complete("calibrate", True)["day"]["model"] == "10 trials of 1 day"
        view = desk.complete("change", {"tasks": ["left", "right"]})
        assert view["day"]["model"] == f"{SECOND}/model-2.geobci"
        assert "afresh" not in str(desk.said) and "FAILED" not in str(desk.said)
    assert log_of(folder / FIRST)["runs"][0]["discarded"]
    last = geobci.load_model(folder / SECOND / "model-4.geobci")
    last.decoder().load_state(folder / SECOND / "state.geobci-state")
    assert last.report["trials"] == {"left": 9, "right": 9}


REFUSED = [
    ("change", {"protocol.trials": 3, "protocol.task": "long"}, "protocol.task must be a number"),
    ("change", {"decoder.pool": "/some/file"}, "in the settings file"),
    ("change", {"screen.pictures": {"left": "/some/file.png"}}, "Unknown setting"),
    ("change", {"tasks": ["left"]}, "2 to 4 different"),
    ("change", {"keys": {"left": "spcae"}}, "Did you mean 'space'"),
    ("change", {"decoder.pipeline": "csp", "decoder.retrain": "supervised"}, "retrain needs"),
    ("change", [], "cannot read"),
    ("keep", {"day": "..", "file": "calibration-1.xdf", "kept": False}, "Unknown day"),
    ("keep", {"day": FIRST, "file": "../day.json", "kept": False}, "Unknown run"),
    ("note", {"day": FIRST, "text": "long" * 501}, "at most 2000"),
    ("model", "../model-1.geobci", "Unknown model"),
    ("channel", {"name": "C9", "used": False}, "Unknown channel"),
    ("budget", 1, "learned idling"),
    ("keys", True, "Calibrate first"),
    ("free", None, "No EEG"),
]


def test_what_is_refused_says_why_and_changes_nothing(folder):
    with open_station(folder, SECOND) as desk:
        before = desk.records
        for action, value, reason in REFUSED:
            assert reason in desk.ask(action=action, value=value)["refused"]
        desk.ask(action="note", value={"day": FIRST, "text": ""})  # which sends them anew
        assert desk.records == before and desk.records is not before


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")
def test_the_report_is_made_on_request_and_only_its_own_files_are_served(tmp_path, monkeypatch):
    def get(name=""):
        with urllib.request.urlopen(f"{desk.address}report/{name}") as response:
            return response.read().decode()

    def made():
        return wait_until(lambda: time.sleep(0.2) or ("Making" not in (text := get()) and text))

    with open_station(folder := tmp_path / "<b>ada", FIRST) as desk:
        failure = made()
        assert "&lt;b&gt;ada" in failure and "no cued run" in " ".join(failure.split())

        # A whole report takes too long for here, so this writes to where the command would.
        (command := tmp_path / "python").write_text('#!/bin/sh\necho "$4 $$" > "$7"\n')
        command.chmod(0o700)
        monkeypatch.setattr(sys, "executable", str(command))
        first = made()
        assert first == get("report.html") == get() and first.startswith("report")
        desk.ask(action="note", value={"day": FIRST, "text": MARKUP + "\ud83d"})
        assert made() != first
        with pytest.raises(urllib.error.HTTPError, match="404"):
            get(f"..%2F{FIRST}%2Fday.json")
    assert log_of(folder / FIRST)["note"] == MARKUP + "?"


def test_a_simulated_user_is_screened_steers_a_game_and_writes(tmp_path, steering):
    (day := tmp_path / FIRST).mkdir()
    steering.save(day / "model-1.geobci")
    quick = {"trials": 1, "cross": 0.2, "task": 2, "result": 0, "pause": (0, 0.1)}
    options = {"tasks": steering.classes, "simulation": Simulation("high", 0, 10)}
    with udp_socket() as game:
        settings = {"protocol": quick, "udp": {"port": game.getsockname()[1]}}
        with open_station(tmp_path, FIRST, settings=settings, **options) as desk:
            desk.complete("test", {"output": "udp", "command": "right"})
            assert game.recv(9) == bytes([13])
            desk.complete("screening", candidates := ["left", "right", *"abcde", "rest"])
            assert "FAILED: ranking" in desk.said[-1]  # one trial of each is too few
            desk.begin("free")
            wait_until(lambda: game.recv(9) == bytes([11]))
            desk.ask(action="stop")
            desk.complete("change", {"board.phrases": [MARKUP]})
            desk.begin("board")
            desk.until(lambda view: "Characters: 0" not in view["run"]["text"])
            assert MARKUP in str(desk.view["stage"])
    screening, free, board = log_of(day)["runs"]
    assert (screening["tasks"], screening["trials"]) == (candidates, 8)
    assert free["commands"] >= 1 and board["characters"] >= 1
    assert "board" not in free["settings"] and board["settings"]["board"] == {"phrases": [MARKUP]}
    assert board["settings"]["protocol"]["task"] == 2
