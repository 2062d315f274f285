"""What is said of our own recordings that were paused, or cut off."""

import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import geobci
from geobci._live import Recorder
from geobci._readers import recording_files


def record(path, pauses=(), closed=True):
    """Three stretches of two seconds, which begin 10 s apart."""
    path.parent.mkdir(exist_ok=True)
    montage = SimpleNamespace(columns=[], labels=[], eog=[])
    channels = [{"label": name, "type": "EEG", "unit": "microvolts"} for name in ("C3", "C4")]
    recorder = Recorder(path, print)
    recorder.begin(
        SimpleNamespace(name="amp", sfreq=250, dtype=float, montage=montage, channels=channels)
    )
    for i, samples in enumerate(np.random.default_rng(0).normal(0, 20, (3, 500, 2))):
        stamps = 1000.1 + 10 * i + np.arange(500) / 250
        recorder.add(SimpleNamespace(samples=samples, stamps=stamps, after_gap=True))
        recorder.mark(stamps[100], "cue")
        for _ in range(3 * (i in pauses)):
            recorder.pause()
    recorder.close()
    if not closed:
        path.write_bytes(path.read_bytes()[:-20])
    return path


@pytest.mark.parametrize(
    ("pauses", "lost"), [((0, 1, 2), []), ((1,), ["8 s of samples in 1 gap"]), ((), ["16 s"])]
)
def test_a_pause_is_a_gap_but_no_loss(tmp_path, pauses, lost):
    file = record(tmp_path / "run.xdf", pauses)
    with warnings.catch_warnings(record=True, action="always") as told:
        recording = geobci.read_recording(file)
    assert list(recording.gaps) == [500, 1000]
    assert [sample for sample, label in recording.events if label == "cue"] == [100, 600, 1100]
    assert all(words in str(each.message) for words, each in zip(lost, told, strict=True))


@pytest.mark.parametrize("names", [("run.xdf", "run.xdf"), ("run.xdf", "other.xdf")])
def test_a_damaged_file_is_named_once_and_with_its_day(tmp_path, monkeypatch, names):
    monkeypatch.setattr(recording_files, "_CACHE_BYTES", 0)
    days = ["monday", "tuesday"]
    files = [
        record(tmp_path / day / name, (0, 1), closed=day == "tuesday")
        for day, name in zip(days, names, strict=True)
    ]
    runs = geobci.read_recordings(files, days=None if names[0] == names[1] else days)
    with warnings.catch_warnings(record=True, action="always") as told:
        assert [runs[0].name for _ in range(3)] == ["run.xdf"] * 3
    assert [str(each.message)[:25] for each in told] == ["monday/run.xdf is damaged"]
