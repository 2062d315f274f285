"""Programs that are built against the C library. `make test` also runs examples/c/decode.c."""

import platform
import subprocess
from pathlib import Path

import numpy as np
import pylsl
import pytest

import geobci
from conftest import ROOT, TASKS
from support.c_library import DECLARED
from support.live import Process, unique, wait_until

HERE = Path(__file__).parent
pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="these need GNU's tools")


def output(*words):
    return subprocess.check_output(list(map(str, words)), text=True)


def built(compiler, source, folder, *more):
    library, program = geobci.get_library(), folder / "program"
    output(
        compiler,
        source,
        "-Wall",
        "-Werror",
        "-I",
        geobci.get_include(),
        library,
        *more,
        "-o",
        program,
    )
    return program


def test_it_exports_its_header_and_nothing_else_and_needs_no_python():
    symbols = output(
        "nm", "--dynamic", "--defined-only", "--format=just-symbols", geobci.get_library()
    )
    assert set(symbols.split()) == {f"geobci_{name}" for _, name, _ in DECLARED}
    assert "python" not in output("readelf", "--dynamic", geobci.get_library()).lower()


def test_no_call_has_changed_since_it_was_first_offered():
    declared = {
        " ".join(f"{result} geobci_{name}({rest})".split()) for result, name, rest in DECLARED
    }
    assert declared >= set((ROOT / "tests/stored/c-functions.txt").read_text().splitlines())


@pytest.mark.parametrize("pipeline", ["auto", "fgmdm"])
def test_a_push_allocates_nothing(pipeline, day1, day2, tmp_path):
    geobci.calibrate(day1, TASKS, pipeline, idle="rest", retrain="supervised").export(
        tmp_path / "m"
    )
    day2.data[:15_000].astype(np.float32).tofile(tmp_path / "run")
    program = built("gcc", HERE / "counting.c", tmp_path)
    for flags in (0, 3):
        counts = output(program, tmp_path / "m", tmp_path / "run", flags).split()
        to_open, to_push, windows = map(int, counts)
        assert to_open > 100 and to_push == 0 and windows > 400


def test_the_lsl_loop_prints_the_commands_that_python_sends(model, day2, tmp_path):
    liblsl, samples = Path(pylsl.lib.lib._name), day2.data[:2400].astype(np.float32)
    source, links = ROOT / "examples/c/lsl_loop.cpp", [liblsl, f"-Wl,-rpath,{liblsl.parent}"]
    program = built("g++", source, tmp_path, "-I", HERE, *links)
    model.export(tmp_path / "pilot.bin")
    expected = [model.commands[k] for k in model.decoder().push(samples).commands if k >= 0]
    name = unique("eeg")
    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(name, "EEG", 16, 250, "float32", name))
    with Process([program, tmp_path / "pilot.bin", name, 4]) as loop:
        wait_until(outlet.have_consumers, lambda: loop.text)
        outlet.push_chunk(samples)  # which its buffer of 10 s holds
        loop.finish()
    assert [line for _, line in loop.lines if line in model.commands] == expected != []
