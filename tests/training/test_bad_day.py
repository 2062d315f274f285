"""A day on which everything goes wrong, in a real browser on a real desktop."""

import contextlib
import os
import signal
import subprocess

import pytest

import geobci
from support.common import altered
from support.desktop import Desktop, needs_x11
from support.live import (
    Amplifier,
    Geobci,
    command_names,
    decode_offline,
    labels_of,
    wait_until,
    xdf_streams,
)
from support.pages import Client, browser_pages
from support.stations import file_run, log_of

pytestmark = [pytest.mark.filterwarnings("ignore::geobci.DataWarning"), needs_x11]

TASKS = ["left", "right", "rest"]
SETTINGS = "[protocol]\ncross = 0.2\n"
COUNT_LOCKS = "window.locks = 0; navigator.wakeLock.request = async () => { locks++; };"
NOTE = "<img src=x> C3 came loose"


@pytest.fixture(scope="module")
def day(tmp_path_factory, steering, day2):
    """It begins with a good model, and a cued run in which the user did nothing."""
    folder = tmp_path_factory.mktemp("ada")
    (folder / "settings.toml").write_text(SETTINGS)
    idling = geobci.SimulatedUser(TASKS, lapses=1, day=2).record(5)
    file_run(day := folder / "2025-03-03", "calibration-1.xdf", idling)
    steering.save(day / "model-1.geobci")

    with contextlib.ExitStack() as opened:
        desktop = opened.enter_context(Desktop())
        amplifier = opened.enter_context(Amplifier(day2, folder, speed=5))

        def start_station():
            arguments = "train", folder, "--day", day.name, "--stream", amplifier.name
            return opened.enter_context(Geobci(*arguments, env=os.environ | desktop.variables))

        station = start_station()
        address = station.address()
        pages = browser_pages(address, desktop=desktop, restarts=True, script=COUNT_LOCKS)
        (page,) = opened.enter_context(pages)
        lose_electrodes(page, amplifier, day2.channels)
        discard_the_run(page)
        calibrate_on_noise(page)

        with page.context.expect_page() as opening:
            page.get_by_role("link", name="Open the user's screen").click()
        screen = opening.value
        press(page, "Feedback run")
        screen.locator("#bars .trough.artifact").wait_for()
        wait_until(lambda: has_a_cue(day / "feedback-2.xdf"))
        station.kill()
        screen.locator("#offline").wait_for()
        station = start_station()
        page.locator("#summary", has_text="feedback-2.xdf (cut off)").wait_for()
        screen.locator("#offline").wait_for(state="hidden")
        second = station.address()
        assert screen.evaluate("location.href") == f"{second}?view=user"
        assert not screen.url.startswith(address)
        screen.close()
        page.locator("#alarms", has_text="The user's screen was closed").wait_for()
        with Client(second, "user") as mute:
            mute.ask()
            page.locator("#alarms", has_text="The user's screen has no sound").wait_for()

        type_into_another_window(page, desktop)
        page.get_by_role("tab", name="Runs").click()
        assert page.get_by_label(f"Note on {day.name}/feedback-1.xdf").input_value() == NOTE
        assert page.locator("img[src=x]").count() == 0
        assert page.evaluate("window.locks") >= 1
        amplifier.process.kill()
        page.locator("#quality", has_text="No EEG is arriving").wait_for()
        station.finish(signal.SIGINT)
        assert "FAILED" not in station.text
    return day


def has_a_cue(file):
    return {label for _, label in geobci.read_recording(file).events} & set(TASKS)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def lose_electrodes(page, amplifier, channels):
    press(page, "Feedback run")
    amplifier.order(flat=channels.index("C3"))
    page.get_by_text("Check C3 (flat). Decoding goes on").wait_for()
    page.get_by_role("checkbox", name="C3", exact=True).click()
    page.get_by_text("All 15 ticked channels are good").wait_for()
    page.locator("#alarms p").wait_for(state="detached")
    page.locator("#stage[data-show=cue] .trough.artifact").wait_for()
    amplifier.order(flat=list(range(8)))
    page.locator("#progress", has_text="Waiting until commands can be sent").wait_for()
    amplifier.order(flat=channels.index("C3"))
    page.locator("#progress", has_text="trials done").wait_for()
    press(page, "Stop")
    page.locator("#summary", has_text="feedback-1.xdf (stopped, ").wait_for()


