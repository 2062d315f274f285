"""BCI2000, MATLAB, CNT, epochs, packed and renamed files, and why a file is refused."""

import gzip
import sys

import mne
import numpy as np
import pytest
from scipy.io import savemat

from support.common import assert_close
from support.lab_files import (
    write_bci2000,
    write_bnci,
    write_matlab_73,
    write_neuroscan,
    write_signals,
)
from support.recording_files import cut, noise, read, write_brainvision, write_edf

NAMES = ["C3", "Cz", "C4"]
SIGNAL = noise(400, 3, decimals=0)
TRIALS = SIGNAL.reshape(4, 100, 3).transpose(0, 2, 1)


@pytest.mark.parametrize(("gain", "microvolts"), [("0.5", 0.5), ("0.5muV", 0.5), ("2e-3mV", 2)])
def test_bci2000(tmp_path, gain, microvolts):
    samples = np.arange(400)
    states = {
        "Running": (1, np.ones(400)),
        "SourceTime": (16, samples * 4),
        "TargetCode": (9, np.where(samples // 50 == 2, 300, 0)),
        "Feedback": (1, samples // 50 == 3),
    }
    path = write_bci2000(tmp_path / "a.dat", SIGNAL + 7, NAMES, states, gain, offset=7)
    recording, said = read(path)
    assert (recording.sfreq, recording.channels, recording.day) == (256, NAMES, "2008-08-12")
    assert recording.events == [(100, "300")]
    assert_close(recording.data, microvolts * SIGNAL)
    assert "Feedback (is no cue)" in said
    assert read(path, markers="Feedback")[0].events == [(150, "1")]
    assert "cut short" in read(cut(path, 3))[1]


def bnci_run(data, trials, classes, names=("left hand", "right hand")):
    return {"X": data, "trial": trials, "y": classes, "fs": 250, "classes": np.array(names, object)}


def test_bnci_joins_its_runs(tmp_path):
    runs = [bnci_run(SIGNAL[:100], [], []), bnci_run(SIGNAL[100:], [51, 151], [1, 2])]
    recording, said = read(write_bnci(tmp_path / "a.mat", runs, do_compression=True))
    assert (recording.sfreq, recording.gaps) == (250, [100])
    assert recording.events == [(150, "1"), (250, "2")]
    assert_close(recording.data, SIGNAL)
    assert "1 is left hand, 2 is right hand" in said


def test_bnci_knows_the_competitions_eye_channels_and_cue(tmp_path):
    run = bnci_run(noise(400, 25), [51], [4], ["left", "right", "feet", "tongue"])
    recording, said = read(write_bnci(tmp_path / "A01T.mat", [run, run]))
    assert (recording.channels[7], recording.eog) == ("C3", ["EOG1", "EOG2", "EOG3"])
    assert "--interval 2.5-5.5" in said


def test_the_berlin_layout_and_any_other_matlab_file(tmp_path):
    facts, marks = {"fs": 100, "clab": np.array(NAMES, object)}, {"pos": [11, 21], "y": [-1, 1]}
    savemat(tmp_path / "a.mat", {"cnt": (10 * SIGNAL).astype("i2"), "nfo": facts, "mrk": marks})
    recording, _ = read(tmp_path / "a.mat")
    assert (recording.channels, recording.events) == (NAMES, [(10, "-1"), (20, "1")])
    assert_close(recording.data, SIGNAL)
    savemat(tmp_path / "a.mat", {"eeg": SIGNAL})
    with pytest.raises(ValueError, match=r"holds eeg, and no struct .*geobci\.Recording"):
        read(tmp_path / "a.mat")


def test_eeglab_saved_as_matlab_73(tmp_path):
    fields = {"data": SIGNAL.T, "nbchan": 3, "pnts": 400, "trials": 1, "srate": 250, "xmin": 0}
    recording, _ = read(write_matlab_73(tmp_path / "a.set", fields | {"chanlocs": [], "event": []}))
    assert recording.sfreq == 250
    assert_close(recording.data, SIGNAL, 1e-6)


@pytest.mark.parametrize(("tmin", "zero"), [(0, 0), (-0.2, 20), (0.5, 0)])
def test_epoched_fif(tmp_path, tmin, zero):
    events = np.array([[1000 * i, 0, 1 + i % 2] for i in range(4)])
    info, classes = mne.create_info(NAMES, 100.0, "eeg"), {"left": 1, "right": 2}
    epochs = mne.EpochsArray(TRIALS * 1e-6, info, events, tmin, classes, verbose="error")
    epochs.save(tmp_path / "a-epo.fif", verbose="error")
    for source in (epochs, tmp_path / "a-epo.fif"):
        recording, said = read(source)
        assert recording.events == [(100 * i + zero, ["left", "right"][i % 2]) for i in range(4)]
        assert recording.gaps == [100, 200, 300]
        assert_close(recording.data, SIGNAL, 1e-6)
        assert ("moved to their first samples" in said) == (tmin > 0)


def test_epoched_eeglab_keeps_every_event(tmp_path):
    events = [("left", 21.0), ("press", 60.0), ("right", 121.0), ("left", 221.0), ("right", 321.0)]
    content = {
        "data": TRIALS.transpose(1, 2, 0),
        "chanlocs": np.array([(name,) for name in NAMES], [("labels", object)]),
        "event": np.array(events, [("type", object), ("latency", object)]),
    } | {"nbchan": 3, "pnts": 100, "trials": 4, "srate": 100.0, "xmin": -0.2, "xmax": 0.79}
    savemat(tmp_path / "a.set", {"EEG": content}, appendmat=False)
    recording, _ = read(tmp_path / "a.set")
    assert recording.events == [(latency - 1, label) for label, latency in events]
    assert recording.gaps == [100, 200, 300]
    assert_close(recording.data, SIGNAL, 1e-6)


def test_brainvision_files_that_were_renamed_together(tmp_path):
    write_brainvision(tmp_path / "old.vhdr", SIGNAL, NAMES, [(100, "Stimulus", "S  1")])
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_stem("new"))
    recording, said = read(tmp_path / "new.vhdr")
    assert (recording.name, recording.events) == ("new.vhdr", [(100, "Stimulus/S  1")])
    assert_close(recording.data, SIGNAL)
    assert "new.eeg for old.eeg" in said
    (tmp_path / "new.eeg").unlink()
    with pytest.raises(ValueError, match=r"old\.eeg, which is missing"):
        read(tmp_path / "new.vhdr")


def test_a_packed_edf_and_one_with_another_ending(tmp_path):
    content = write_edf(tmp_path / "a.edf", SIGNAL, NAMES).read_bytes()
    halves = gzip.compress(content[:1000]) + gzip.compress(content[1000:])
    for name, saved in {
        "b.edf.gz": gzip.compress(content),
        "c.EDF.GZ": halves,
        "d.rec": content,
    }.items():
        (tmp_path / name).write_bytes(saved)
        recording, said = read(tmp_path / name)
        assert (recording.name, said) == (name, "")
        assert_close(recording.data, SIGNAL)
    assert "cut short" in read(cut(tmp_path / "b.edf.gz", 200))[1]


@pytest.mark.parametrize(
    ("label", "encoding"), [("лево", "cp1251"), ("voilà", "utf-8"), ("右Å", "utf-8")]
)
@pytest.mark.parametrize("kind", [b"EDF+C", b"EDF+D"])
def test_edf_annotations_in_any_code_page(tmp_path, label, encoding, kind):
    texts = [f"+{start}\x14\x14\0" for start in range(4)]
    texts[2] += f"+2\x14{label.encode(encoding).decode('latin-1')}\x14\0"
    path = write_edf(tmp_path / "a.edf", SIGNAL, NAMES, annotations=texts)
    path.write_bytes(path.read_bytes().replace(b"EDF+D", kind))
    recording, said = read(path)
    assert recording.events == [(200, label)]
    assert ("cp1251" in said) == (encoding == "cp1251")


@pytest.mark.parametrize("bits", [16, 32])
def test_neuroscan_never_reaches_ants_library(tmp_path, monkeypatch, bits):
    monkeypatch.delattr(mne.io, "read_raw")  # which tries both readers
    recording, _ = read(write_neuroscan(tmp_path / "a.cnt", SIGNAL, NAMES, bits))
    assert (recording.sfreq, recording.channels) == (250, NAMES)
    assert_close(recording.data, SIGNAL, 1e-6)


def test_a_damaged_ant_file_is_refused(tmp_path):
    (tmp_path / "a.cnt").write_bytes(b"RIFF" + bytes(2000))
    with pytest.raises(ValueError, match=r"a\.cnt"):
        read(tmp_path / "a.cnt")


def test_a_missing_package_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "defusedxml", None)
    (tmp_path / "a.nedf").write_bytes(b"<nedf></nedf>".ljust(10240, b"\0"))
    with pytest.raises(ValueError, match=r"Run: pip install defusedxml$"):
        read(tmp_path / "a.nedf")


def test_the_whole_of_mnes_message_is_given(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError("Cannot read it:\nthe cause is on the second line.")

    monkeypatch.setattr(mne.io, "read_raw", refuse)
    (tmp_path / "a.nxe").write_bytes(b"x")
    with pytest.raises(ValueError, match="Cannot read it: the cause is on the second line"):
        read(tmp_path / "a.nxe")


def test_an_edf_of_annotations_alone_is_not_called_truncated(tmp_path):
    path = write_signals(tmp_path / "a.edf", {"EDF Annotations": ("", np.zeros(14))}, 1)
    with pytest.raises(ValueError, match="holds annotations and no signals"):
        read(path)
