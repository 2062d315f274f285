"""The C++ example, given an exported model and a recording, sends the commands that Python does.

Usage: check_example.py [wine] PROGRAM
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import geobci

TASKS = ["left", "right", "rest"]

model = geobci.calibrate(geobci.SimulatedUser(TASKS, day=1).record(10), TASKS, idle="rest")
run = geobci.SimulatedUser(TASKS, day=2).record(4)
run.data[3000:3003, 0] = np.nan
out = model.decoder().push(run.data)
expected = [
    f"{sample / model.sfreq:g} s: {model.commands[command]}"
    for sample, command in zip(out.samples, out.commands, strict=True)
    if command >= 0
]
with tempfile.TemporaryDirectory() as folder:
    saved, exported, samples = (Path(folder, name) for name in ("m.geobci", "pilot.bin", "run.txt"))
    model.save(saved)
    np.savetxt(samples, run.data)
    subprocess.run([sys.executable, "-m", "geobci", "export", saved, "-o", exported], check=True)
    printed = subprocess.check_output([*sys.argv[1:], exported, samples], text=True)
assert printed.splitlines() == expected != [], (printed, expected)
print(f"C++ sent the same {len(expected)} commands as Python")
