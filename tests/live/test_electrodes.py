"""Electrodes that fail in a live stream."""

import signal

import numpy as np
import pytest

import geobci
from support.faults import spoiled, swapped
from support.live import Amplifier, Geobci, Live, decode_offline, labels_of, wait_until, xdf_streams

#: The streams run faster than their rate, and their faults are meant.
pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


def commands_of(decisions):
    return [decision.command for decision in decisions if decision.command]


def test_commands_keep_coming_while_a_channel_dies_and_is_mended(model, day2, tmp_path):
    file = tmp_path / "run.xdf"
    with Amplifier(day2, tmp_path, speed=10) as amp, Live(model, amp.name, record=file) as live:
        live.decide(10)
        amp.order(flat=day2.channels.index("C3"))
        live.expect("BAD CHANNEL: C3 (flat)")
        live.decide(10)  # which may have been on their way
        dead_from = len(live.decisions)
        wait_until(lambda: len(commands_of(live.decisions[dead_from:])) >= 3)
        amp.order(flat=None)
        live.expect("C3 is good again")
        mended_from = len(live.decisions)
        wait_until(lambda: commands_of(live.decisions[mended_from:]))
    assert "Flat:" not in live.text

    recording = geobci.read_recording(file)
    assert [label for _, label in recording.events] == ["channel-bad C3 (flat)", "channel-good C3"]
    offline = model.decoder().push(recording.data)
    np.testing.assert_array_equal(offline.probabilities, live.probabilities)


def test_run_repairs_and_excludes_when_asked_and_offline_does_the_same(day1, day2, tmp_path):
    model, file = geobci.calibrate(day1, ["left", "right"], "mdm", repair=False), tmp_path / "a.xdf"
    model.save(tmp_path / "model")
    faulty = spoiled(swapped(day2, "FC4", "C5"), "Pz", "NaN", 3)
    kept = [i for i, name in enumerate(day2.channels) if name != "Cz"]
    lacking = geobci.Recording(faulty.data[:, kept], 250, [day2.channels[i] for i in kept])
    options = ["--repair", "--exclude", "Cz", "--record", file]
    with (
        Amplifier(lacking, tmp_path, speed=20, stamps="arrival") as amp,
        Geobci("run", tmp_path / "model", "--stream", amp.name, *options) as run,
    ):
        run.expect("Cz is excluded")
        run.expect("BAD CHANNEL: Pz (NaN)")
        run.expect("CHECK THE CAP: FC4 and C5 seem to be swapped")
        run.finish(signal.SIGINT)

    streams, recording = xdf_streams(file), geobci.read_recording(file)
    marked = ["channel-repair", "channel-bad Cz (excluded)", "channel-bad Pz (NaN)"]
    assert labels_of(streams["geobci-channels"]) == marked
    offline = decode_offline(
        model.decoder(recording.channels, repair=True, exclude=["Cz"]), recording
    )
    np.testing.assert_array_equal(
        offline.probabilities, streams["geobci-probabilities"]["time_series"]
    )
    recording.events.append((4 * 250, "left"))
    assert geobci.evaluate(model, recording).gated == np.mean(offline.artifact >= 0.5) < 0.5
