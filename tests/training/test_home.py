"""``geobci home``, from the command to the page, the loudspeaker and the folder."""

import datetime
import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest
from pythonosc.osc_message import OscMessage

import geobci
from geobci._training.day import UserFolder
from geobci._training.home.faults import Faults
from geobci._training.home.recordings import make_room
from geobci._training.notebook import Notebook
from support.common import run_command, run_process
from support.live import Amplifier, Geobci, Process, labels_of, udp_socket, wait_until, xdf_streams
from support.pages import Client, browser_pages
from support.stations import file_run, log_of, open_station
from support.stored_files import STORED
from support.systems import WINDOWS

TODAY = datetime.date.today()
#: Stands in for the browser's sound card and voices, and keeps what they are given.
EARS = """
window.heard = { tones: [], words: [], shown: [], locks: 0 };
new MutationObserver(() => { // an answer stands only for a moment at this speed
  const text = document.querySelector(".said")?.textContent;
  if (text && text !== heard.shown.at(-1)) heard.shown.push(text);
}).observe(document, { childList: true, subtree: true });
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) {
  heard.tones.push(this.frequency.value);
  start.call(this, at);
};
window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
speechSynthesis.getVoices = () => [false, true].map((own) => ({ lang: "en", localService: own }));
speechSynthesis.speak = ({ text, voice }) => heard.words.push(voice.localService ? text : "away");
navigator.wakeLock.request = async () => (heard.locks++, { released: false, release() {} });
"""


@pytest.fixture
def room(tmp_path):
    """Stand-ins for the players, the voice and the browser: the environment, and their log."""
    (programs := tmp_path / "bin").mkdir()
    (log := tmp_path / "heard.txt").touch()
    for name, words in {
        "paplay": "",
        "aplay": "$1",
        "espeak-ng": "$(cat)",
        "browser": "$1",
    }.items():
        line = f'echo "{words}" >> {log}' if words else "exit 1"
        (programs / name).write_text(f"#!/bin/sh\n{line}\n")
        (programs / name).chmod(0o755)
    path = f"{programs}{os.pathsep}{os.environ['PATH']}"
    return os.environ | {"PATH": path, "BROWSER": str(programs / "browser")}, log


def test_from_waking_through_a_call_and_a_crash_to_sleep(tmp_path, room):
    (folder := tmp_path / "ada").mkdir()
    plug, osc = tmp_path / "plug", udp_socket()
    tables = f"[home]\nbaseline = 10\n[osc]\nport = {osc.getsockname()[1]}"
    (folder / "settings.toml").write_text(f'tasks = ["left", "right", "rest"]\n{tables}')

    def home(*errands):
        script = Path(__file__).parents[1] / "support" / "homely.py"
        variables = room[0] | {"PLUG": str(plug), "ERRANDS": json.dumps(errands)}
        arguments = "home", folder, "--simulate", "--speed", 12, "--no-browser"
        return Process([sys.executable, script, *arguments], env=variables)

    def hears(what, where="words"):
        page.wait_for_function(
            f"() => heard.{where}.some((one) => `${{one}}`.startsWith('{what}'))"
        )

    errands = [("answer", "Yes"), ("call", "I need help")]
    errands += [("written", "YOU"), ("written", "I AM XYZZY")]
    with (
        osc,
        home(*errands) as first,
        browser_pages(first.address(), restarts=True, script=EARS) as (page,),
    ):
        page.set_default_timeout(180_000)  # some waits span several questions
        page.click("#stage")
        page.wait_for_selector("#talk.wake .card")
        assert "only way to call" in page.inner_text("#carer")
        for words in ("menu", "yes or no"):
            hears(words)
        page.wait_for_selector("#call")
        assert {"yes", "i need help"} <= set(page.evaluate("heard.words"))
        hears(988, "tones")
        assert OscMessage(osc.recv(100)).address == "/geobci/call"  # and no command before it

        page.wait_for_function("() => heard.words.includes('you')")
        hears("YOU", "shown")
        page.wait_for_function(
            "() => document.querySelector('.draft')?.textContent.startsWith('I ')"
        )
        plug.touch()
        page.wait_for_selector(".fault:has-text('No EEG is arriving')")
        hears("No EEG is arriving")
        assert page.is_visible("#call") and page.evaluate("heard.locks") == 1
        first.kill()
        page.wait_for_selector(".fault:has-text('geobci has stopped')")
        text = Notebook(folder / "notebook.json").text
        assert page.is_visible("#call")

        plug.unlink()
        with home() as second:
            page.wait_for_selector("#talk h1:text('Asleep')")
            assert page.is_visible("#call") and not page.locator(".fault").count()
            assert text and Notebook(folder / "notebook.json").text == text
            assert page.inner_text(".draft") == text
            page.click("#call button")
            page.wait_for_selector("#call", state="detached")
            second.finish(signal.SIGTERM)
        with home(("answer", "No"), ("sleep", "")) as third:
            page.wait_for_function("() => heard.shown.includes('No')")
            page.wait_for_selector("#talk h1:text('Asleep')")
            assert "questions answered" in page.inner_text("#carer")
            page.click("[value=end_day]")
            page.wait_for_selector("[value=go_on]")
            page.click("[value=end_day]")
            third.finish()
        page.wait_for_timeout(700)
        assert "Thank you" in page.inner_text("#words") and not page.locator(".fault").count()

    notebook, day = Notebook(folder / "notebook.json"), folder / TODAY.isoformat()
    assert [each.text for each in notebook.said] == ["Yes", "I need help", "YOU", "No"]
    assert not notebook.calling and not notebook.at_home
    runs = [(run["file"], run.get("cut_off")) for run in log_of(day)["runs"]]
    assert runs == [
        ("baseline-open-1.xdf", None),
        ("home-1.xdf", True),
        ("home-2.xdf", None),
        ("home-3.xdf", None),
    ]
    assert "sure:left" in labels_of(xdf_streams(day / "home-3.xdf")["geobci-markers"])
    assert "call.wav" in room[1].read_text()


