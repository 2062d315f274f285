"""Calibrating and evaluating the default pipeline on real EEG, against a release.

python bench/against_release.py DATA RELEASE

RELEASE is a folder that the other version was installed into, by pip install --target.
"""

import functools
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import datasets
import geobci
from timing import Ratio, seconds_for, spell_time

_ROUNDS = 9


def measure(data: Path) -> dict[str, float]:
    warnings.simplefilter("ignore", geobci.DataWarning)
    user = geobci.SimulatedUser(["left", "right"])  # to load all that is loaded on first use
    geobci.evaluate(geobci.calibrate(user.record(5), user.tasks, idle=True), user.record(2))
    seconds = {}
    for split in (next(datasets.forty_people(data)), next(datasets.eegmmidb(data))):
        cap = f"{len(split.test[0].channels)} channels"
        calibrate = functools.partial(geobci.calibrate, split.calibration, split.events)
        with_idle = functools.partial(calibrate, idle=True, trial_end="T0")
        seconds[f"`calibrate`, {cap}"] = seconds_for(calibrate)
        seconds[f"`calibrate` with `idle`, {cap}"] = seconds_for(with_idle)
    model = calibrate()
    return seconds | {f"`evaluate`, {cap}": seconds_for(lambda: geobci.evaluate(model, split.test))}


def output_of(script: str, data: str, release: str | None = None, **variables: str) -> Any:
    """The JSON that a script prints in a process of its own, with this geobci or a release's."""
    command = [sys.executable, script, data]
    if release:
        if not Path(release, "geobci").is_dir():
            sys.exit(f"{release} holds no geobci. Install a release there by pip install --target.")
        # Without -S, an editable install would win over the path, and be held against itself.
        command.insert(1, "-S")
        variables["PYTHONPATH"] = os.pathsep.join([release, *sys.path])
    return json.loads(subprocess.check_output(command, env=os.environ | variables))


def main(data: str, release: str) -> None:
    rows: dict[str, list[str]] = {}
    for threads in "12":
        limit = {"OMP_NUM_THREADS": threads, "OPENBLAS_NUM_THREADS": threads}
        rounds = [
            [output_of(__file__, data, each, **limit) for each in (release, None)]
            for _ in range(_ROUNDS)
        ]
        for work in rounds[0][0]:
            theirs, ours = ([each[work] for each in side] for side in zip(*rounds, strict=True))
            rows.setdefault(work, []).append(
                f"{Ratio.of(theirs, ours)}, in {spell_time(min(ours))}"
            )
    print("| | One thread | Two threads |\n|---|--:|--:|")
    for work, cells in rows.items():
        print(f"| {work} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(json.dumps(measure(Path(sys.argv[1]))))
    else:
        main(*sys.argv[1:])
