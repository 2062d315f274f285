"""Turning the acceleration on and off, its report, and versions of pyRiemann that are not known."""

import ast
import inspect
import json
import pickle
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import geobci
from support.acceleration import PACKAGE, F

A = np.diag([1.0, 2.0])


def run(program):
    command = [sys.executable, "-c", textwrap.dedent(program)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_it_lasts_while_any_handle_does():
    code, described = F.logm.__code__, (inspect.signature(F.logm), inspect.getsource(F.logm))
    outer = geobci.accelerate()
    with geobci.accelerate() as inner:
        F.logm(A)
        outer.undo(), outer.undo()
        F.logm(A)
        assert (inspect.signature(F.logm), inspect.getsource(F.logm)) == described
    F.logm(A)
    assert [handle.report()["logm"]["served"] for handle in (outer, inner)] == [1, 2]
    assert F.logm.__code__ is code and vars(F.logm) == {}


def test_an_error_ends_the_block_too():
    code = F.logm.__code__
    with pytest.raises(ValueError, match="positive definite") as raised, geobci.accelerate():
        F.logm(A * np.nan)
    assert raised.value.__context__ is None and F.logm.__code__ is code


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_tables_older_paths_and_threads_are_reached():
    with geobci.accelerate() as handle, ThreadPoolExecutor(2) as threads:
        from pyriemann.utils.mean import mean_riemann

        for mean in (mean_riemann, F.mean_riemann, F.mean_functions["riemann"]):
            threads.submit(mean, np.array([A, 2 * A])).result()
    assert handle.report()["mean_riemann"]["served"] == 3


def test_the_report_counts_and_says_why():
    with geobci.accelerate() as handle:
        assert "no call" in str(handle.report())
        for matrix in (A, A, A.astype("f4"), A + 0j):
            F.sqrtm(matrix)
    row = {"served": 2, "passed": 2, "reasons": {"not float64": 1, "complex": 1}}
    assert json.loads(json.dumps(handle.report())) == {"sqrtm": row}
    assert "served 2 of 4 calls (50.0%)" in str(handle.report())
    assert "complex (1), not float64 (1)" in str(handle.report())


def test_a_copy_of_a_handle_has_no_claim():
    with geobci.accelerate() as handle:
        pickle.loads(pickle.dumps(handle)).undo()
        F.logm(A)
    assert handle.report()["logm"]["served"] == 1


def test_an_unknown_precision_is_refused():
    with pytest.raises(ValueError, match="precision must be"):
        geobci.accelerate(precision="half")


def test_a_missing_pyriemann_is_named_with_its_remedy():
    done = run("import sys, geobci; sys.modules['pyriemann'] = None; geobci.accelerate()")
    assert "pip install pyriemann" in done.stderr.splitlines()[-1]


def test_under_an_unknown_version_only_what_agrees_is_replaced():
    done = run(f"""
        import warnings, numpy as np, pyriemann, geobci
        from {PACKAGE} import ajd, base, geodesic, mean
        pyriemann.__version__ = "9.0"
        exec("def powm(C, alpha): return 2 * C", vars(base))
        geodesic.geodesic_riemann.__defaults__ = (0.25,)
        getattr(mean.mean_riemann, "__wrapped__", mean.mean_riemann).__kwdefaults__["maxiter"] = 99
        del ajd.ajd_pham
        warnings.simplefilter("always", UserWarning)
        geobci.accelerate().undo()
        with geobci.accelerate() as handle:
            assert base.powm(np.eye(2), 3)[0, 0] == 2
            base.logm(np.eye(2))
        assert list(handle.report()) == ["logm"]
    """)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("this is 9.0") == 1
    assert "leaves powm, geodesic_riemann, mean_riemann, ajd_pham as they are" in done.stderr


def test_nothing_else_imports_pyriemann():
    package = Path(geobci.__file__).parent
    for path in set(package.rglob("*.py")) - set(package.glob("_acceleration/**/*.py")):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
        assert "pyriemann" not in str(imports), path
