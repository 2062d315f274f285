"""The numbered examples use public names. ``make docs`` runs each, to show its output."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import geobci

FOLDER = Path(__file__).parent.parent / "examples"
SCRIPTS = sorted(FOLDER.glob("[0-9]*.py"))
LIVE = FOLDER / "08_live_loop.py"
each_script = pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)


def test_every_script_is_listed():
    listing = (FOLDER / "README.md").read_text("utf-8")
    assert re.findall(r"^\| \[(\S+)\]", listing, re.MULTILINE) == [s.name for s in SCRIPTS]
    unnumbered = {script.name for script in set(FOLDER.glob("*.py")) - set(SCRIPTS)}
    # analysis/test_paper_statistics.py and classifiers/test_pyriemann_scripts.py run these.
    assert unnumbered == {"ivanov_study.py", "moabb_comparison.py"}


@each_script
def test_it_uses_no_private_name(script):
    assert not re.findall(r"(?:\.|import )_\w+", script.read_text("utf-8"))


def test_the_live_one_stays_on_this_machine_and_sends_commands(tmp_path):
    """In a process of its own, since liblsl reads its settings once."""
    (loopback,) = Path(geobci.__file__).parent.rglob("loopback.cfg")
    settings = runpy.run_path(str(LIVE))["THIS_MACHINE_ONLY"].splitlines()
    assert [line for line in settings if not line.startswith("SessionID = ")] == [
        line for line in loopback.read_text("utf-8").splitlines() if not line.startswith(";")
    ]
    done = subprocess.run(
        [sys.executable, LIVE], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    assert re.search(r"Command left.*Command right", done.stdout, re.DOTALL), done.stdout
