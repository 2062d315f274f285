"""For an install with no extras: the kernels and the decoder work, and a missing extra is named."""

import ctypes
import importlib.resources
import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import geobci

assert importlib.util.find_spec("mne") is None, "this check is for the base install"
for name in ("py.typed", "_core.pyi", "__init__.pyi"):
    assert importlib.resources.files("geobci").joinpath(name).is_file()

assert np.isclose(geobci.geometry.distance(np.eye(4), np.e * np.eye(4)), 2)
with tempfile.TemporaryDirectory() as folder:
    geobci.calibrate(geobci.SimulatedUser(day=1).record(12), ["left", "right"]).save(
        path := Path(folder) / "m.geobci"
    )
    result = geobci.evaluate(geobci.load_model(path), geobci.SimulatedUser(day=2).record(12))
assert result.trial_accuracy > result.chance_level
assert geobci.load_pool("starter").model(["C3", "Cz", "C4"], 250).classes

user, tasks = geobci.SimulatedUser(["left", "right"]), ["left", "right"] * 6
epochs = np.array([user.generate(500, task).T for task in tasks])
pooled = geobci.FilterBankClassifier(250, pool="starter", channels=user.record(1).channels)
assert pooled.fit(epochs, tasks).model_.report["pool"]["people"] == 40
assert geobci.MDM(metric="logeuclid").fit(geobci.covariances(epochs), tasks).covmeans_.any()

command = subprocess.run([sys.executable, "-m", "geobci", "demo"], capture_output=True, text=True)
assert command.returncode == 2 and "'app' extra" in command.stderr
for word in ("--version", "--help"):
    assert "geobci" in subprocess.check_output([sys.executable, "-m", "geobci", word], text=True)
assert Path(geobci.get_include(), "geobci.h").is_file()
assert ctypes.CDLL(geobci.get_library()).geobci_set_threads(1) == 0
words = ["-m", "geobci", "accelerate", "-m", "platform"]
command = subprocess.run([sys.executable, *words], capture_output=True, text=True)
assert command.returncode == 2 and "pip install pyriemann" in command.stderr
if (processor := Path("/proc/cpuinfo")).exists() and {"avx2", "fma"} <= {
    *processor.read_text().split()
}:
    assert "avx2" in geobci.build_info()["simd_available"]
print("The base install works, with", geobci.build_info()["simd"])
