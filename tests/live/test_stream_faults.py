"""What amplifiers and operators do to a running decoder. The amplifier is a process of its own."""

import signal
import time

import numpy as np
import psutil
import pylsl
import pytest

import geobci
from geobci._live.lsl.chunks import ChunkSplitter
from support.live import (
    Amplifier,
    Geobci,
    Live,
    Receiver,
    decode_offline,
    unique,
    wait_until,
    xdf_streams,
)

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


@pytest.fixture(scope="module")
def eager(model):
    """Every clean window is a command, so that a withheld one shows."""
    return model.with_rules([])


def test_a_dead_stream_is_noticed_and_resumed_with_its_adaptation(eager, day2, tmp_path):
    name, file = unique("amp"), tmp_path / "run.xdf"
    with (
        Amplifier(day2, tmp_path, name=name, speed=10) as amp,
        Live(eager, name, record=file) as live,
    ):
        live.decide(40)
        amp.process.kill()
        died = time.monotonic()
        assert live.expect("is lost") - died < 1
        time.sleep(0.2)
        before = len(live.decisions)

        with Amplifier(day2, tmp_path, name=name, sfreq=500):
            live.expect("sampled at 500 Hz, but 250 Hz is expected")
        with Amplifier(day2, tmp_path, name=name, channels=["X", *day2.channels[1:]]):
            live.expect("lacks the channel Fp1")
        assert len(live.decisions) == before

        reverse = {"columns": list(range(15, -1, -1)), "channels": day2.channels[::-1]}
        with Amplifier(day2, tmp_path, name=name, speed=10, **reverse):
            live.expect("Samples are arriving again")
            live.decide(40)
    recording = geobci.read_recording(file)
    (gap,) = recording.gaps
    np.testing.assert_array_equal(recording.data[gap:][:500], day2.data[:500].astype(np.float32))
    np.testing.assert_array_equal(
        live.probabilities, decode_offline(eager.decoder(), recording).probabilities
    )
    # The same samples come twice, so only what was adapted makes the answers differ.
    assert np.abs(live.probabilities[before] - live.probabilities[0]).max() > 1e-3


@pytest.mark.parametrize("stamps", ["exact", "arrival"])
def test_a_stalled_stream_is_noticed_and_its_backlog_sends_no_command(
    eager, day2, tmp_path, stamps
):
    with Amplifier(day2, tmp_path, stamps=stamps) as amp, Live(eager, amp.name) as live:
        live.decide(4)
        amp.order(stall=3.0)
        noticed = live.expect("has gone silent")
        quiet_since = live.decisions[-1].time + time.monotonic() - pylsl.local_clock()
        assert noticed - quiet_since < 1 + eager.settings["step"]
        before = len(live.decisions)
        live.expect("behind the stream")
        live.expect("caught up")
        wait_until(lambda: live.decisions[-1].command)
    assert [decision.command for decision in live.decisions[before:][:6]] == [None] * 6


def test_no_window_spans_lost_samples(model, day2, tmp_path):
    file = tmp_path / "run.xdf"
    with Amplifier(day2, tmp_path, speed=4) as amp, Live(model, amp.name, record=file) as live:
        live.decide(20)
        amp.order(lose=150)
        live.expect("of samples are missing")
        live.decide(5)
    with pytest.warns(geobci.DataWarning, match="in 1 gap"):
        recording = geobci.read_recording(file)
    (gap,) = recording.gaps
    np.testing.assert_array_equal(recording.data[gap], day2.data[gap + 150].astype(np.float32))
    np.testing.assert_array_equal(
        live.probabilities, decode_offline(model.decoder(), recording).probabilities
    )


def test_bursts_are_neither_gaps_nor_faults(model, day2, tmp_path):
    options = {"every": 0.3, "stamps": "arrival", "speed": 2}
    with Amplifier(day2, tmp_path, **options) as amp, Live(model, amp.name) as live:
        live.decide(40)
    expected = model.decoder().push(day2.data.astype(np.float32)).probabilities
    np.testing.assert_array_equal(live.probabilities, expected[: len(live.decisions)])
    assert "missing" not in live.text


