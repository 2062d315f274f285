"""The formats that MNE reads, and the public sample of every format."""

import json
from collections import Counter

import mne
import numpy as np
import pytest

import geobci
from support.common import assert_close, run_command
from support.recording_files import (
    cut,
    noise,
    read,
    write_brainvision,
    write_edf,
    write_eeglab,
    write_gdf,
)

NAMES = ["C3", "Cz", "C4"]
SIGNAL = noise(400, 3, decimals=0)
# By file: the rate, the shape, and some events with their counts.
SAMPLES = {
    "labrecorder_lost_samples.xdf": (125, (None, 16), {"1": 10, "2": 10, "3": 10}),
    "minimal.xdf": (10, (9, 3), {"Hello": 2}),
    "empty_streams.xdf": (1, (10, 0), {}),
    "openvibe_ssvep.gdf": (256, (57_024, 8), {"33024": 8, "33025": 8, "33026": 8, "33027": 8}),
    "openvibe_graz.csv": (250, (34_024, 3), {"769": 7, "770": 3, "768": 10, "786": 10}),
    "openbci_gui_v6.txt": (250, (22_490, 8), {}),
    "brainflow_cyton.csv": (250, (1792, 8), {}),
    "test_bdf_stim_channel.bdf": (500, (5000, 3), {"1": 7, "2": 1, "4": 1}),
    **{f"test_NO.{end}": (5000, (2238, 63), {}) for end in ("vhdr", "vmrk", "eeg")},
    **{f"test_raw.{end}": (128, (30_504, 32), {"square": 80, "rt": 74}) for end in ("set", "fdt")},
}


def raw_array(data=SIGNAL * 1e-6, names=NAMES, kinds="eeg", **options):
    info = mne.create_info(names, 100.0, kinds)
    return mne.io.RawArray(data.T.copy(), info, verbose="error", **options)


def test_every_public_sample_opens(data):
    assert {path.name for path in (data / "formats").iterdir()} == set(SAMPLES)
    for name, (sfreq, (n_samples, n_channels), events) in SAMPLES.items():
        recording, said = read(data / "formats" / name)
        assert recording.sfreq == sfreq, name
        assert recording.data.shape == (n_samples or len(recording.data), n_channels), name
        assert events.items() <= Counter(label for _, label in recording.events).items(), name
        assert "cut short" not in said, name
        assert not recording.gaps or name.endswith(".xdf"), name


@pytest.mark.parametrize(
    ("name", "columns", "top", "separator"),
    [
        ("openvibe_graz.csv", range(2, 5), 1, ","),
        ("openbci_gui_v6.txt", range(1, 9), 5, ","),
        ("brainflow_cyton.csv", range(1, 9), 0, "\t"),
    ],
)
def test_public_text_samples_keep_their_values(data, name, columns, top, separator):
    path = data / "formats" / name
    recording, said = read(path)
    expected = np.loadtxt(path, delimiter=separator, skiprows=top, usecols=columns)
    np.testing.assert_array_equal(recording.data, expected)
    assert not said


def test_public_bdf_agrees_with_mne(data):
    path = data / "formats" / "test_bdf_stim_channel.bdf"
    raw = mne.io.read_raw(path, verbose="error")
    expected = mne.find_events(raw, shortest_event=1, verbose="error")
    recording, _ = read(path)
    assert recording.events == [(sample, str(code)) for sample, _, code in expected]
    assert_close(recording.data, raw.get_data("eeg", units="uV").T)


def test_public_files_with_wrong_units_are_noticed(data):
    path = data / "formats" / "openvibe_ssvep.gdf"
    as_labelled, said = read(path)
    assert "1,000 times too small" in said
    corrected, said = read(path, unit="mV")
    assert_close(corrected.data, 1000 * as_labelled.data)
    assert said == "1 of the events of openvibe_ssvep.gdf lie outside its samples."  # as MNE says
    recording, said = read(min((data / "mi_openbci").glob("*.edf")))
    assert "taken as microvolts" in said
    assert 1 < recording.data.std() < 100


def test_info_shows_a_public_sample(data):
    shown = run_command("info", data / "formats" / "openvibe_graz.csv").stdout
    for fact in ("250 Hz", "34024 samples", "3: 10, 14, 15", "769 (7x)", "769 left"):
        assert fact in shown


