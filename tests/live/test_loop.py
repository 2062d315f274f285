"""The live loop and its outputs, over real LSL on this machine."""

import threading

import numpy as np
import pylsl
import pytest

import geobci
from conftest import TASKS
from geobci._live.playback import replay
from support.common import altered, assert_close, run_command, run_process
from support.live import (
    Amplifier,
    Live,
    Receiver,
    command_names,
    stored_recording,
    udp_socket,
    unique,
    wait_until,
)


def shortened(recording, seconds):
    length = round(seconds * recording.sfreq)
    events = [event for event in recording.events if event[0] < length]
    return altered(recording, recording.data[:length].astype(np.float32), events=events)


class Playing(threading.Thread):
    def __init__(self, recording, speed=25):
        self.stream, self._stop_playing = unique("replay"), threading.Event()
        arguments = recording, self.stream, speed, 60
        super().__init__(target=replay, args=arguments, kwargs={"stop": self._stop_playing})

    def __enter__(self):
        self.start()
        return self.stream

    def __exit__(self, *_):
        self._stop_playing.set()
        self.join()


def test_commands_reach_udp_lsl_and_the_callback(model, day2):
    recording, called, name = shortened(day2, 50), [], unique("replay")
    expected = command_names(model, model.decoder().push(recording.data))
    assert set(expected) == set(TASKS)
    game_bytes = [{"left": b"\x15", "right": b"\x17"}[c] for c in expected if c != "rest"]
    with udp_socket() as game:
        udp = {"port": game.getsockname()[1], "player": 2}
        with Live(model, name, udp=udp, on_command=called.append):
            receiver = Receiver("geobci-commands")
            replay(recording, name, 25, 60)
            assert receiver.reach(len(expected)) == [[command] for command in expected]
        assert [game.recv(16) for _ in game_bytes] == game_bytes
        game.setblocking(False)
        with pytest.raises(BlockingIOError):  # nothing is sent for rest
            game.recv(16)
    assert [decision.command for decision in called] == expected


def test_dead_and_stuck_receivers_do_not_stall_decoding(model, day2):
    recording, release, name = shortened(day2, 20), threading.Event(), unique("replay")
    eager, called = model.with_rules([]), []
    expected = eager.decoder().push(recording.data).probabilities

    def stuck(decision):
        called.append(decision)
        release.wait()

    with udp_socket() as closed:
        udp = {"port": closed.getsockname()[1]}
    with (
        pytest.warns(geobci.DataWarning, match="callback was too slow"),
        Live(eager, name, udp=udp, on_command=stuck) as live,
    ):
        never_pulls = Receiver("geobci-probabilities")
        replay(recording, name, 25, 60)  # which lingers for a second, so the commands grow late
        live.reach(len(expected))
        assert len(called) == 1
        assert never_pulls.inlet.samples_available()
        release.set()
    np.testing.assert_array_equal(live.probabilities, expected)
    assert len(called) < len(expected) / 4


def test_channels_are_matched_by_name_and_units_converted(model, day2, tmp_path):
    recording, columns = shortened(day2, 20), [*range(15, -1, -1), 0]
    names = [f"EEG {name.upper()}-REF" for name in recording.channels[::-1]] + ["ACC X"]
    options = {"columns": columns, "channels": names, "unit": "mV", "gain": 2.0**-10, "speed": 20}
    expected = model.decoder().push(recording.data.astype(float) * 1000 / 1024).probabilities
    with Amplifier(recording, tmp_path, **options) as amp, Live(model, amp.name) as live:
        live.reach(len(expected))
    assert_close(live.probabilities[: len(expected)], expected)


def test_a_wrong_unit_is_named(model, day2, tmp_path):
    with Amplifier(day2, tmp_path, gain=1e-6, speed=20) as amp, Live(model, amp.name) as live:
        live.expect("about 1e-06 times those of the calibration")
        assert "--unit" in live.text


def test_supervised_retraining_takes_its_labels_from_the_marker_stream(day1, day2):
    model = geobci.calibrate(day1, TASKS, "mdm", retrain="supervised")
    recording, decoder = shortened(day2, 20), model.decoder()
    for sample, label in recording.events:
        decoder.cue(label, sample)
    expected = decoder.push(recording.data).probabilities
    assert np.abs(model.decoder().push(recording.data).probabilities - expected).max() > 1e-3
    # Slow enough that a marker is not overtaken by the first window of its trial.
    with Playing(recording, speed=6) as name, Live(model, name) as live:
        live.reach(len(expected))
    np.testing.assert_array_equal(live.probabilities, expected)


def test_supervised_retraining_without_markers_is_refused(day1, day2, tmp_path):
    model = geobci.calibrate(day1, TASKS, "mdm", retrain="supervised")
    with Amplifier(day2, tmp_path) as amp, pytest.raises(ValueError, match="no marker stream"):
        geobci.run_live(model, amp.name, duration=5)


def test_rest_at_the_start_becomes_the_baseline(model, day2):
    with Playing(shortened(day2, 40)) as name, Live(model, name, rest=5) as live:
        live.expect("Baseline taken")
        live.decide(10)
    plain = model.decoder().push(shortened(day2, 40).data).probabilities
    assert np.abs(plain - live.probabilities[0]).max(axis=1).min() > 1e-9


def test_replay_restamps_eeg_and_markers_together(day2):
    recording = shortened(day2, 20)
    before = pylsl.local_clock()
    with Playing(recording, speed=20) as name:
        markers, eeg = Receiver(f"{name}-markers").inlet, Receiver(name).inlet
        stamps = []
        wait_until(lambda: stamps.extend(eeg.pull_chunk()[1]) or len(stamps) == len(recording.data))
        labels, moments = markers.pull_chunk()
    assert before < stamps[0] < pylsl.local_clock()
    assert [
        (stamps.index(t), s) for t, (s,) in zip(moments, labels, strict=True)
    ] == recording.events


def test_streams_lists_what_is_in_sight(day2, tmp_path):
    with Amplifier(day2, tmp_path, name="[bold]my amp", source_id="serial-7"):
        (row,) = [row for row in run_command("streams").stdout.splitlines() if "serial-7" in row]
    assert row.split()[:4] == ["[bold]my", "amp", "EEG", "serial-7"]
    assert row.split()[-3:] == ["16", "250", "Hz"]


def test_a_missing_stream_is_reported_and_leaves_no_files(model, tmp_path):
    files = {"record": tmp_path / "a.xdf", "state": tmp_path / "a.geobci-state"}
    with pytest.raises(ValueError, match=r"'absent' within 0.1 s.*--stream"):
        geobci.run_live(model, "absent", wait=0.1, **files)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"duration": 0}, "duration must be a positive"),
        ({"record": "run.edf"}, "end its name with .xdf"),
        ({"unit": "tesla"}, "Unknown unit"),
        ({"udp": {"prot": 1}}, "Did you mean 'port'"),
        ({"udp": {"codes": {"jump": 1}}}, "jump"),
    ],
)
def test_bad_options_are_refused_before_waiting(model, options, message):
    with pytest.raises(ValueError, match=message):
        geobci.run_live(model, "absent", **options)


def test_without_liblsl_offline_work_goes_on(model_file, tmp_path, monkeypatch):
    (tmp_path / "pylsl.py").write_text("raise RuntimeError('LSL binary library was not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "250 Hz" in run_process("info", stored_recording(tmp_path)).stdout
    refusal = run_process("run", model_file, status=2).stderr
    assert "liblsl" in refusal
    assert "PYLSL_LIB" in refusal
