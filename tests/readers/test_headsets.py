"""Text as headsets' own programs write it, in any code page."""

import gzip
import os

import numpy as np
import pytest

from geobci import DataWarning
from geobci.analysis import read_table
from support.common import assert_close, run_process
from support.recording_files import noise, read, write_rows

UNIX = 1_704_196_800
EEG = noise(256, 8)
INSIGHT = ["AF3", "T7", "Pz", "T8", "AF4"]
CUES = {40: 7, 170: 8}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.csv"


def test_emotivpro(path):
    names = ["Timestamp", "OriginalTimestamp", "EEG.Counter", "EEG.Interpolated"]
    names += [*(f"EEG.{name}" for name in INSIGHT), "EEG.RawCq", "EEG.Battery", "MarkerIndex"]
    names += ["MarkerType", "MarkerValueInt", "EEG.MarkerHardware", "CQ.AF3", "POW.AF3.Theta"]
    top = f"title:a, headset type:INSIGHT, sampling rate:eeg_128;pow_8\n{','.join(names)}\n"
    rows = [
        [*[UNIX + i / 128] * 2, i % 128, 0, *EEG[i, :5] + 4200, 440 + i % 9, 4]
        + ([i, 1, CUES[i]] if i in CUES else [""] * 3)
        + [0, 4, "" if i % 16 else 1.9]
        for i in range(256)
    ]
    recording, said = read(write_rows(path, rows, top))
    assert (recording.sfreq, recording.channels) == (128, names[4:9])
    assert recording.events == [(40, "7"), (170, "8")]
    assert_close(recording.data, EEG[:, :5] + 4200)
    assert "EEG.RawCq" in said and "unit" not in said
    assert read(path, channels=["T8", "T7"])[0].channels == ["EEG.T8", "EEG.T7"]