def insisting(page, view):
    """The carer's actions. A blink can spoil so short a baseline, and the cap is checked again."""
    if "anyway" in view["home"]["actions"]:
        page.ask(action="anyway")
    return view["home"]["actions"]


@pytest.mark.skipif(WINDOWS, reason="the stand-ins for the player are shell scripts")
def test_an_amplifier_is_found_its_cap_checked_and_faults_sound_with_no_page(tmp_path, room):
    folder, (variables, heard) = tmp_path / "ada", room
    then = (TODAY - datetime.timedelta(30)).isoformat()
    user = geobci.SimulatedUser(["left", "right"])
    file_run(folder / then, "calibration-1.xdf", user.record(10))
    with open_station(folder, then) as experimenter:
        experimenter.complete("calibrate")
    with open_station(folder, TODAY.isoformat()) as experimenter:
        assert experimenter.records["overdue"] == 30
    (folder / "settings.toml").write_text("[home]\nbaseline = 5")

    rest, flat = user.record_rest(60), user.channels.index("Oz")
    with (
        Amplifier(rest, tmp_path, name="another"),
        Amplifier(rest, tmp_path, name="amp", flat=flat) as amplifier,
        Geobci("home", folder, env=variables) as home,
    ):
        address = home.address()
        wait_until(lambda: heard.read_text().count(address) == 1)
        assert "Another geobci" in run_process("home", folder, env=variables, status=2).stderr
        assert heard.read_text().count(address) == 2  # the shortcut opens the screen again

        with Client(address, "user") as page:
            view = page.until(lambda view: view["stage"].get("poor"))
            assert view["stage"]["poor"] == ["Oz"] and view["home"]["actions"] == ["anyway"]
            assert any("30 days ago" in each for each in view["home"]["warnings"])
            page.until(lambda view: "ask" in insisting(page, view))
            assert "look at the cross" in heard.read_text()  # since this page has no voice
            page.until(lambda view: "no sound" in "".join(view["home"]["faults"]))
            page.until(lambda _: "fault.wav" in heard.read_text())
            assert not page.ask(action="silence")["home"]["sounding"]
        wait_until(lambda: heard.read_text().count(address) == 3)
        amplifier.kill()
        wait_until(lambda: "No EEG is arriving" in heard.read_text())
        home.expect("FAULT: The user's screen is closed")
        home.finish(signal.SIGTERM)
    assert log_of(folder / TODAY.isoformat())["excluded"] == ["Oz"]

    assert geobci.analysis.learning_report(folder, bands=[(8, 30)]).summary
    with open_station(folder, (TODAY + datetime.timedelta(1)).isoformat()) as experimenter:
        assert experimenter.records["overdue"] == 31


def test_a_folder_with_no_model_is_refused_with_the_remedy(tmp_path):
    for folder in (tmp_path, tmp_path / "mistyped"):
        assert "Calibrate at the station first" in run_command("home", folder, status=2).stderr
    assert not (tmp_path / "mistyped").exists()


def test_a_fault_sounds_once_it_lasts_and_silence_holds_only_for_those_that_stand():
    faults = Faults()

    def sounding(seconds, *present):
        for _ in range(seconds):
            faults.advance(1, present, started=True)
        return faults.sounding

    assert sounding(2, "stream") == sounding(1) == sounding(2, "stream") == []
    assert sounding(2, "stream") == ["stream"]
    faults.silence()
    assert sounding(100, "stream", "page") == ["page"]
    assert sounding(500, "stream") == ["stream"]
    faults.silence()
    assert (sounding(1), sounding(4, "stream")) == ([], ["stream"])


def test_only_the_oldest_recordings_made_at_home_are_deleted(tmp_path):
    rest = geobci.SimulatedUser().record_rest(50)
    for day in ("2026-01-01", "2026-01-02"):
        for name in ("calibration-1.xdf", "baseline-open-1.xdf", "home-1.xdf", "home-2.xdf"):
            file_run(tmp_path / day, name, rest)
    before, folder = set(tmp_path.glob("*/*")), UserFolder(tmp_path, "2026-01-02")
    make_room(folder, 3.5 * (tmp_path / day / name).stat().st_size / 1e6)
    assert before - set(tmp_path.glob("*/*")) == {tmp_path / "2026-01-01" / "home-1.xdf"}
    make_room(folder, 0)
    folder.close()
    assert {file.name[:4] for file in before - set(tmp_path.glob("*/*"))} == {"home"}
    assert [run["kind"] for run in log_of(tmp_path / day)["runs"]] == [
        "calibration",
        "baseline-open",
    ]


def test_a_version_1_notebook_opens_whole(tmp_path):
    notebook = Notebook(Path(shutil.copy(STORED / "notebook.json-v1", tmp_path)))
    assert (notebook.text, notebook.calling, notebook.at_home) == (
        "I NEED ",
        "2026-12-25T09:04:00.000",
        True,
    )
    assert [each.kind for each in notebook.said] == ["answer", "phrase", "written", "call"]


@pytest.mark.parametrize("content", ["", "[]", '{"version": 1}', "\0" * 50, '{"version": NaN}'])
def test_a_damaged_notebook_is_kept_aside_and_the_user_can_still_call(tmp_path, content):
    (file := tmp_path / "notebook.json").write_text(content)
    reports = []
    Notebook(file, reports.append).say("call", "Help")
    assert Notebook(file).calling and reports[0].startswith("DAMAGED")
    assert [each.read_text() for each in tmp_path.glob("notebook-damaged-*")] == [content]
