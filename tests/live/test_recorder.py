"""Recording to XDF while decoding."""

import os
import signal
import time
import warnings
from pathlib import Path

import numpy as np
import pylsl
import pytest

import geobci
from support.common import run_command
from support.live import (
    Amplifier,
    Geobci,
    Live,
    Receiver,
    command_names,
    labels_of,
    stored_recording,
    unique,
    wait_until,
    xdf_streams,
)
from support.systems import on_linux


def test_the_file_holds_raw_eeg_markers_probabilities_and_commands(model, day2, tmp_path):
    file, names = tmp_path / "run.xdf", [*day2.channels, "EMG"]
    options = {"columns": [*range(16), 3], "channels": names, "speed": 20}
    cues = pylsl.StreamOutlet(pylsl.StreamInfo(unique("cues"), "Markers", 1, 0, "string", "cues"))
    with Amplifier(day2, tmp_path, **options) as amp, Live(model, amp.name, record=file) as live:
        live.decide(30)
        cues.push_sample(["längs <&>"], live.decisions[20].time)
        live.decide(100)
    streams = xdf_streams(file)
    raw = streams[amp.name]["time_series"]
    np.testing.assert_array_equal(raw, day2.data[: len(raw), options["columns"]].astype(np.float32))
    np.testing.assert_array_equal(
        streams["geobci-probabilities"]["time_series"], live.probabilities
    )
    assert streams["geobci-artifact"]["time_series"][:, 0].tolist() == [
        decision.artifact for decision in live.decisions
    ]

    with pytest.warns(geobci.DataWarning, match="declares 250 Hz"):
        recording = geobci.read_recording(file)
    offline = model.decoder().push(recording.data)
    assert recording.channels == day2.channels
    assert labels_of(streams["geobci-commands"]) == command_names(model, offline) != []
    ((sample, label),) = recording.events
    assert label == "längs <&>"
    assert abs(sample - offline.samples[20]) <= 10  # 2 ms of LSL's clock correction, at this speed


def test_an_existing_file_is_never_overwritten(model_file, tmp_path):
    (file := tmp_path / "run.xdf").write_text("precious")
    assert "never overwritten" in run_command("run", model_file, "--record", file, status=2).stderr
    assert file.read_text() == "precious"


def test_kill_9_loses_at_most_the_last_second(model_file, day2, tmp_path):
    file = tmp_path / "run.xdf"
    with (
        Amplifier(day2, tmp_path) as amp,
        Geobci("run", model_file, "--stream", amp.name, "--record", file) as run,
    ):
        Receiver("geobci-probabilities").reach(8)
        killed = pylsl.local_clock()
        run.kill()
    streams = xdf_streams(file)
    assert killed - streams[amp.name]["time_stamps"][-1] < 1
    assert len(streams["geobci-probabilities"]["time_stamps"]) > 0
    with pytest.warns(geobci.DataWarning, match="cut short"):
        data = geobci.read_recording(file).data
    np.testing.assert_array_equal(data, day2.data[: len(data)].astype(np.float32))


@on_linux
def test_a_full_disk_is_loud_stops_no_decoding_and_loses_nothing(model_file, day2, tmp_path):
    import resource

    file = tmp_path / "run.xdf"
    with (
        Amplifier(day2, tmp_path, speed=10) as amp,
        Geobci("run", model_file, "--stream", amp.name, "--record", file) as run,
    ):
        receiver = Receiver("geobci-probabilities")
        limits = resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (100_000, limits[1]))
        run.expect("NOT RECORDING")
        decided = len(receiver.reach(len(receiver.reach(1)) + 100))
        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, limits)
        run.expect("Nothing was lost")
        run.finish(signal.SIGINT)
    streams = xdf_streams(file)
    raw = streams[amp.name]["time_series"]
    np.testing.assert_array_equal(raw, day2.data[: len(raw)].astype(np.float32))
    assert len(streams["geobci-probabilities"]["time_series"]) >= decided


@on_linux
def test_an_accelerated_hour_loses_no_sample_and_keeps_memory_flat(
    model, model_file, day2, tmp_path
):
    name, file = unique("hour"), tmp_path / "hour.xdf"
    minute = day2.data[: 60 * 250].astype(np.float32)
    window, second = model.decoder().push(minute[:500]).samples[:2]
    info = pylsl.StreamInfo(name, "EEG", 16, 250, "float32", name)
    info.set_channel_labels(day2.channels)
    outlet, resident = pylsl.StreamOutlet(info), []
    with Geobci("run", model_file, "--stream", name, "--record", file) as run:
        receiver = Receiver("geobci-probabilities")
        wait_until(outlet.have_consumers)
        began = pylsl.local_clock()
        for sent in range(0, 60 * len(minute), len(minute)):
            outlet.push_chunk(minute, (began + (sent + np.arange(len(minute))) / 250).tolist())
            receiver.reach((sent + len(minute) - window) // (second - window) + 1)
            pages = Path(f"/proc/{run.process.pid}/statm").read_text().split()[1]
            resident.append(int(pages) * os.sysconf("SC_PAGE_SIZE") / 2**20)
        time.sleep(0.5)  # for the samples after the last window
        run.finish(signal.SIGINT)
    print(f"MB after each ten minutes: {np.round(resident[9::10], 1)}")
    np.testing.assert_array_equal(
        xdf_streams(file, only=1)[name]["time_series"], np.tile(minute, (60, 1))
    )
    assert np.median(resident[-15:]) - np.median(resident[15:30]) < 10  # the hour's EEG is 55 MB


def test_a_version_1_recording_always_loads(tmp_path):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        recording = geobci.read_recording(stored_recording(tmp_path))
    assert [str(n.message) for n in notices] == [
        "stored.xdf lost 1 s of samples in 1 gap. No window spans one."
    ]
    assert (recording.sfreq, recording.data.shape) == (250, (750, 16))
    assert recording.channels[:3] == ["Fp1", "Fp2", "Fz"]
    assert recording.gaps == [500]
    assert recording.events == [(100, "left"), (499, "withdrawn:right"), (600, "right")]
    assert recording.data[123, 4] == pytest.approx(3312.7976)


def test_a_newer_recording_is_refused(tmp_path):
    file = stored_recording(tmp_path)
    file.write_bytes(file.read_bytes().replace(b"<version>1</version>", b"<version>3</version>"))
    with pytest.raises(ValueError, match=r"format version 3, from a newer geobci.*Upgrade"):
        geobci.read_recording(file)