def test_another_clock_is_named_and_brought_onto_ours(eager, day2, tmp_path):
    began = pylsl.local_clock()
    with Amplifier(day2, tmp_path, clock=1.7e9, speed=10) as amp, Live(eager, amp.name) as live:
        live.expect("stamped by another clock, +1")
        live.decide(10)
        amp.order(clock=-500.0)
        live.expect("clock jumps by -1")
        live.decide(20)
    assert all(began < decision.time < pylsl.local_clock() + 1 for decision in live.decisions)
    assert any(decision.command for decision in live.decisions[-15:])


def test_without_repair_a_flat_electrode_is_named_and_silences_commands(day1, day2, tmp_path):
    eager = geobci.calibrate(day1, ["left", "right"], "fgmdm", repair=False, rules=[])
    with Amplifier(day2, tmp_path, speed=10) as amp, Live(eager, amp.name) as live:
        live.decide(10)
        amp.order(flat=day2.channels.index("C3"))
        live.expect("Flat: C3")
        live.decide(30)
        assert not any(decision.command for decision in live.decisions[-20:])
        amp.order(flat=None)
        live.expect("No channel is flat any more")
        wait_until(lambda: live.decisions[-1].command)


def test_two_matching_streams_are_told_apart_by_source_id(model, day2, tmp_path):
    name = unique("twin")
    with (
        Amplifier(day2, tmp_path, name=name, source_id="serial-1"),
        Amplifier(day2, tmp_path, name=name, source_id="serial-2", speed=10),
    ):
        with pytest.raises(ValueError, match=r"Several streams match.*serial-.*serial-.*--stream"):
            geobci.run_live(model, name)
        with Live(model, "serial-2") as live:
            live.expect("source id 'serial-2'")
            live.decide(1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_the_state_and_closes_the_recording(
    model, model_file, day2, tmp_path, number
):
    state, file = tmp_path / "run.geobci-state", tmp_path / "run.xdf"
    with (
        Amplifier(day2, tmp_path, speed=10) as amp,
        Geobci("run", model_file, "--stream", amp.name, "--state", state, "--record", file) as run,
    ):
        Receiver("geobci-probabilities").reach(20)
        run.finish(number)
    resumed, offline = model.decoder(), model.decoder()
    resumed.load_state(state)
    offline.push(geobci.read_recording(file).data)
    assert resumed.samples == offline.samples
    assert resumed.drift == offline.drift > 0


def test_a_decoder_that_falls_behind_says_so_and_sends_no_late_command(eager, day2, tmp_path):
    eager.save(tmp_path / "eager.geobci")
    with (
        Amplifier(day2, tmp_path, speed=2) as amp,
        Geobci("run", tmp_path / "eager.geobci", "--stream", amp.name) as run,
    ):
        commands = Receiver("geobci-commands")
        commands.reach(3)
        psutil.Process(run.process.pid).suspend()
        time.sleep(2.5)
        commands.inlet.pull_chunk()
        resumed = pylsl.local_clock()
        psutil.Process(run.process.pid).resume()
        run.expect("behind the stream, and sends no late command")
        run.expect("caught up")
        stamps = [commands.inlet.pull_sample(60)[1] for _ in range(10)]
    # One command may have been on its way out when the process was stopped.
    assert sorted(stamps)[1] > resumed - 1.1


def test_a_few_lost_samples_of_a_steady_stream_are_a_gap():
    splitter, stamps = (
        ChunkSplitter(250, lambda _: None),
        np.delete(np.arange(2000), range(1000, 1010)),
    )
    chunks = [
        chunk
        for own in np.array_split(stamps / 250, 99)
        for chunk in splitter.split(own[:, None], own, own[-1])
    ]
    assert [chunk.stamps[0] * 250 for chunk in chunks if chunk.after_gap] == [0, 1010]


def test_a_real_amplifiers_jitter_makes_no_gap_live(data):
    for path in sorted((data / "two_days").glob("*.xdf"))[::9]:
        stamps = max((s["time_stamps"] for s in xdf_streams(path).values()), key=len)
        reports = []
        splitter = ChunkSplitter(125, reports.append)
        for own in np.array_split(stamps, len(stamps) // 10):
            splitter.split(own[:, None], own, own[-1])
        assert reports == []
