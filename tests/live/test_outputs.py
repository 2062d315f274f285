"""Commands on their way to other programs: keys and clicks in real windows, OSC and UDP."""

import json
import os
import signal
import struct
import subprocess
import threading
from contextlib import closing

import numpy as np
import psutil
import pytest

import geobci
from geobci._live import Holding, Outputs, OutputSettings
from geobci._live.outputs.osc import OscDevice
from support.common import run_command
from support.desktop import Desktop, needs_x11
from support.live import Amplifier, Geobci, Talker, labels_of, udp_socket, wait_until, xdf_streams
from support.typist import decisions_of

TASKS = ["left", "right", "rest"]
HOLD_UP = {"left": {"key": "up", "hold": True}}


@pytest.fixture
def desktop(monkeypatch):
    with Desktop() as opened:
        for name, value in opened.variables.items():
            monkeypatch.setenv(name, value)
        yield opened


def decision(command=None, left=0.9, artifact=0.0):
    shares = np.array([left, 0, 1 - left])
    return geobci.Decision(0.0, shares, artifact, command, 0.0, shares * [1, 0, 0])


def opened(model, table, told=None, **options):
    report = (told or Talker()).say
    return closing(Outputs(OutputSettings.read(table), model, report, **{"keys": True} | options))


def keep_up(outputs, until):
    wait_until(lambda: outputs.send(decision()) or until())


@needs_x11
def test_keys_and_clicks_reach_a_window_as_real_ones(model, desktop):
    for keys in ({"left": "space", "right": "w", "rest": "?"}, {"left": "ctrl+right-click"}):
        with opened(model, {"keys": keys}) as outputs:
            for command in keys:
                outputs.send(decision(command))
            desktop.wait_for("KeyRelease Shift_L" if "rest" in keys else "KeyRelease Control_L")
    assert desktop.events() == [
        *("KeyPress space", "KeyRelease space", "KeyPress w", "KeyRelease w"),
        *("KeyPress Shift_L", "KeyPress question", "KeyRelease question", "KeyRelease Shift_L"),
        *("KeyPress Control_L", "ButtonPress 3", "ButtonRelease 3", "KeyRelease Control_L"),
    ]


@needs_x11
@pytest.mark.parametrize("layouts", ["us,fr", "us,ru", "fr,de"])
def test_keys_are_right_under_a_second_layout(model, desktop, layouts):
    subprocess.run(["setxkbmap", "-layout", layouts, "-option", "grp:sclk_toggle"], check=True)
    desktop.tap(78)  # Scroll Lock
    desktop.wait_for("KeyPress ISO_Next_Group")
    with opened(model, {"keys": {"left": "ctrl+z", "right": "!"}}) as outputs:
        for command in ("left", "right"):
            outputs.send(decision(command))
        desktop.wait_for("KeyRelease exclam")
    desktop.tap(25)  # W on a US keyboard
    last = {"us,fr": "z", "us,ru": "Cyrillic_tse", "fr,de": "w"}[layouts]

    def pressed():
        return [e[9:] for e in desktop.events() if "Press" in e and "Shift" not in e]

    wait_until(lambda: len(pressed()) == 5, desktop.events)
    assert pressed()[1:] == ["Control_L", "z", "exclam", last]


@pytest.mark.skipif(os.name != "nt", reason="it asks Windows")
def test_windows_presses_the_key_of_a_shifted_character():
    from geobci._live.outputs.key_presser import _windows_key

    assert [_windows_key(c) for c in "aA!"] == [(0x41, False), (0x41, True), (0x31, True)]


@needs_x11
def test_a_held_key_is_let_go_at_the_efforts_end_a_pause_a_dead_stream_and_exit(steering, desktop):
    with opened(steering, {"keys": HOLD_UP}) as outputs:
        ends = [lambda: outputs.send(decision(left=0)), outputs.release, None, outputs.close]
        for count, end in enumerate(ends, 1):
            outputs.send(decision("left"))
            desktop.wait_for("KeyPress Up", count)
            outputs.send(decision("left"))  # a repeat
            assert desktop.events()[-1] == "KeyPress Up"
            if end:
                end()
                keep_up(outputs, lambda: desktop.events()[-1] == "KeyRelease Up")
            desktop.wait_for("KeyRelease Up", count)
    assert desktop.events() == ["KeyPress Up", "KeyRelease Up"] * 4


