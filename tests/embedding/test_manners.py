"""geobci as a guest: it keeps a program's exit, signals, threads and copies in order."""

import itertools
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import geobci
from conftest import TASKS
from geobci import geometry
from geobci._support import shared_out
from geobci.covariance import SlidingCovariance
from geobci.filters import BandPass
from support.common import altered, assert_close, random_spd
from support.stored_files import SAMPLES, STORED

DAEMONS = """
import sys, threading, time
import numpy as np
import geobci

def for_ever(work):
    while True:
        work()

decoder = geobci.load_model(sys.argv[1]).decoder()
samples = np.random.default_rng(0).normal(0, 10, (3000, 16))
out, C = decoder.buffers(32), geobci.covariances(samples.reshape(30, 16, 100))
many = np.tile(C, (100, 1, 1))
for work in (
    lambda: decoder.push_into(samples[:32], out),
    lambda: geobci.geometry.mean(C),
    lambda: geobci.geometry.pairwise_distance(many),
):
    threading.Thread(target=for_ever, args=[work], daemon=True).start()
time.sleep(0.3)
sys.exit(7)
"""


@pytest.mark.parametrize("attempt", range(3))
def test_a_program_ends_as_it_likes_while_daemon_threads_are_inside(model_file, attempt):
    command = [sys.executable, "-W", "ignore", "-c", DAEMONS, model_file]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (7, "")


class Stop(Exception):
    pass


def stopped(work):
    def stop(*_):
        raise Stop

    before = signal.signal(signal.SIGINT, stop)
    try:
        with pytest.raises(Stop):
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            work()
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("helped", [False, True])
def test_ctrl_c_stops_a_kernel_and_its_helpers(threads, helped, rng):
    C = np.tile(random_spd(rng, 10, 64), (400, 1, 1))
    with threadpool_limits({"geobci": threads}):
        work, start = geometry.pairwise_distance, time.monotonic()
        stopped(lambda: shared_out(work, [C, C, C], 2) if helped else work(C))
        assert time.monotonic() - start < 20  # all of the work takes minutes
        assert_close(geometry.distance(C[:50], 2 * C[:50]), np.full(50, 8 * np.log(2)))


def test_an_interrupted_push_has_taken_a_part_of_the_chunk_and_goes_on(day1, day2):
    model = geobci.calibrate(day1, TASKS, "mdm")
    decoder, samples = model.decoder(), np.tile(day2.data.astype(np.float32), (60, 1))
    stopped(lambda: decoder.push(samples))
    taken = decoder.samples
    assert 0 < taken < len(samples)
    expected = model.decoder().push(samples[: taken + 1000]).probabilities[-30:]
    np.testing.assert_array_equal(
        decoder.push(samples[taken:][:1000]).probabilities[-30:], expected
    )


def test_an_interrupted_predict_online_has_changed_nothing(rng):
    C = random_spd(rng, 20, 32)
    classifier = geobci.MDM().fit(C, [0, 1] * 10)
    before, many = classifier.transform(C[:3]), np.tile(C, (2000, 1, 1))
    stopped(lambda: classifier.predict_online(many))
    np.testing.assert_array_equal(classifier.transform(C[:3]), before)


@pytest.mark.parametrize("count", [3, 40])
@pytest.mark.parametrize(
    "kind", [geobci.MDM, geobci.FgMDM, geobci.TSClassifier, geobci.KNearestNeighbor, "epochs"]
)
def test_threads_predict_together(kind, count, rng):
    X, y = rng.normal(size=(48, 12, 300)), np.arange(48) % 2
    classifier = geobci.FilterBankClassifier(250) if kind == "epochs" else kind()
    X = X if kind == "epochs" else geobci.covariances(X)
    classifier.fit(X, y)
    parts = [X[first : first + count] for first in range(8)] * 6
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(classifier.predict_proba, parts))
    np.testing.assert_array_equal(found, list(map(classifier.predict_proba, parts)))


