"""Streams as amplifiers' programs send them, and other programs on geobci's. All on loopback."""

import contextlib
import datetime
import importlib.util
import json
import re
import runpy
import sys
import threading
from pathlib import Path

import mne
import numpy as np
import pylsl
import pytest

import geobci
from conftest import TASKS
from geobci._live import stream_decoder
from geobci._live.amplifier_bridge import bridge_amplifier
from geobci._live.lsl import library, marker_streams
from geobci._live.lsl.eeg_source import EegSource
from geobci._live.lsl.inlets import EegInlet, MarkerInlet
from geobci._live.lsl.library import open_outlet, pick_eeg
from geobci._live.lsl.marker_streams import MarkerStreams
from geobci._live.recorder import Recorder
from geobci._live.stream_decoder import StreamDecoder
from support.common import altered, assert_close
from support.live import PATIENCE, Geobci, Live, Process, Talker, unique, wait_until
from support.recording_files import noise, read, write_rows

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


def info_of(name):
    return pylsl.resolve_byprop("name", name, timeout=PATIENCE)[0]


def opened(kind, name, *arguments):
    inlet = kind(info_of(name), *arguments)
    inlet.open()
    return inlet


def gather(pull, count):
    items = []
    wait_until(lambda: items.extend(pull()) or len(items) >= count)
    return items


@pytest.mark.parametrize(
    ("kind", "labels", "rate", "rows", "expected"),
    [
        ("Markers", ["MarkerTime", "MarkerValue", "CurrentTime"], 0, [[1.7e9, 7, 1.7e9]], ["7"]),
        ("Events", 1, 0, [[0], [2], [2]], ["0", "2", "2"]),
        ("Markers", 1, 250, [[0]] * 99 + [[1]] * 5 + [[0]] * 1500 + [[2]] * 5, ["1", "2"]),
        ("annotations", ["left", "right"], 0, [[0, -1], [2.5, 0]], ["right", "left"]),
        ("Markers", ["trial", "cue"], 0, [["t1", "left"]], ["t1", "left"]),
    ],
    ids=["Emotiv", "numbers", "sampled", "one-hot", "two columns"],
)
def test_marker_streams_give_their_labels(kind, labels, rate, rows, expected):
    precision = "string" if isinstance(rows[0][0], str) else "double64"
    outlet = open_outlet(name := unique("cues"), kind, labels, rate, precision)
    assert library.carries_markers(info_of(name))
    inlet = opened(MarkerInlet, name)
    for row in rows:
        outlet.push_sample(row)
    assert [label for _, label in gather(inlet.pull, len(expected))] == expected


