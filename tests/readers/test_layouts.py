"""Layouts that were once read wrongly in silence, or refused. Each file is made here."""

import struct

import mne
import numpy as np
import pytest
from antio.libeep import pyeep
from scipy.io import savemat

import geobci
from support.common import assert_close, run_command, save_fif
from support.lab_files import write_neuroscan, write_signals, write_xdf, xdf_stream
from support.recording_files import noise, read, write_gdf, write_rows

EEG, NAMES = noise(600, 3), ["C3", "Cz", "C4"]
CUES = [(100, "left"), (450, "right")]


def table(path, **columns):
    columns = {"time": np.arange(600) / 100} | dict(zip(NAMES, EEG.T, strict=True)) | columns
    return read(write_rows(path / "a.csv", [columns, *zip(*columns.values(), strict=True)]))


def test_numbered_trials_of_one_class_do_not_merge(tmp_path):
    classes = [0, 0, 1, 1, 1, 0]
    recording, _ = table(tmp_path, y=np.repeat(classes, 100), trial_id=np.arange(600) // 100)
    assert recording.events == [(100 * i, str(k)) for i, k in enumerate(classes)]


def test_spaces_around_a_cell_neither_part_nor_merge_trials(tmp_path):
    label, trial = ["left"] * 600, list(np.arange(600) // 300)
    label[0], trial[50] = " left ", " 0"
    assert table(tmp_path, label=label, trial=trial)[0].events == [(0, "left"), (300, "left")]


def test_class_zero_is_kept_where_other_cells_are_empty(tmp_path):
    recording, _ = table(tmp_path, label=[{50: 0, 200: 1}.get(i, "") for i in range(600)])
    assert recording.events == [(50, "0"), (200, "1")]


@pytest.mark.parametrize("name", ["gx_dps", "ThetaPower", "smr_power", "M1-M2", "Packet No"])
def test_other_signals_are_not_decoded(tmp_path, name):
    values = np.arange(600) % 256 if "Packet" in name else noise(600, 1)[::-1, 0]
    assert table(tmp_path, **{name: values})[0].channels == NAMES


def test_a_counter_in_an_edf_is_found_by_its_values(tmp_path):
    signals = {name: ("uV", EEG[:, i].round()) for i, name in enumerate(NAMES)}
    file = write_signals(tmp_path / "a.edf", signals | {"X1": ("uV", np.arange(600) % 128)}, 6)
    assert read(file)[0].channels == NAMES


def test_stamps_spread_over_lost_packets_give_the_boards_rate(tmp_path):
    counts = np.flatnonzero(np.arange(2000) % 100 < 92)
    times = np.linspace(0, counts[-1] / 250, len(counts))
    rows = zip(times, counts % 256, *noise(len(counts), 2).T, strict=True)
    recording, _ = read(write_rows(tmp_path / "a.csv", rows, "time,counter,C3,C4\n"))
    assert (recording.sfreq, len(recording.gaps)) == (250, 19)


def test_markers_may_begin_late(tmp_path):
    rows = [[*row, *["left"] * (i in (3200, 3400))] for i, row in enumerate(noise(3500, 2))]
    recording, _ = read(write_rows(tmp_path / "a.csv", rows), sfreq=250)
    assert recording.events == [(3200, "left"), (3400, "left")]


def test_mnes_table_of_epochs_gives_what_its_epochs_give(tmp_path):
    events = np.array([[100 * i + 30, 0, code] for i, code in enumerate([1, 1, 2, 2])])
    data, info = 1e-6 * EEG[:400].reshape(4, 100, 3).mT, mne.create_info(NAMES, 100, "eeg")
    epochs = mne.EpochsArray(data, info, events, -0.3, {"left": 1, "right": 2}, verbose="error")
    epochs.to_data_frame().to_csv(tmp_path / "a.csv")
    found, expected = read(tmp_path / "a.csv")[0], read(epochs)[0]
    assert (found.events, found.gaps) == (expected.events, [100, 200, 300])
    assert_close(found.data, expected.data, 1e-6)


def markers_at(stamps, *samples):
    words = [[word] for word in ("left", "right")]
    return xdf_stream("cues", "Markers", 0, words, stamps[list(samples)])


def test_markers_stay_on_their_samples_through_frequent_dropouts(tmp_path):
    stamps = 100 + np.arange(3000) / 100 + np.arange(3000) // 500 * 2.5
    eeg = xdf_stream("amp", "EEG", 100, noise(3000, 3), stamps, NAMES)
    recording, _ = read(write_xdf(tmp_path / "a.xdf", eeg, markers_at(stamps, 720, 2490)))
    assert recording.events == [(720, "left"), (2490, "right")]


def test_a_restarted_stream_is_joined(tmp_path):
    stamps = 100 + np.arange(600) / 100 + 5 * (np.arange(600) >= 300)
    parts = [
        xdf_stream("amp", "EEG", 100, EEG[part], stamps[part], NAMES)
        for part in (slice(300, None), slice(300))
    ]
    recording, _ = read(write_xdf(tmp_path / "a.xdf", *parts, markers_at(stamps, 100, 450)))
    assert (recording.events, recording.gaps) == (CUES, [300])
    assert_close(recording.data, EEG)


def test_a_counter_in_an_xdf_shows_what_its_stamps_hide(tmp_path):
    counter = (np.arange(600) + 3 * (np.arange(600) >= 400)) % 256
    eeg = xdf_stream("amp", "EEG", 100, np.c_[EEG, counter], None, [*NAMES, "Counter"])
    recording, said = read(write_xdf(tmp_path / "a.xdf", eeg))
    assert recording.gaps == [400] and "lost 3 samples" in said


def test_gdf_events_count_at_their_own_rate_and_take_true_labels(tmp_path):
    file = write_gdf(tmp_path / "A01E.gdf", EEG, ["", "", ""], [(400, 783), (1800, 783)])
    content = bytearray(file.read_bytes())
    content[-19:-16] = (400).to_bytes(3, "little")
    file.write_bytes(content)
    recording, said = read(file)
    assert recording.events == [(100, "783"), (450, "783")] and "A01E.mat" in said
    assert recording.channels == ["ch1", "ch2", "ch3"] and "--channels" in said
    savemat(tmp_path / "A01E.mat", {"classlabel": [[2], [1]]})
    assert read(file)[0].events == [(100, "770"), (450, "769")]
    with pytest.raises(ValueError, match="classlabel, the true labels of a GDF"):
        read(tmp_path / "A01E.mat")


def test_gdfs_third_header_is_passed_over_and_its_codes_are_explained(tmp_path):
    file = write_gdf(tmp_path / "a.gdf", EEG, NAMES, [(100, 773), (450, 769 + 32768)])
    content = bytearray(file.read_bytes())
    content[1024:1024] = bytes(256)
    struct.pack_into("<q", content, 184, 1280)
    file.write_bytes(content)
    assert_close(read(file)[0].data, EEG)
    assert "end of" in run_command("info", file).stdout


def cells(*values):
    array = np.empty(len(values), object)
    array[:] = values
    return array


MATLAB = {
    "OpenViBE": {
        "samples": EEG,
        "samplingFreq": 100,
        "channelNames": cells(*NAMES),
        "stims": [[1, 1, 0], [4.5, 2, 0]],
    },
    "BBCI": {
        "cnt": {"x": EEG, "fs": 100, "clab": cells(*NAMES)},
        "mrk": {"time": [1010, 4510], "y": np.eye(2)},
    },
    "FieldTrip": {
        "data": {
            "trial": cells(EEG[:350].T, EEG[350:].T),
            "time": cells(np.arange(-100, 250) / 100, np.arange(-100, 150) / 100),
            "label": cells(*NAMES),
            "trialinfo": [[1], [2]],
        }
    },
}


@pytest.mark.parametrize("layout", MATLAB)
def test_matlab_layouts(tmp_path, layout):
    savemat(tmp_path / "a.mat", MATLAB[layout])
    recording, _ = read(tmp_path / "a.mat")
    assert (recording.sfreq, recording.channels) == (100, NAMES)
    assert recording.events == [(100, "1"), (450, "2")]
    assert_close(recording.data, EEG)


def test_an_array_may_lie_either_way_and_needs_its_rate(tmp_path):
    for array in (EEG, EEG.T, EEG.reshape(2, 300, 3).swapaxes(1, 2)):
        np.save(tmp_path / "a.npy", array)
        assert_close(read(tmp_path / "a.npy", sfreq=100)[0].data, EEG)
    with pytest.raises(ValueError, match="--sfreq"):
        read(tmp_path / "a.npy")


def element(kind, *content):
    """EBML, with every number in ten bytes."""
    body = b"".join(c.to_bytes(8, "big") if isinstance(c, int) else c for c in content)
    return b"".join((1 << 70 | n).to_bytes(10, "big") for n in (kind, len(body))) + body


def nested(kinds, *content):
    return element(kinds[0], nested(kinds[1:], *content) if kinds[1:] else b"".join(content))


def test_openvibes_own_file(tmp_path):
    def buffer(stream, second, *content):
        parts = element(0x30A56D8AB9C12238, stream), element(0x093E6A0AC5A9467B, second << 32)
        return element(0x2E60AD1887A29BDF, *parts, element(0x8D4B0BE87051265C, *content))

    labels = [element(0x00153E40190227E0, name.encode()) for name in NAMES]
    axis = nested([0x0072F5607ED2CBED, 0xE3C03A7D5141], element(0x001302F736D8438A, 3), *labels)
    rate = element(0x007855DE3748D375, element(0x00141C430C37006B, 100))
    content, body = buffer(0, 0, element(0x002B395F108ADFAE, rate, axis)), 0x00CF210102375310
    for second, block in enumerate(np.split(EEG, 6)):
        way = body, 0x0012066308FBC165, 0x00B18C10427D098C
        content += buffer(0, second, nested(way, block.T.tobytes()))
    cue = element(0x006FA5DB4BAC31E9, 769), element(0x00B866D814DA5374, 9 << 31)
    content += buffer(1, 4, nested([body, 0x006DEABE7FC05A20, 0x0016EAC629FBCAA1], *cue))
    (tmp_path / "a.ov").write_bytes(content)
    recording, _ = read(tmp_path / "a.ov")
    assert (recording.channels, recording.events) == (NAMES, [(450, "769")])
    assert_close(recording.data, EEG)


def test_neuroscans_floats_are_not_read_as_whole_numbers(tmp_path):
    file = write_neuroscan(tmp_path / "a.cnt", EEG.astype("<f4").view("<i4"), NAMES, 32)
    recording, said = read(file)
    assert_close(recording.data, EEG, 1e-6)
    assert "holds floats" in said


def test_an_ant_file_with_no_info_block_cannot_crash_us(tmp_path):
    channels = pyeep.create_channel_info()
    for name in NAMES:
        pyeep.add_channel(channels, name, "ref", "uV")
    handle = pyeep.write_cnt(str(file := tmp_path / "a.cnt"), 100, channels, 0)
    pyeep.add_samples(handle, EEG.ravel().tolist(), 3)
    pyeep.close(handle)
    with pytest.raises(ValueError, match="library crash"):
        read(file)


def test_an_ant_files_segments_are_parted_by_gaps(tmp_path, monkeypatch):
    """antio writes no info block, so MNE's reader is stood in for."""
    raw = mne.io.RawArray(1e-6 * EEG.T, mne.create_info(NAMES, 100, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([1, 2], 0, ["left", "__"]))
    monkeypatch.setattr(mne.io, "read_raw_ant", lambda *_, **__: raw)
    monkeypatch.setattr("geobci._readers.cnt._require_no_crash", lambda _: None)
    (tmp_path / "a.cnt").write_bytes(b"RIFF" + bytes(1000))
    (tmp_path / "a.seg").write_text("NumberSegments=\t2\n44000.5\t0.25\t150\n")
    recording, _ = read(tmp_path / "a.cnt")
    assert (recording.events, recording.gaps) == ([(100, "left")], [200, 450])


def test_an_option_that_is_given_twice_adds_up_and_labels_may_hold_commas(day1, tmp_path):
    labels = {"left": "think, left", "right": "think, right", "rest": "3"}
    events = [(sample, labels[task]) for sample, task in day1.events]
    save_fif(
        geobci.Recording(day1.data, 250, day1.channels, events), file := tmp_path / "a_raw.fif"
    )
    given = "--events", "think, left=left,think, right=right", "--events", "3=rest"
    run_command("calibrate", file, *given, "--pipeline", "mdm", "-o", tmp_path / "m.geobci")
    assert geobci.load_model(tmp_path / "m.geobci").classes == ["left", "right", "rest"]