def test_a_thread_may_watch_a_decoder_that_another_drives(model, day2):
    decoder, seen = model.decoder(), set()

    def drive():
        for chunk in itertools.cycle(np.array_split(day2.data, 40)):
            decoder.push(chunk)
            if len(seen) > 20:
                return

    with ThreadPoolExecutor(1) as thread:
        pushing = thread.submit(drive)
        try:
            while not pushing.done():
                seen.add((decoder.samples, decoder.drift, len(decoder.bad_channels)))
        finally:
            seen.update(range(21))  # so that a failure ends the other thread
    pushing.result()
    assert decoder.samples > 0


def test_a_stored_decoder_goes_on_as_it_did():
    decoder, expected = pickle.loads((STORED / "decoder.pickle-v4").read_bytes())
    assert_close(decoder.push(SAMPLES).intent[::5], expected, 1e-6)


@pytest.mark.parametrize(
    ("calibration", "stream", "words"),
    [
        (1, 1e-6, "in volts, but the calibration was in microvolts. Multiply the samples by 1e+06"),
        (1, 1e-3, "in millivolts, but"),
        (1e-6, 1, "in microvolts, but the calibration was in volts"),
    ],
)
@pytest.mark.parametrize("call", ["push", "push_into", "take_baseline"])
def test_another_unit_is_named_once(calibration, stream, words, call, day1, day2):
    decoder = geobci.calibrate(
        altered(day1, day1.data * calibration), TASKS, gates=[], repair=False
    ).decoder()
    samples, out = day2.data[:3000] * stream, decoder.buffers(3000)
    with warnings.catch_warnings(record=True, action="always") as told:
        for _ in range(2):
            for chunk in np.split(samples, 1 if call == "take_baseline" else 100):
                getattr(decoder, call)(*(chunk, out)[: 1 + (call == "push_into")])
            decoder.restart()
    (only,) = told
    assert only.category is geobci.DataWarning and words in str(only.message)


@pytest.mark.filterwarnings("error")
def test_an_amplifier_that_starts_from_zero_is_in_no_other_unit(model, day2):
    samples, decoder = day2.data[:1000] + 1e6, model.decoder()
    samples[0] = 0
    assert sum(len(decoder.push(chunk).samples) for chunk in np.split(samples, 100)) == 25


def test_nothing_may_be_pushed_and_a_transposed_chunk_is_named(model, day2):
    decoder, sliding, band = (
        model.decoder(),
        SlidingCovariance(16, 50, 10),
        BandPass((8, 30), 250, 16),
    )
    assert decoder.push([]).probabilities.shape == (0, 3)
    assert decoder.push_into([], decoder.buffers(0)) == len(sliding.push([]).samples) == 0
    assert band.process([]).shape == (0, 16)
    for call in (decoder.push, decoder.take_baseline, sliding.push, band.process):
        with pytest.raises(ValueError, match=r"transposed.*\.T"):
            call(day2.data[:500].T)


def test_no_notice_speaks_of_zero_seconds(day1):
    samples = day1.data.copy()
    samples[-170:, 6] = np.nan
    with pytest.warns(geobci.DataWarning, match=r"C3 is bad \(NaN\) for under 1 s"):
        geobci.calibrate(altered(day1, samples), TASKS)


def test_threadpoolctl_reaches_the_kernels():
    def threads():
        (ours,) = (each for each in threadpool_info() if each["user_api"] == "geobci")
        return ours["num_threads"], geobci.build_info()["threads"]

    before = threads()
    with threadpool_limits(3):
        assert threads() == (3, 3)
        with threadpool_limits(1, user_api="blas"):
            assert threads() == (3, 3)
    assert threads() == before


@pytest.mark.parametrize(
    ("word", "status", "words"),
    [
        ("--version", 0, geobci.__version__),
        ("--help", 0, "accelerate"),
        ("demo", 2, '"geobci[app]"'),
    ],
)
def test_the_command_answers_without_its_extra(word, status, words):
    script = "import sys; sys.modules['typer'] = None; from geobci.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, word], capture_output=True, text=True)
    assert done.returncode == status and words in done.stdout + done.stderr
