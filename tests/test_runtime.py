"""Instruction sets, threads and what importing costs."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import geobci
from geobci import geometry
from geobci._support import serial_blas
from support.common import random_spd

INFO = geobci.build_info()


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True
    )


@pytest.fixture
def threads():
    yield geobci.set_num_threads
    geobci.set_num_threads(INFO["threads"])


@pytest.mark.parametrize("simd", [name for name in INFO["simd_available"] if name != INFO["simd"]])
def test_every_other_instruction_set_passes_the_kernel_tests(simd):
    assert (
        python(
            "-c", "import geobci; print(geobci.build_info()['simd'])", GEOBCI_SIMD=simd
        ).stdout.strip()
        == simd
    )
    names = ("geometry", "geometry_laws", "kernel_input", "single", "covariance", "filters")
    done = python(
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-k",
        "not real_eeg",  # the C++ tests run whole decoders on each
        *(str(Path(__file__).with_name(f"test_{n}.py")) for n in names),
        GEOBCI_SIMD=simd,
    )
    assert done.returncode == 0, done.stdout[-3000:]


def test_an_unknown_instruction_set_is_refused_with_the_choices():
    assert "GEOBCI_SIMD is 'mmx'" in python("-c", "import geobci", GEOBCI_SIMD="mmx").stderr


def test_import_loads_only_numpy():
    loaded = python("-c", "import sys, geobci; print(*sys.modules)").stdout.split()
    assert "numpy" in loaded
    assert not {"scipy", "sklearn", "pylsl", "mne", "typer", "matplotlib"} & set(loaded)


def batch_results(matrices):
    return np.concatenate(
        [
            np.ravel(x)
            for precision, kind in (("double", np.float64), ("single", np.float32))
            for x in (
                geometry.mean(matrices, precision=precision),
                geometry.tangent_space(matrices, matrices[0], precision=precision),
                geometry.pairwise_distance(matrices[:60], precision=precision),
                geobci.covariances(matrices.astype(kind), precision=precision),
            )
        ]
    )


def test_results_are_the_same_on_any_number_of_threads(rng, threads):
    matrices = random_spd(rng, 603, 20)
    matrices[37::90] = random_spd(rng, 7, 20, 1e7)  # which single precision hands on
    threads(1)
    expected = batch_results(matrices)
    for count in (2, 5):
        threads(count)
        np.testing.assert_array_equal(batch_results(matrices), expected)
    with ThreadPoolExecutor(3) as pool:
        for found in pool.map(batch_results, [matrices] * 3):
            np.testing.assert_array_equal(found, expected)
    matrices[[100, 500]] = np.nan
    with pytest.raises(ValueError, match=r"C\[100\]"):
        geometry.logm(matrices)


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
def test_models_and_pools_are_the_same_on_any_number_of_threads(threads):
    tasks = ["left", "right"]
    own, *others = (geobci.SimulatedUser(tasks, seed=seed).record(10) for seed in range(3))
    outputs = []
    for count in (1, 2, 4):
        threads(count)
        with threadpool_limits(count):
            pool = geobci.pool(others, tasks, n_jobs=1)
            models = [geobci.calibrate(own, tasks, idle=True, pool=each) for each in (None, pool)]
        outputs.append([model.decoder().push(own.data[:2000]).probabilities for model in models])
    for found in outputs[1:]:
        np.testing.assert_array_equal(found, outputs[0])


def test_blas_gets_its_threads_back_when_the_last_of_overlapping_fits_ends():
    def counts():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    with serial_blas:
        if not counts():
            pytest.skip("this BLAS has no setting for its threads")
    with threadpool_limits(2):
        with serial_blas:
            with pytest.raises(ValueError, match="class"):
                geobci.calibrate(geobci.SimulatedUser().record(3), ["left"])
            assert counts() == {1}
        assert counts() == {2}


def test_a_fit_can_begin_while_another_thread_imports():
    script = """
import faulthandler, threading
from geobci._support import serial_blas

def begin_fits():
    while not done.is_set():
        with serial_blas:
            begun.set()

faulthandler.dump_traceback_later(120, exit=True)
begun, done = threading.Event(), threading.Event()
threading.Thread(target=begin_fits).start()
begun.wait()
import scipy.stats
done.set()
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_threads_survive_fork(rng, threads):
    threads(2)
    matrices = random_spd(rng, 300, 20)
    expected = batch_results(matrices)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(
            pool.apply_async(batch_results, (matrices,)).get(60), expected
        )


def test_joblib_workers_share_the_cores(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    workers = max(2, joblib.cpu_count())
    assert joblib.Parallel(workers)([joblib.delayed(geobci.build_info)()])[0]["threads"] == 1
