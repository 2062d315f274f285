"""Other processes: joblib's and Dask's workers, a script, and a suite of tests."""

import os
import subprocess
import sys

import joblib
import numpy as np
import pytest
from dask.distributed import Client
from pyriemann.classification import MDM
from sklearn.model_selection import cross_val_score

import geobci
from support.acceleration import PACKAGE, F
from support.common import COMMAND, random_spd, run_process
from support.systems import skip_under_wine


@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "threading"])
def test_joblibs_workers_are_served_and_counted(backend, rng):
    C, y = random_spd(rng, 30, 3), np.arange(30) % 2
    with joblib.parallel_config(backend, max_nbytes=100), geobci.accelerate() as handle:
        scores = cross_val_score(MDM(), C, y, cv=3, n_jobs=2, scoring="neg_log_loss")
    assert handle.report()["mean_riemann"] == {"served": 6, "passed": 0, "reasons": {}}
    np.testing.assert_allclose(scores, cross_val_score(MDM(), C, y, cv=3, scoring="neg_log_loss"))


def test_kept_workers_follow_the_handle_and_share_the_cores(monkeypatch):
    def in_workers():
        def state():
            from pyriemann.tangentspace import FGDA

            return hasattr(FGDA._fit_lda, "__wrapped__"), geobci.build_info()["threads"]

        return set(joblib.Parallel(2)(joblib.delayed(state)() for _ in range(4)))

    monkeypatch.setenv("OMP_NUM_THREADS", "999")
    assert in_workers() == {(False, 999)}
    with geobci.accelerate():
        assert in_workers() == {(True, max(1, joblib.cpu_count() // 2))}
        with pytest.raises(ValueError, match="positive definite"):
            joblib.Parallel(2)([joblib.delayed(F.logm)(np.full((2, 2), np.nan))])
    assert in_workers() == {(False, 999)}


def test_one_line_reaches_dasks_workers_and_those_that_join_later():
    def is_served():
        from pyriemann.tangentspace import FGDA

        return hasattr(FGDA._fit_lda, "__wrapped__")

    skip_under_wine("Dask")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with Client(n_workers=1, **options) as client:
        assert not any(client.run(is_served).values())
        client.register_worker_callbacks(geobci.accelerate)
        client.cluster.scale(2)
        client.wait_for_workers(2)
        assert list(client.run(is_served).values()) == [True, True]
        with joblib.parallel_config("dask"):
            assert joblib.Parallel(2)([joblib.delayed(is_served)()]) == [True]


@pytest.fixture
def script(tmp_path):
    (tmp_path / "neighbour.py").write_text(f"from {PACKAGE}.base import logm")
    (path := tmp_path / "program.py").write_text(
        "import sys, numpy\nfrom neighbour import logm\n"
        "print(__name__, sys.argv[1:], logm(numpy.eye(2)).sum())\n"
        "sys.exit(int(sys.argv[1]))"
    )
    return path


def test_a_script_runs_with_its_arguments_and_status_and_without_typer(script, tmp_path):
    (hidden := tmp_path / "hidden").mkdir()
    (hidden / "typer.py").write_text("raise ModuleNotFoundError(name='typer')")
    paths = filter(None, [str(hidden), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    own = ["3", "--report", "--", "--help"]
    done = run_process("accelerate", "--report", script, *own, status=3, env=environment)
    assert done.stdout.startswith(f"__main__ {own} ")
    assert done.stderr.startswith("geobci served 1 of 1 calls")
    assert run_process("accelerate", "-m", "program", 0, cwd=tmp_path).stderr == ""


def test_a_scripts_error_is_shown_as_python_shows_it(script):
    ours, plain = (
        subprocess.run([*command, script, "x"], capture_output=True, text=True)
        for command in ([*COMMAND, "accelerate"], [sys.executable])
    )
    assert (ours.returncode, ours.stderr) == (plain.returncode, plain.stderr)
    assert "no script absent.py" in run_process("accelerate", "absent.py", status=2).stderr


@pytest.mark.parametrize("options", [["-p", "no:xdist"], ["-n", "1"]], ids=["alone", "xdist"])
def test_the_plugin_accelerates_any_suite_and_prints_the_share(options, tmp_path):
    (tmp_path / "test_theirs.py").write_text(
        f"import numpy\nfrom {PACKAGE}.base import sqrtm\n"
        "def test_it():\n    assert sqrtm(numpy.eye(2)).any() and sqrtm(numpy.eye(2) + 0j).any()"
    )
    command = [sys.executable, "-m", "pytest", "-p", "geobci.pytest_plugin", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "geobci served 1 of 2 calls (50.0%)" in done.stdout


def test_the_newest_handle_sets_the_precision_here_and_in_workers(rng):
    C = random_spd(rng, 20, 8)
    exact = F.distance_riemann(C[1:], C[1:][::-1] + C[0])

    def errors():
        call = joblib.delayed(F.distance_riemann)(C[1:], C[1:][::-1] + C[0])
        found = np.array([*joblib.Parallel(1)([call]), *joblib.Parallel(2)([call])])
        assert found.dtype == np.float64
        return np.abs(found / exact - 1).max(axis=1)

    with geobci.accelerate():
        with geobci.accelerate(precision="single"):
            assert ((errors() > 1e-9) & (errors() < 1e-4)).all()
        assert (errors() < 1e-11).all()


@pytest.mark.filterwarnings("error:Convergence")
def test_in_single_precision_pyriemanns_iterations_still_converge(rng):
    C = random_spd(rng, 20, 8)
    for function in (F.mean_riemann, F.mean_wasserstein, F.median_riemann):
        with geobci.accelerate(precision="single"):
            found = function(C)
        assert geobci.geometry.distance(found, function(C)) < 1e-3
