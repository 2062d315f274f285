"""A shortened simulated day in a real browser, and the day after it."""

import shutil
import signal

import numpy as np
import pytest

import geobci
from support.live import Geobci, command_names, decode_offline, labels_of, xdf_streams
from support.pages import Client, browser_pages
from support.stations import log_of
from support.systems import skip_under_wine

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

MARKUP = "<img src=x>../../up"
TASKS = ["left", MARKUP]
SPEED = 8
SETTINGS = """
[protocol]
baseline = 8
trials = 5
cross = 0.6
beep = 0.3
task = 3.5
result = 1
pause = [0.1, 0.2]
feedback = "full"
[decoder]
pipeline = "fgmdm"
rules = ["dwell"]  # which is sure to send something in so short a race
[race]
sections = 3
"""


def station(folder, day, *more):
    return Geobci("train", folder, "--simulate", "--speed", SPEED, "--day", day, *more)


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """The first day's folder. On the way, the user's page is reloaded and made to stall."""
    skip_under_wine("the browser")
    folder = tmp_path_factory.mktemp("users") / "<b>ada"
    folder.mkdir()
    (folder / "settings.toml").write_text(SETTINGS)
    with station(folder, "2025-03-03", "--tasks", ",".join(TASKS)) as train:
        address = train.address()
        both = address, f"{address}?view=user"
        with browser_pages(*both, restarts=True) as (experimenter, screen):
            experimenter.get_by_text("All 16 channels are good").wait_for()
            screen.get_by_text("Click for full screen").click()
            for step in ("Eyes open", "Eyes closed", "Cued run"):
                experimenter.get_by_role("button", name=step).click()
            screen.locator("#words", has_text=MARKUP).wait_for()
            screen.reload()
            screen.locator("#stage[data-show=cue]").wait_for()
            screen.evaluate("for (const end = Date.now() + 1500; Date.now() < end;);")
            for step in ("Calibrate", "Feedback run"):
                experimenter.get_by_role("button", name=step).click()
            screen.locator("#bars .trough.artifact").wait_for()
            experimenter.get_by_text("Drift:").wait_for()
            screen.keyboard.press("Space")
            screen.locator("#words", has_text="Pause").wait_for()
            experimenter.get_by_role("button", name="Resume").click()
            experimenter.get_by_role("cell", name="distinctness").wait_for()
            experimenter.get_by_role("button", name="Race").click()
            screen.locator("#track").wait_for()
            experimenter.get_by_role("cell", name="race-1.xdf").wait_for()

            assert experimenter.locator("#who").inner_text().startswith("<b>ada")
            assert screen.locator("img[src=x], b").count() == 0
            for tab in ("Model", "Progress", "Tasks", "Outputs"):
                experimenter.get_by_role("tab", name=tab).click()
                experimenter.locator("#panel", has_text=MARKUP).wait_for()
                assert experimenter.locator("img[src=x], b").count() == 0
            experimenter.get_by_role("button", name="End day").click()
            experimenter.get_by_role("button", name="End it").click()
            train.finish()
            screen.locator("#words", has_text="Thank").wait_for()
            experimenter.get_by_text("The day has ended").wait_for()
            assert screen.locator("#offline").is_hidden()
    assert "FAILED" not in train.text and "CLOSED: the user's screen" in train.text  # the reload
    return folder / "2025-03-03"


def test_the_day_is_filed_in_the_users_folder_and_nowhere_else(day):
    runs = ["baseline-open", "baseline-closed", "calibration", "feedback", "race"]
    states = [f"{name}.geobci-state" for name in ("state", "feedback-1", "race-1")]
    expected = {*(f"{kind}-1.xdf" for kind in runs), *states, "model-1.geobci", "day.json"}
    assert {path.name for path in day.iterdir()} == expected
    assert list(day.parent.parent.iterdir()) == [day.parent]
    log = log_of(day)
    assert (log["format"], log["version"], log["tasks"]) == ("geobci-day", 2, TASKS)
    assert [(run["kind"], run["complete"]) for run in log["runs"]] == [(k, True) for k in runs]
    ((file, seconds),) = [(race["file"], race["seconds"]) for race in log["races"]]
    assert file == "race-1.xdf"
    assert len(geobci.read_recording(day / "feedback-1.xdf").gaps) >= 1  # the pause
    assert 15 <= seconds <= 90  # all fast, and all slow


def test_interrupted_trials_are_repeated_so_that_runs_stay_balanced(day):
    for name in ("calibration-1.xdf", "feedback-1.xdf"):
        labels = [label for _, label in geobci.read_recording(day / name).events]
        assert [labels.count(task) for task in TASKS] == [5, 5]
        assert labels.count("trial-end") == 10
        assert labels.count("trial-start") > 10 or name == "feedback-1.xdf"  # by the stall


def test_the_simulated_user_follows_the_cues_and_is_reinforced(day):
    feedback = log_of(day)["runs"][3]
    assert feedback["accuracy"] >= 0.7
    for variant in ("running", "sliding", "weighted"):
        assert np.isfinite(list(feedback["reinforcement"][variant].values())).all()


@pytest.mark.parametrize("index", [3, 4])
def test_replaying_the_recording_gives_the_commands_that_were_sent(day, index):
    run = log_of(day)["runs"][index]
    model, streams = geobci.load_model(day / run["model"]), xdf_streams(day / run["file"])
    decoder = model.decoder()
    decoder.load_state(day / run["state"])
    offline = decode_offline(decoder, geobci.read_recording(day / run["file"]))
    assert labels_of(streams["geobci-commands"]) == command_names(model, offline) != []
    assert model.settings["idle"] is True and "geobci-intent" in streams  # as in any new folder
    live = streams["geobci-probabilities"]["time_series"]
    np.testing.assert_array_equal(live, offline.probabilities)


def test_tomorrow_starts_with_only_a_baseline_and_sigterm_saves_it(day, tmp_path):
    folder = shutil.copytree(day.parent, tmp_path / "ada")
    with station(folder, "2025-03-04") as train, Client(train.address()) as experimenter:
        view = experimenter.until(lambda view: not view["obstacles"]["baseline-open"])
        assert view["day"]["tasks"] == TASKS
        assert view["obstacles"]["feedback"] == "Record the eyes-open baseline."
        experimenter.complete("baseline-open")
        experimenter.begin("feedback")
        experimenter.until(lambda view: view["run"]["share"] >= 0.4)
        experimenter.ask(action="stop")
        assert experimenter.complete("calibrate", True)["day"]["model"].endswith("trials of 2 days")
        experimenter.begin("race")
        experimenter.until(lambda view: view["decoding"] and view["stage"].get("position", 0) > 0.3)
        train.finish(signal.SIGTERM)

    assert "damaged" not in train.text and "lost" not in train.text  # yesterday's pause
    today = folder / "2025-03-04"
    log, model = log_of(today), geobci.load_model(today / "model-2.geobci")
    assert (today / "model-1.geobci").read_bytes() == (day / "model-1.geobci").read_bytes()
    assert ([run["complete"] for run in log["runs"]], log["races"]) == ([True, False, False], [])
    saved, replayed = model.decoder(), model.decoder()
    saved.load_state(today / "state.geobci-state")
    replayed.load_state(today / "race-1.geobci-state")
    decode_offline(replayed, geobci.read_recording(today / "race-1.xdf"))
    assert saved.drift == replayed.drift > 0