def test_a_trigger_channel_gives_labels_and_each_chunk_is_decoded_first(
    day1, day2, tmp_path, monkeypatch
):
    codes = {task: str(code) for code, task in enumerate(TASKS, 1)}
    coded = altered(day1, events=[(sample, codes[task]) for sample, task in day1.events])
    model = geobci.calibrate(coded, list(codes.values()), "mdm", retrain="supervised")
    calls, trigger = [], np.full(2000, -1.0)
    trigger[500:510], trigger[1500:1510] = 1, 3
    for owner, method in (
        (StreamDecoder, "add"),
        (Recorder, "add"),
        (stream_decoder.BareDecoder, "cue"),
    ):
        original = getattr(owner, method)

        def spy(self, *arguments, owner=owner, original=original):
            calls.append(arguments if original.__name__ == "cue" else owner)
            return original(self, *arguments)

        monkeypatch.setattr(owner, method, spy)
    names = [*day2.channels, "Trig1", "LinkQuality"]
    outlet = open_outlet(name := unique("amp"), "EEG", names, 250, "float32")
    with Live(model, name, record=tmp_path / "run.xdf", markers="Trig1") as live:
        live.expect("Not taken for EEG: LinkQuality")
        samples = np.column_stack([day2.data[:2000], trigger, trigger]).astype(np.float32)
        outlet.push_chunk(samples, (pylsl.local_clock() + np.arange(-2000, 0) / 250).tolist())
        live.reach(len(model.decoder().push(day2.data[:2000]).samples))
    assert [call for call in calls if isinstance(call, tuple)] == [("1", 500), ("3", 1500)]
    order = [call for call in calls if not isinstance(call, tuple)]
    assert order == [StreamDecoder, Recorder] * (len(order) // 2)
    assert read(tmp_path / "run.xdf")[0].events == [(500, "1"), (1500, "3")]


def test_a_muse_is_chosen_by_name_and_found_again_by_type():
    def outlet(kind, width, rate):
        return pylsl.StreamOutlet(pylsl.StreamInfo(name, kind, width, rate, "float32", name))

    name, talker = unique("Muse"), Talker()
    sensors, eeg = outlet("ACC", 3, 52), outlet("EEG", 5, 256)
    source = EegSource.connect(name, None, lambda _: [], PATIENCE, talker.say, threading.Event())
    with contextlib.closing(source):
        assert source.description.sfreq == 256
        del eeg
        wait_until(lambda: source.pull() or source.trouble)
        assert pick_eeg([sensors.get_info()], name, "EEG") is None
        eeg = outlet("EEG", 5, 256)
        wait_until(lambda: eeg.push_sample([1.0] * 5) or source.pull(), lambda: talker.text)
    assert "Still waiting" not in talker.text


def test_unicorns_stream_is_taken_for_eeg_without_its_sensors():
    outlet = open_outlet(name := unique("UN"), "Data", 17, 250, "float32")
    assert pick_eeg([outlet.get_info()], None) is not None
    assert EegInlet(info_of(name)).description.montage.columns == list(range(8))


def test_a_models_channel_is_eeg_whatever_its_name():
    outlet = open_outlet(name := unique("amp"), "EEG", ["C3", "AUX1", "AUX2"], 250, "float32")
    assert EegInlet(info_of(name), None, ["AUX1", "C3"]).description.montage.names == ["C3", "AUX1"]
    del outlet


def test_a_source_id_outlives_a_restart_and_differs_between_two_programs(monkeypatch):
    def source_id():
        return open_outlet(name, "Markers", 1, 0, "string").get_info().source_id()

    name = unique("commands")
    alone = source_id()
    program = (
        "import sys; from geobci._live import open_outlet\n"
        "outlet = open_outlet(sys.argv[1], 'Markers', 1, 0, 'string')\n"
        "print('id', outlet.get_info().source_id(), flush=True); input()"
    )
    with Process([sys.executable, "-c", program, name]) as other:
        other.expect(f"id {alone}")
        assert f"id {alone}" in other.text.splitlines()
        assert source_id() != alone
    assert source_id() == alone
    monkeypatch.setattr("socket.gethostname", lambda: "another-station")
    assert source_id() != alone


def test_an_int64_stream_that_pylsl_refuses_is_skipped(monkeypatch):
    def refuse(*_):
        raise NotImplementedError("int64 support isn't enabled on your platform")

    outlet, talker = open_outlet(name := unique("cues"), "Markers", 1, 0, "int64"), Talker()
    pulls = list(pylsl.lib.fmt2pull_sample)
    monkeypatch.setattr(pylsl.inlet, "fmt2pull_sample", [*pulls[: pylsl.cf_int64], refuse])
    monkeypatch.setattr(marker_streams, "visible_streams", lambda: [info_of(name)])
    eeg = open_outlet(amp := unique("amp"), "EEG", 1, 250, "float32")
    with contextlib.closing(MarkerStreams(None, talker.say)) as cues:
        cues.open(False, EegInlet(info_of(amp)).description)
        assert cues.pull() == cues.pull() == []
    assert talker.text.count("64-bit integers") == 1
    del outlet, eeg


@pytest.fixture(scope="module")
def recorded(tmp_path_factory, model):
    """From an amplifier that describes nothing."""
    path, data = tmp_path_factory.mktemp("xdf") / "run.xdf", noise(500, 2).astype(np.float32)
    outlet = open_outlet(name := unique("amp"), "EEG", ["C3", ""], 250, "float32")
    recorder, stamps = Recorder(path, print), 100 + np.arange(500) / 250
    recorder.begin(EegInlet(info_of(name)).description, model)
    recorder.add(geobci._live.Chunk(data, stamps, stamps, 0.0, 0.0, True))
    recorder.mark(101.0, "left")
    recorder.close()
    del outlet
    return path, data


def test_a_recording_has_labrecorders_date_and_no_empty_element(recorded):
    content = recorded[0].read_bytes()
    date = re.search(rb"<datetime>(.*[+-]\d{4})</datetime>", content)[1].decode()
    assert read(recorded[0])[0].day == datetime.datetime.fromisoformat(date).date().isoformat()
    assert not re.search(rb"<\w+ ?/>|<(\w+)></\1>", content)


def test_mnelab_opens_a_recording(recorded):
    package = importlib.util.find_spec("mnelab")  # importing it would need Qt
    if package is None or not (file := Path(package.origin).parent / "io" / "xdf.py").exists():
        pytest.skip("needs MNELAB 1.4: pip install --no-deps 'mnelab==1.4.*'")
    with mne.use_log_level("error"):
        raw = runpy.run_path(file)["RawXDF"](str(recorded[0]), [1])
    assert (raw.ch_names, list(raw.annotations.description)) == (["C3", "ch2"], ["left"])
    assert_close(raw.get_data("eeg", units="uV").T, recorded[1], 1e-6)


def test_mne_lsls_player(tmp_path):
    data, name = noise(500, 2), unique("player")
    raw = mne.io.RawArray(
        data.T * 1e-6, mne.create_info(["C3", "C4"], 500.0, "eeg"), verbose="error"
    )
    raw.set_annotations(mne.Annotations([0.2, 0.6], [0, 0.1], ["left", "right"]))
    raw.save(tmp_path / "a_raw.fif", fmt="double", verbose="error")
    program = (
        "import sys; from mne_lsl.player import PlayerLSL\n"
        "player = PlayerLSL(sys.argv[1], name=sys.argv[2]).start(); input()"
    )
    with Process([sys.executable, "-c", program, tmp_path / "a_raw.fif", name]):
        eeg, cues = opened(EegInlet, name), opened(MarkerInlet, f"{name}-annotations")
        markers = gather(cues.pull, 3)[1:]
        rows = []
        wait_until(
            lambda: (
                rows.extend(zip(*eeg.pull(0.05), strict=True))
                or (rows and rows[-1][1] > markers[-1][0])
            )
        )
    samples, stamps = map(np.array, zip(*rows, strict=True))
    assert {label for _, label in markers} == {"left", "right"}
    for stamp, label in markers:
        near = eeg.description.montage.extract(samples[np.abs(stamps - stamp) < 0.005])
        assert np.isclose(near, data[{"left": 100, "right": 300}[label]]).all(axis=1).any()


def test_the_synthetic_board_is_streamed_with_names_types_and_units():
    with Geobci("stream", "synthetic", "--name", name := unique("board"), "--duration", 60) as run:
        run.expect("Streaming")
        inlet = opened(EegInlet, name)
        stamp = gather(lambda: inlet.pull(0.05)[1], 1)[-1]
        assert abs(pylsl.local_clock() - stamp) < 2
    assert "pkg_resources" not in run.text
    assert inlet.description.sfreq == 250
    assert inlet.description.channels[1] == {"label": "C3", "type": "EEG", "unit": "microvolts"}
    assert len(inlet.description.montage.names) == 16


def played_back(connection, channels, configuration=()):
    """The montage and the first samples of BrainFlow's playback board."""
    name, stop = unique("board"), threading.Event()
    arguments = "playback-file", connection, name, channels, None, print, stop, configuration
    (board := threading.Thread(target=bridge_amplifier, args=arguments)).start()
    try:
        inlet = opened(EegInlet, name)
        samples = np.array(gather(lambda: inlet.pull(0.05)[0], 20))
    finally:
        stop.set()
        board.join()
    return inlet.description.montage, samples


def test_the_playback_board_gives_a_files_values(tmp_path):
    data = noise(15_000, 8)
    rows = [[i, *data[i], *[0] * 13, 1.7e9 + i / 250, 0] for i in range(len(data))]
    connection = {
        "file": str(write_rows(tmp_path / "a.csv", rows, separator="\t")),
        "master_board": "cyton",
    }
    names = ["C3", "-", "C4", *["-"] * 5]
    montage, samples = played_back(connection, names)
    assert montage.names == ["C3", "C4"]
    assert_close(
        montage.extract(samples), data[samples[:, montage.counters[0]].astype(int)][:, [0, 2]]
    )


@pytest.mark.parametrize(
    ("board", "channels", "message"),
    [
        ("streaming", None, "no board 'streaming'. Choose one of: .*cyton-daisy"),
        ("playback", None, "--file, and --master-board"),
        ("SYNTHETIC_BOARD", ["C3"], "has 16 channels of EEG, but 1 are named"),
    ],
)
def test_a_board_that_cannot_be_streamed_is_explained(board, channels, message):
    with pytest.raises(ValueError, match=message):
        bridge_amplifier(board, {}, None, channels, None, print, threading.Event())


def test_an_ant_board_gives_microvolts_and_its_trigger(tmp_path):
    from brainflow import BoardIds, BoardShim

    facts = BoardShim.get_board_descr(BoardIds.ANT_NEURO_EE_411_BOARD)
    rows = np.zeros((4000, facts["num_rows"]))
    rows[:, facts["eeg_channels"]], rows[:, facts["other_channels"][0]] = 25e-6, 7
    rows[:, facts["timestamp_channel"]] = 1.7e9 + np.arange(len(rows)) / facts["sampling_rate"]
    np.savetxt(tmp_path / "a.csv", rows, "%.6f", "\t")
    connection = {"file": str(tmp_path / "a.csv"), "master_board": "ant-neuro-ee-411"}
    montage, samples = played_back(connection, None, ["loopback_true"])
    assert np.allclose(montage.extract(samples), 25) and set(samples[:, montage.triggers[0]]) == {7}


@pytest.mark.parametrize(("given", "sent"), [(None, "fw:auto"), ("fw:2", "fw:2")])
def test_a_ganglion_is_asked_for_its_firmware(monkeypatch, given, sent):
    from brainflow import BoardShim

    def prepare(shim):
        raise LookupError(json.loads(shim.input_json)["other_info"])

    monkeypatch.setattr(BoardShim, "prepare_session", prepare)
    with pytest.raises(LookupError, match=sent):
        connection = {"other_info": given}
        bridge_amplifier("ganglion-native", connection, None, None, None, print, threading.Event())


def test_brainflows_log_tells_why_a_board_fails():
    with pytest.raises(OSError, match="serial port is empty"):
        bridge_amplifier("cyton", {}, None, None, None, print, threading.Event())