def test_raw_keeps_eeg_and_eog_with_events_counted_from_its_first_sample():
    trigger = np.zeros(400)
    trigger[120:130] = 5
    raw = raw_array(
        np.column_stack([SIGNAL * 1e-6, SIGNAL * 1e-6, trigger]),
        [*NAMES, "eye", "heart", "Pz", "STI 014"],
        ["eeg"] * 3 + ["eog", "ecg", "eeg", "stim"],
        first_samp=1000,
    )
    raw.info["bads"] = ["Pz"]
    raw.set_annotations(mne.Annotations([0.5], [0], ["left"]))
    recording, said = read(raw)
    assert (recording.channels, recording.eog) == ([*NAMES, "eye"], ["eye"])
    assert recording.events == [(50, "left"), (120, "5")]
    assert_close(recording.data[:, :3], SIGNAL)
    assert "Pz as bad" in said


def test_joined_raws_have_a_gap_also_when_saved(tmp_path):
    raw = mne.concatenate_raws([raw_array(), raw_array()], verbose="error")
    raw.save(tmp_path / "joined_raw.fif", verbose="error")
    for source in (raw, tmp_path / "joined_raw.fif"):
        recording, said = read(source)
        assert (recording.gaps, recording.events) == ([400], [])
        assert "1 gap" in said


def test_samples_that_fill_a_break_are_removed():
    raw = raw_array()
    raw.set_annotations(mne.Annotations([1, 3], [0.5, 0], ["BAD_ACQ_SKIP", "left"]))
    recording, said = read(raw)
    assert_close(recording.data, np.delete(SIGNAL, range(100, 150), axis=0))
    assert (recording.gaps, recording.events) == ([100], [(250, "left")])
    assert "lost 50 samples" in said


def test_discontinuous_edf_keeps_markers_on_their_samples(tmp_path):
    texts = [f"+{start}\x14\x14\0" for start in (0, 1, 10, 11)]
    texts[1] += "+1.25\x14left\x14\0+5\x14unseen\x14\0"
    texts[3] += "+11.5\x151\x14right\x14\0"
    recording, said = read(write_edf(tmp_path / "a.edf", SIGNAL, NAMES, annotations=texts))
    assert (recording.gaps, recording.events) == ([200], [(125, "left"), (350, "right")])
    assert "lost 800 samples" in said
    assert "1 of the markers" in said


def test_edf_annotations_in_latin_1(tmp_path):
    texts = [f"+{start}\x14\x14\0" for start in range(4)]
    texts[2] += "+2\x14Füße\x14\0"
    path = write_edf(tmp_path / "a.edf", SIGNAL, NAMES, annotations=texts)
    path.write_bytes(path.read_bytes().replace(b"EDF+D", b"EDF+C"))
    assert read(path)[0].events == [(200, "Füße")]


def test_edf_counter_and_marker_channels_are_read_but_not_as_eeg(tmp_path):
    counter = np.delete(np.arange(403) % 128, [70, 71, 72])
    marker = np.where(np.arange(400) == 90, 7, 0)
    columns = np.column_stack([counter, SIGNAL, SIGNAL[:, 0], marker])
    recording, said = read(
        write_edf(tmp_path / "a.edf", columns, ["COUNTER", *NAMES, "GYROX", "MARKER"])
    )
    assert (recording.channels, recording.gaps, recording.events) == (NAMES, [70], [(90, "7")])
    assert "lost 3 samples" in said


def test_biosemi_status_gives_triggers_and_pauses(tmp_path):
    status = np.full(400, 0x10FF00)  # the upper inputs are not wired
    status[50:55] += 3
    status[:10] += 1 << 16
    status[200:210] += 1 << 16
    path = write_edf(tmp_path / "a.bdf", np.column_stack([SIGNAL, status]), [*NAMES, "Status"])
    recording, _ = read(path)
    assert (recording.channels, recording.gaps, recording.events) == (NAMES, [200], [(50, "3")])


def test_marks_of_a_break_become_gaps(tmp_path):
    markers = [(101, "New Segment", ""), (150, "Stimulus", "7")]
    for path in (
        write_brainvision(tmp_path / "a.vhdr", SIGNAL, NAMES, markers),
        write_eeglab(tmp_path / "a.set", SIGNAL, NAMES, [("boundary", 101.5), ("7", 151.0)]),
        write_gdf(tmp_path / "a.gdf", SIGNAL, NAMES, [(0, 32766), (101, 32766), (150, 7)]),
    ):
        recording, _ = read(path)
        assert_close(recording.data, SIGNAL)
        assert recording.gaps == [101], path.name
        assert [(sample, label[-1]) for sample, label in recording.events] == [(150, "7")]


