"""Calibrating and evaluating the default pipeline on 64 channels of real EEG, against a release.

python bench/against_release.py DATA RELEASE

RELEASE is a folder that the other version was installed into, by pip install --target.
"""

import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import datasets
import geobci
from timing import Ratio, seconds_for, spell_time

_ROUNDS = 9


def measure(data: Path) -> dict[str, float]:
    warnings.simplefilter("ignore", geobci.DataWarning)
    user = geobci.SimulatedUser(["left", "right"])  # to load all that is loaded on first use
    geobci.evaluate(geobci.calibrate(user.record(5), user.tasks), user.record(2))
    split, models, results = next(datasets.eegmmidb(data)), [], []
    return {
        "calibrate": seconds_for(
            lambda: models.append(geobci.calibrate(split.calibration, split.events))
        ),
        "evaluate": seconds_for(lambda: results.append(geobci.evaluate(models[0], split.test))),
        "accuracy": results[0].window_accuracy,
    }


def main(data: str, release: str) -> None:
    if not Path(release, "geobci").is_dir():
        sys.exit(f"{release} holds no geobci. Install the release there with pip install --target.")
    # Without -S, an editable install would win over the path, and be timed against itself.
    released = {"PYTHONPATH": os.pathsep.join([release, *sys.path])}

    def run(variables: dict[str, str], *flags: str) -> dict[str, float]:
        command = [sys.executable, *flags, __file__, data]
        return json.loads(subprocess.check_output(command, env=os.environ | variables))

    for threads in "12":
        limit = {"OMP_NUM_THREADS": threads, "OPENBLAS_NUM_THREADS": threads}
        rounds = [(run(limit | released, "-S"), run(limit)) for _ in range(_ROUNDS)]
        for work in ("calibrate", "evaluate"):
            theirs, ours = ([each[work] for each in side] for side in zip(*rounds, strict=True))
            print(
                f"{work}, threads: {threads}: {Ratio.of(theirs, ours)} times as fast, "
                f"{spell_time(min(ours))} against {spell_time(min(theirs))}",
                flush=True,
            )
    print("Windows right: {1[accuracy]:.1%} against {0[accuracy]:.1%}".format(*rounds[0]))


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(json.dumps(measure(Path(sys.argv[1]))))
    else:
        main(*sys.argv[1:])
