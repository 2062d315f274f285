"""How a run and a save end when the disk or the terminal fails, and what a run says meanwhile."""

import os
import signal
import subprocess

import numpy as np

from support.common import COMMAND, altered, run_process
from support.faults import with_loose_reference
from support.live import Amplifier, Geobci, Live, wait_until
from support.systems import on_linux


def small_files():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))


@on_linux
def test_an_incomplete_recording_is_a_failure(model_file, day2, tmp_path):
    with (
        Amplifier(day2, tmp_path, speed=8) as amp,
        Geobci(
            *("run", model_file, "--stream", amp.name, "--record", tmp_path / "a.xdf"),
            preexec_fn=small_files,
        ) as run,
    ):
        run.expect("NOT RECORDING")
        run.finish(signal.SIGINT, status=2)
    assert "a.xdf lacks its end" in run.text


@on_linux
def test_a_failed_save_names_its_file(model_file, tmp_path):
    (file := tmp_path / "pilot.bin").write_text("the earlier one")
    said = run_process("export", model_file, "-o", file, status=2, preexec_fn=small_files).stderr
    assert f"{file}: File too large" in said
    assert [each.read_text() for each in tmp_path.iterdir()] == ["the earlier one"]


@on_linux
def test_a_save_removes_what_killed_ones_left(model, tmp_path):
    from geobci._support import replacing

    killed, old, recent, foreign = names = [
        *(f".{name}.0123abcd.part" for name in ("m.geobci", "old.geobci", "recent.geobci")),
        "film.part",
    ]
    for name in names:
        (tmp_path / name).touch()
    for name in (old, foreign):
        os.utime(tmp_path / name, (0, 0))
    with replacing(tmp_path / "m.geobci"):  # one that is still going on
        model.save(tmp_path / "m.geobci")
        assert not (tmp_path / killed).exists()
    assert {each.name for each in tmp_path.iterdir()} == {"m.geobci", recent, foreign}


@on_linux
def test_closing_the_terminal_saves_the_state(model, model_file, day2, tmp_path):
    import fcntl
    import termios

    (ours, its), state, file = os.openpty(), tmp_path / "state", tmp_path / "a.xdf"
    with Amplifier(day2, tmp_path, speed=8) as amp:
        run = subprocess.Popen(
            [*COMMAND, "run", model_file, "--stream", amp.name, "--state", state, "--record", file],
            **dict.fromkeys(("stdin", "stdout", "stderr"), its),
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY),
        )
        os.close(its)
        wait_until(lambda: os.read(ours, 65536) and file.exists() and file.stat().st_size > 50_000)
        os.close(ours)
        assert run.wait(60) == 0
    (decoder := model.decoder()).load_state(state)
    assert decoder.samples > 0


def test_lost_packets_and_a_loose_reference_are_named_live(model, day2, tmp_path):
    counter = (np.arange(len(day2.data)) + 4 * (np.arange(len(day2.data)) >= 3000)) % 256
    data = np.c_[with_loose_reference(day2, 20).data, counter]
    eeg = altered(day2, data, channels=[*day2.channels, "Counter"])
    with Amplifier(eeg, tmp_path, speed=10) as amp, Live(model, amp.name) as live:
        live.expect("counter has skipped 4 samples")
        live.expect("Check the reference")
    assert live.text.count("LOST PACKETS") == 1