def test_emotivs_testbench(path):
    labels = f"COUNTER INTERPOLATED {' '.join(INSIGHT)} RAW_CQ MARKER TIME_STAMP_s TIME_STAMP_ms"
    top = f"title:a, recorded:02.01.24 12.00.00, sampling:128, labels:{labels}, units:emotiv\n"
    rows = [
        [i % 128, 0, *EEG[i, :5], 463, CUES.get(i, 0), i // 128, i % 128 * 1000 // 128]
        for i in range(256)
    ]
    recording, _ = read(write_rows(path, rows, top, ", "))
    assert (recording.sfreq, recording.channels, recording.gaps) == (128, INSIGHT, [])
    assert recording.events == [(40, "7"), (170, "8")]
    assert_close(recording.data, EEG[:, :5])


def mind_monitor(path, sfreq, first_event):
    raw = ["RAW_TP9", "RAW_AF7", "RAW_AF8", "RAW_TP10"]
    names = ["TimeStamp", "Delta_TP9", *raw, "AUX_RIGHT", "HeadBandOn", "HSI_TP9", "Elements"]
    rows = []
    for i in range(256):
        time = f"2024-01-02 12:{i // sfreq // 60:02}:{i / sfreq % 60:06.3f}"
        if event := {first_event: "/muse/elements/blink", 128: "/Marker/1"}.get(i):
            rows.append([time, *[""] * 8, event])
        rows.append([time, EEG[i, 7] / 50, *EEG[i, :4] + 800, 800.5, 1, 1])
    return write_rows(path, rows, ",".join(names) + "\n"), raw


@pytest.mark.parametrize(("sfreq", "first_event"), [(256, 60), (256, 0), (220, 60)])
def test_mind_monitor(path, sfreq, first_event):
    _, names = mind_monitor(path, sfreq, first_event)
    recording, _ = read(path)
    assert (recording.sfreq, recording.channels, recording.day) == (sfreq, names, "2024-01-02")
    assert recording.events == [(first_event, "/muse/elements/blink"), (128, "/Marker/1")]
    assert_close(recording.data, EEG[:, :4] + 800)


def test_mind_monitors_one_row_a_second_is_no_eeg(path):
    with pytest.raises(ValueError, match="recording interval to Constant"):
        read(mind_monitor(path, 1, 60)[0])


@pytest.mark.parametrize(
    "sensors",
    [
        "Accelerometer X,Accelerometer Y,Accelerometer Z,Gyroscope X,Gyroscope Y,Gyroscope Z,"
        "Battery Level,Counter,Validation Indicator",
        "ACC X,ACC Y,ACC Z,GYR X,GYR Y,GYR Z,BAT,CNT,VALID",
        None,
    ],
)
def test_unicorn_recorder(path, sensors):
    names = [f"EEG {i}" for i in range(1, 9)]
    rows = [[*EEG[i], *EEG[i, :6] / 9, 93.3, 1000 + i, 1] for i in range(256) if i != 99]
    recording, _ = read(write_rows(path, rows, f"{','.join(names)},{sensors}\n" if sensors else ""))
    assert (recording.sfreq, recording.gaps) == (250, [99])
    assert_close(recording.data, np.delete(EEG, 99, axis=0))


def test_neurosity_with_strong_mains_is_in_microvolts(path):
    data = (EEG + 6000 * np.sin(2 * np.pi * 60 / 250 * np.arange(256))[:, None]).round(2)
    rows = [[i % 25, *data[i], "", 1000 * UNIX + 4 * i] for i in range(256)]
    recording, said = read(write_rows(path, rows, separator=", "))
    assert (recording.sfreq, recording.events, said) == (250, [], "")
    assert_close(recording.data, data)


@pytest.mark.parametrize("sensors", [[], [0, 0, 9800]])
def test_neuroelectrics(tmp_path, sensors):
    nanovolts = (1000 * EEG).round().astype(int)
    rows = [[*nanovolts[i], *sensors, int(i == 100), 1000 * UNIX + 2 * i] for i in range(256)]
    path = write_rows(tmp_path / "run.easy", rows, separator="\t")
    recording, said = read(path)
    assert (recording.sfreq, recording.events, said) == (500, [(100, "1")], "")
    assert_close(recording.data, EEG)
    names = [*INSIGHT, "C3", "Cz", "C4"]
    lines = (f"\tChannel {i}: {name}\n" for i, name in enumerate(names, 1))
    path.with_suffix(".info").write_text("Total number of channels: 8\n" + "".join(lines))
    (packed := tmp_path / "run.easy.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert read(path)[0].channels == read(packed)[0].channels == names


@pytest.mark.parametrize(("count", "rest"), [(8, []), (4, [0.01, 0.02, 0.98, 192])])
def test_brainflows_two_boards_of_25_columns(path, count, rest):
    rows = [[i, *EEG[i, :count], *rest, *[0] * 14, UNIX + i / 250, 0] for i in range(256)]
    assert_close(read(write_rows(path, rows, separator="\t"))[0].data, EEG[:, :count])


def test_a_header_longer_than_its_rows(path):
    rows = [[i, *EEG[i, :2], int(i == 125), 0, 100] for i in range(256)]
    write_rows(path, rows, "COUNTER, AF3, T7, MARKERS['a','b'], TICK, ContactQuality\n", ", ")
    recording, _ = read(path, sfreq=128)
    assert (recording.channels, recording.events) == (["AF3", "T7"], [(125, "1")])
    rows = [row[1:4] for row in rows]
    with pytest.raises(ValueError, match="names 4 columns, but its rows have 3, and T7 holds no"):
        read(write_rows(path, rows, "index,AF3,T7,marker\n"), sfreq=128)
    assert read(path, sfreq=128, channels=["AF3", "T7", "marker"])[0].events == [(125, "1")]
    assert "spare" in read(write_rows(path, rows, "AF3,T7,marker,note\n"), sfreq=128)[1]


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1251", ["лево", "право"]),
        ("gbk", ["左手", "右手"]),
        ("gbk", ["左", "右"]),
        ("cp932", ["左手", "みぎ"]),
        ("cp949", ["왼손", "오른손"]),
        ("cp1252", ["Füße", "arrêté"]),
    ],
)
def test_a_code_page_is_guessed_and_named(path, encoding, labels):
    rows = [[i / 250, EEG[i, 0], {50: labels[0], 150: labels[1]}.get(i, "")] for i in range(256)]
    path.write_bytes(
        write_rows(path, rows, "time,C3 (uV),marker\n").read_text("utf-8").encode(encoding)
    )
    recording, said = read(path)
    assert [label for _, label in recording.events] == labels
    assert "--encoding" in said
    given, said = read(path, encoding=encoding)
    assert (given.events, said) == (recording.events, "")

    path.write_bytes(f"subject,age\n{labels[0]},20\n{labels[1]},21\n".encode(encoding))
    with pytest.warns(DataWarning, match="--encoding"):
        assert list(read_table(path).index) == labels


def test_info_takes_an_encoding_and_shows_an_accent_in_any_locale(path):
    path.write_bytes("C3 (uV),marker\n1.5,\n9.5,příč\n3.5,\n".encode("cp1250"))
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    shown = run_process("info", path, "--sfreq", 250, "--encoding", "cp1250", env=ascii_only).stdout
    assert r"p\u0159" in shown and r"\u010d" in shown  # Windows' code page has the letter between
    with pytest.raises(ValueError, match="Unknown encoding 'zip'"):
        read(path, encoding="zip")