@pytest.mark.parametrize("kind", ["edf", "bdf", "gdf", "vhdr", "set", "fif"])
def test_a_truncated_file_gives_what_it_holds(tmp_path, kind):
    path = samples = tmp_path / f"cut_raw.{kind}"
    if kind in ("edf", "bdf"):
        write_edf(path, SIGNAL, NAMES)
    elif kind == "gdf":
        write_gdf(path, SIGNAL, NAMES, [(10, 769)])
    elif kind == "vhdr":
        samples = write_brainvision(path, SIGNAL, NAMES, []).with_suffix(".eeg")
    elif kind == "set":
        samples = write_eeglab(path, SIGNAL, NAMES, [("a", 1.0), ("b", 399.0)]).with_suffix(".fdt")
    else:
        raw_array().save(path, buffer_size_sec=1, verbose="error")
    assert not read(path)[1]
    cut(samples, 301)
    recording, said = read(path)
    assert "cut short" in said
    assert 300 <= len(recording.data) < 400
    assert_close(recording.data, SIGNAL[: len(recording.data)], 1e-6)


def test_gdf_cut_in_its_events_says_that_they_are_lost(tmp_path):
    recording, said = read(cut(write_gdf(tmp_path / "a.gdf", SIGNAL, NAMES, [(10, 769)]), 1))
    assert (len(recording.data), recording.events) == (400, [])
    assert "events at the end: they are lost" in said


def test_a_missing_marker_file_is_reported(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr", SIGNAL, NAMES, [(5, "Stimulus", "S  1")])
    path.with_suffix(".vmrk").unlink()
    assert "marker file" in read(path)[1]


@pytest.mark.parametrize("name", ["a.edf", "a.gdf", "a.vhdr", "a.set", "a.fif", "a.xdf", "a.docx"])
@pytest.mark.parametrize("content", [b"", b"not a recording " * 40])
def test_what_is_no_recording_is_refused_by_name(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=name):
        read(tmp_path / name)


def test_unit_replaces_the_one_in_the_header(tmp_path):
    for path in (
        write_edf(tmp_path / "a.edf", SIGNAL, NAMES, unit="mV"),
        write_brainvision(tmp_path / "a.vhdr", SIGNAL, NAMES, [], unit="mV"),
    ):
        recording, said = read(path)
        assert_close(recording.data, 1000 * SIGNAL)
        assert "1,000 times too large" in said
        recording, said = read(path, unit="uV")
        assert_close(recording.data, SIGNAL)
        assert not said


def test_microvolts_that_mne_takes_for_volts(tmp_path):
    for source in (raw_array(SIGNAL), write_edf(tmp_path / "a.edf", SIGNAL, NAMES, unit="")):
        recording, said = read(source)
        assert_close(recording.data, SIGNAL)
        assert "taken as microvolts" in said


def test_channels_chooses_by_name_or_names_in_order():
    chosen, _ = read(raw_array(), channels=["c4", "C3"])
    assert chosen.channels == ["C4", "C3"]
    assert_close(chosen.data, SIGNAL[:, [2, 0]])
    named, _ = read(raw_array(), channels=["F3", "-", "EOG"])
    assert (named.channels, named.eog) == (["F3", "EOG"], ["EOG"])
    assert_close(named.data, SIGNAL[:, [0, 2]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"channels": ["C3", "Pz"]}, "has 3 channels .* but 2 are named"),
        ({"channels": ["A", "A", "B"]}, "A 2 times"),
        ({"channels": []}, "empty name"),
        ({"channels": ["-"] * 3}, "no EEG"),
        ({"sfreq": 0}, "positive rate"),
        ({"sfreq": float("nan")}, "positive rate"),
        ({"unit": "volts-ish"}, "Unknown unit"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        geobci.read_recording(raw_array(), **options)


def test_sfreq_that_contradicts_the_file_is_used_and_reported():
    recording, said = read(raw_array(), sfreq=125)
    assert recording.sfreq == 125
    assert "says 100 Hz" in said


def test_an_unlabelled_xdf_is_named_but_for_its_flat_channels(data):
    names = "C3,C4,Cz,FC1,FC2,FC5,FC6,CP1,CP2,CP5,CP6"
    path = data / "formats" / "labrecorder_lost_samples.xdf"
    facts = json.loads(run_command("info", path, "--channels", names, "--json").stdout)
    assert facts["channels"] == [*names.split(","), "ch12", "ch13", "ch14", "ch15", "ch16"]
    assert facts["gaps"] == read(path)[0].gaps