@needs_x11
def test_nothing_goes_to_the_stations_own_page(steering, desktop):
    page, told, page_says = desktop.open("geobci station - Browser"), Talker(), set()
    table = {"keys": HOLD_UP | {"right": "left-click"}}
    with opened(steering, table, told, page_has=page_says.__contains__) as outputs:
        page_says.add("focus")
        outputs.send(decision("left"))
        told.expect("up was not pressed")
        page_says.clear()  # from here on, only the desktop knows
        page.point_at()
        outputs.send(decision("right"))
        told.expect("left-click was not pressed")
        outputs.send(decision("left"))
        desktop.wait_for("KeyPress Up")
        page.focus()
        keep_up(outputs, lambda: "KeyRelease Up" in page.events())
        outputs.release()
        outputs.send(decision("right"))
        outputs.send(decision("left"))
        told.expect("up was not pressed")
    assert (desktop.events(), page.events()) == (["KeyPress Up"], ["KeyRelease Up"])


@needs_x11
@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP] if os.name == "posix" else [])
def test_free_use_is_recorded_and_leaves_no_key_down(steering, desktop, tmp_path, fault):
    user, file = geobci.SimulatedUser(TASKS), tmp_path / "free.xdf"
    eeg = np.vstack([user.record(2).data, user.generate(25 * 250, "left")])
    steering.save(tmp_path / "model.geobci")
    (table := tmp_path / "outputs.toml").write_text(
        'version = 1\n[keys]\nleft = { key = "up", hold = true }'
    )
    with (
        Amplifier(geobci.Recording(eeg, 250, user.channels), tmp_path, speed=8) as amplifier,
        Geobci(
            *("run", tmp_path / "model.geobci", "--stream", amplifier.name),
            *("--outputs", table, "--record", file),
        ) as run,
    ):
        run.expect("left holds up")
        desktop.wait_for("KeyPress Up", 3)
        run.process.send_signal(fault)
        desktop.wait_for("KeyRelease Up", 3)
    assert desktop.events() == ["KeyPress Up", "KeyRelease Up"] * 3
    assert "left" in labels_of(xdf_streams(file)["geobci-commands"])


@needs_x11
def test_keys_are_off_until_asked_for_and_their_end_is_an_alarm(model, desktop):
    with opened(model, {"keys": HOLD_UP}, keys=False) as outputs:
        assert outputs.describe() == []
        with pytest.raises(ValueError, match="no output named keys that is switched on"):
            outputs.test("keys", "left")
    with opened(model, {"keys": HOLD_UP}, told := Talker()) as outputs:
        children = psutil.Process().children()
        next(c for c in children if "key_presser" in " ".join(c.cmdline())).terminate()
        told.expect("NO KEYS")
        outputs.send(decision("left"))
        assert "has ended" in outputs.trouble
    assert desktop.events() == []


@needs_x11
@pytest.mark.parametrize(("wayland", "message"), [("wayland-0", "Wayland"), ("", "DISPLAY")])
def test_a_desktop_that_forbids_keys_is_named(model, monkeypatch, wayland, message):
    monkeypatch.setenv("WAYLAND_DISPLAY", wayland)
    monkeypatch.setenv("XDG_SESSION_TYPE", "")
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(OSError, match=message):
        opened(model, {"keys": HOLD_UP})


def osc_bytes(address, value):
    """By the specification: strings are padded with one to four zeros."""
    return address + b"\0" * (4 - len(address) % 4) + b",f\0\0" + struct.pack(">f", value)


