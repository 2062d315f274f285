"""The C and C# examples, built against whichever geobci is installed, give Python's output.

Usage: check_c.py [gcc] [pkg-config] [cmake] [mono]
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import geobci

EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCE, LIBRARY = EXAMPLES / "c" / "decode.c", Path(geobci.get_library())
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
TASKS = ["left", "right", "rest"]


def run(*words, **options):
    return subprocess.check_output(list(map(str, words)), text=True, **options)


def with_gcc(folder):
    run("gcc", *STRICT, SOURCE, "-I", geobci.get_include(), LIBRARY, "-o", folder / "decode")
    return [folder / "decode"]


def with_pkg_config(folder):
    paths = os.environ | {"PKG_CONFIG_PATH": str(LIBRARY.with_name("pkgconfig"))}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "geobci", env=paths))
    run("gcc", SOURCE, *flags, "-o", folder / "decode")
    return [folder / "decode"]


def with_cmake(folder):
    run("cmake", "-S", SOURCE.parent, "-B", folder, f"-DCMAKE_PREFIX_PATH={LIBRARY.parents[1]}")
    run("cmake", "--build", folder)
    return [folder / "decode"]


def with_mono(folder):
    run("mcs", "-warnaserror", *EXAMPLES.glob("unity/*.cs"), f"-out:{folder}/Decode.exe")
    shutil.copy(LIBRARY, folder)
    return ["mono", folder / "Decode.exe"]


BUILDS = {"gcc": with_gcc, "pkg-config": with_pkg_config, "cmake": with_cmake, "mono": with_mono}

model = geobci.calibrate(geobci.SimulatedUser(TASKS, day=1).record(10), TASKS, idle="rest")
samples = geobci.SimulatedUser(TASKS, day=2).record(4).data
samples[3000:3003, 0] = np.nan
out = model.decoder().push(samples)
assert (out.commands >= 0).any()
for name in sys.argv[1:]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        model.export(folder / "pilot.bin")
        samples.astype("<f8").tofile(folder / "run.f8")
        printed = run(*BUILDS[name](folder), folder / "pilot.bin", folder / "run.f8")
    expected = np.column_stack([out.probabilities, out.commands])
    np.testing.assert_array_equal(np.loadtxt(printed.splitlines()), expected)
    print(f"Built with {name}, the example gave Python's {len(expected)} windows to the last bit")
