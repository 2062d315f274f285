"""A newcomer's first run gives feedback, and the station learns from it."""

import json
import signal

import geobci
from geobci._training.day.pool_offer import PoolOffer
from geobci._training.day.settings import DaySettings
from support.live import Geobci
from support.pages import Client

#: A calibration needs three trials a task, and a simulated blink can gate the whole of one.
SETTINGS = "[protocol]\ntrials = 5\ncross = 0.6\nbeep = false\nresult = 1\npause = [0.5, 1]\n"


def test_the_offer_needs_a_pool_that_covers_the_tasks_and_settings():
    def offered(tasks, **decoder):
        return PoolOffer(DaySettings.read({"decoder": decoder}), tasks).covers_tasks

    assert offered(["rest", "Left"])
    assert not offered(["left", "feet"])
    assert not offered(["left", "right"], pipeline="fgmdm")
    assert not offered(["left", "right"], pool=False)


def test_the_first_run_gives_feedback_and_is_learned_from(tmp_path):
    (tmp_path / "settings.toml").write_text(SETTINGS)
    day, options = tmp_path / "2025-03-03", ["--simulate", "--speed", 8, "--tasks", "left,right"]
    with Geobci("train", tmp_path, "--day", day.name, *options) as station:
        with Client(station.address()) as experimenter:
            assert experimenter.ask()["day"]["offersPool"]
            experimenter.begin("start-with-feedback")
            experimenter.until(lambda view: view["stage"].get("bars"))
            assert not experimenter.until(lambda view: not view["run"])["day"]["offersPool"]
            experimenter.complete("calibrate")
        station.finish(signal.SIGINT)
    assert "FAILED" not in station.text
    (run,) = json.loads((day / "day.json").read_text())["runs"]
    assert (run["kind"], run["complete"], run["model"]) == ("feedback", True, "model-1.geobci")
    first, second = (geobci.load_model(day / f"model-{n}.geobci") for n in (1, 2))
    assert first.settings["retrain"] == second.settings["retrain"] == "supervised"
    assert first.report["pool"]["weight"] == 1 > second.report["pool"]["weight"]
