"""Each page's shell blocks, typed in order into a lab of simulated users."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support.common import run_command
from support.guide_lab import RATE, TASKS, furnish, user_of
from support.live import Amplifier, Geobci, udp_socket
from support.manual import PAGES, ROOT, blocks, shell_lines

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")

NEED_HARDWARE = ("train users/", "home users/", "stream cyton", "stream ant-neuro")
#: By test_demo.py, and by whoever runs these tests.
RUN_ELSEWHERE = ("geobci demo", "geobci demo --page", "make demo", "make test")
#: They go on until Ctrl-C, and say this once they work.
ENDLESS = {"home": "http://127.0.0.1:", "stream": "Streaming"}


def runnable(page):
    return [
        line
        for line in shell_lines(page)
        if line not in RUN_ELSEWHERE and not line.removeprefix("geobci ").startswith(NEED_HARDWARE)
    ]


@pytest.fixture(scope="module")
def furnished(tmp_path_factory):
    furnish(lab := tmp_path_factory.mktemp("lab"))
    (lab / "study.toml").write_text(*blocks("comparison.md", "toml"))
    shutil.copytree(ROOT / "examples" / "c", lab / "examples" / "c")
    return lab


@pytest.fixture
def lab(furnished, tmp_path, monkeypatch):
    monkeypatch.chdir(lab := shutil.copytree(furnished, tmp_path / "lab"))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("BROWSER", "true")
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    with udp_socket() as music:  # the guide's own file would press keys on this desktop
        (lab / "outputs.toml").write_text(f"[osc]\nport = {music.getsockname()[1]}")
        yield lab


def as_the_shell_splits(line):
    printed = subprocess.check_output(f"printf '%s\\n' {line}", shell=True, text=True)
    return printed.splitlines()


@pytest.mark.skipif(os.name != "posix", reason="the blocks are for a POSIX shell")
@pytest.mark.parametrize("page", [p for p in PAGES if runnable(p)], ids=lambda page: page.name)
def test_its_commands_run(page, lab):
    with contextlib.ExitStack() as needs:
        if any(line.startswith("geobci run") for line in runnable(page)):
            needs.enter_context(Amplifier(user_of(TASKS).record(2), lab, sfreq=RATE))
        for line in runnable(page):
            program, *words = as_the_shell_splits(line)
            if program != "geobci":
                subprocess.run([program, *words], check=True)
            elif words[0] in ENDLESS:
                with Geobci(*words) as process:
                    process.expect(ENDLESS[words[0]])
                    process.finish(signal.SIGINT)
            else:
                done = run_command(*words, *(["--duration", 1] if words[0] == "run" else []))
                assert done.stdout or done.stderr