def test_osc_holds_like_a_button(steering):
    with udp_socket() as receiver:
        with opened(
            steering, {"osc": {"port": receiver.getsockname()[1], "hold": True}}
        ) as outputs:
            outputs.send(decision("left"))
            assert receiver.recv(99) == osc_bytes(b"/geobci/left", 1)
            outputs.send(decision("right"))
        expected = [(b"/geobci/left", 0), (b"/geobci/right", 1), (b"/geobci/right", 0)]
        assert [receiver.recv(99) for _ in expected] == [osc_bytes(*each) for each in expected]


def test_a_command_can_be_tried_out_without_eeg(model_file, tmp_path):
    with udp_socket() as music, udp_socket() as game:
        (table := tmp_path / "outputs.toml").write_text(
            f'[osc]\nport = {music.getsockname()[1]}\naddresses.right = "/drum"\n'
            f"[udp]\nport = {game.getsockname()[1]}\nplayer = 2"
        )
        run_command("run", model_file, "--outputs", table, "--test-output", "right")
        assert (music.recv(99), game.recv(99)) == (osc_bytes(b"/drum", 1), bytes([23]))


def test_a_device_that_hangs_and_fails_stops_nothing_else(model, monkeypatch):
    def hang(*_):
        freed.wait()
        raise RuntimeError("unplugged")

    freed, told = threading.Event(), Talker()
    monkeypatch.setattr(OscDevice, "press", hang)
    with udp_socket() as game:
        port = {"port": game.getsockname()[1]}
        with opened(model, {"osc": port, "udp": port}, told) as outputs:
            for _ in range(20):
                outputs.send(decision("left"))
                assert game.recv(9) == bytes([11])
            freed.set()
            told.expect("OUTPUT FAILED: unplugged")
            assert outputs.trouble


@pytest.mark.parametrize("rules", [{"intent": {"repeat": True}}, "intent", "dwell"])
def test_a_hold_lasts_as_long_as_the_simulated_users_effort(steering, rules):
    model, user = steering.with_rules(rules), geobci.SimulatedUser(TASKS, day=2)
    decoder, effort, held = model.decoder(), Holding(model), []
    decoder.push(user.record(6).data)
    for task, seconds in [(None, 5), ("left", 10), (None, 8)]:
        out = decoder.push(user.generate(250 * seconds, task))
        for each in decisions_of(model, out):
            effort.follow(each)
            held.append(effort.command == "left")
    times = effort.step * np.flatnonzero(held)
    assert 5 < times[0] < 9 and 15 < times[-1] < 19
    assert np.diff(times).max() == pytest.approx(effort.step)


def test_a_hold_outlasts_a_blink_but_not_a_fault_or_half_a_minute(steering):
    def lasts(*stretches):
        effort = Holding(steering)
        effort.follow(decision("left"))
        for seconds, each in stretches:
            for _ in range(round(seconds / effort.step)):
                effort.follow(each)
        return effort.command == "left"

    gated = decision(left=0, artifact=1)
    assert lasts((3, gated), (0.5, decision(left=0.1)), (20, decision()))
    assert not lasts((4.5, gated))
    assert not lasts((31, decision()))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"keys": {"left": "spaec"}}, "Did you mean 'space'"),
        ({"keys": {"left": {"hold": True}}}, "Unknown key ''"),
        ({"keys": {"left": {"key": "a", "hold": "yes"}}}, "keys.hold must be"),
        ({"keys": {"left": 5}}, "keys.key must be"),
        ({"keys": {"lfet": "a"}}, "Did you mean 'left'"),
        ({"osc": {"addresses": {"left": "no slash"}}}, "no OSC address"),
        ({"key": {}}, "Did you mean 'keys'"),
        ({"version": 2}, "version"),
    ],
)
def test_a_wrong_mapping_is_explained(model, table, message):
    with pytest.raises(ValueError, match=message):
        opened(model, table)


def test_a_mapping_comes_back_from_the_page_as_it_went():
    settings = OutputSettings.read({"keys": HOLD_UP | {"right": "+"}, "osc": {}, "udp": {}})
    assert OutputSettings.read(json.loads(json.dumps(settings.table()))) == settings