def discard_the_run(page):
    page.get_by_role("tab", name="Runs").click()
    page.get_by_label("/feedback-1.xdf").last.fill(NOTE)
    page.get_by_role("checkbox", name="/feedback-1.xdf").click()
    page.locator("#summary", has_text="discarded").wait_for()


def calibrate_on_noise(page):
    press(page, "Calibrate")
    page.locator(".verdict", has_text="Poor.").wait_for()
    assert page.locator(".maps figure").count() == len(TASKS)
    page.get_by_text("The new model is poor, so the former one stays").wait_for()
    page.get_by_role("button", name="Use it anyway").wait_for()
    page.get_by_text("Model from 2025-03-03/model-1.geobci").wait_for()


def type_into_another_window(page, desktop):
    page.get_by_role("tab", name="Outputs").click()
    for command in ("left", "right"):
        page.get_by_label(f"Key of {command}").fill("space")  # in the page, that would pause
    page.keyboard.press("Enter")
    page.get_by_label("Press keys and click").click()
    page.get_by_text("Key presses are on").wait_for()
    focus = "xdotool", "search", "--onlyvisible", "--name", "geobci station", "windowfocus"
    subprocess.run(focus, env=os.environ | desktop.variables, check=True)
    press(page, "Free use")
    page.get_by_text("space was not pressed").first.wait_for()
    assert desktop.events() == []
    desktop.window.focus()
    desktop.wait_for("KeyRelease space")
    page.get_by_label("False commands").press("ArrowLeft")
    press(page, "Stop")
    page.locator("#summary", has_text="free-1.xdf").wait_for()


def test_the_spoiled_run_stays_on_disk_marked_and_out_of_the_calibration(day):
    log = log_of(day)
    run = log["runs"][1]
    assert (run["discarded"], run["note"], run["held_trials"] > 0) == (True, NOTE, True)
    assert "trial-held" in labels_of(xdf_streams(day / run["file"])["geobci-markers"])
    poor = next(model for model in log["models"] if model["file"] == "model-2.geobci")
    assert (poor["runs"], poor["review"]["grade"]) == ([f"{day.name}/calibration-1.xdf"], "poor")
    assert "C3" not in geobci.load_model(day / "model-2.geobci").channels


def test_the_model_that_was_gone_back_to_outlives_the_kill(day):
    assert (day / "model-3.geobci").read_bytes() == (day / "model-1.geobci").read_bytes()
    cut_off, free = log_of(day)["runs"][2:]
    assert cut_off["cut_off"] and cut_off["trials"] >= 1 and cut_off["duration"] > 1
    assert (free["model"], free["excluded"], free["complete"]) == ("model-3.geobci", ["C3"], True)


def test_free_use_recorded_what_the_intent_rule_sent(day):
    run = log_of(day)["runs"][-1]
    model, streams = geobci.load_model(day / run["model"]), xdf_streams(day / run["file"])
    assert list(model.settings["rules"]) == ["intent"]
    (_, first), (seconds, second) = run["budgets"]
    assert (first, second) == (1, 0.7) and "budget:0.7" in labels_of(streams["geobci-markers"])
    decoder, recording = model.decoder(), geobci.read_recording(day / run["file"])
    decoder.load_state(day / run["state"])
    before = altered(
        recording, recording.data[: int(250 * seconds)], events=[], gaps=recording.gaps
    )
    offline = command_names(model, decode_offline(decoder, before))
    assert labels_of(streams["geobci-commands"])[: len(offline)] == offline != []
