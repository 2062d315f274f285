"""What a large cap's calibration loses by passing over windows. Usage: window_steps.py DATA

It prints the table of docs/accuracy.md, on forty_people.
"""

import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import stats

import datasets
import geobci
from commands import TRIAL_ENDS, calibrated
from geobci._pipeline.record import streaming

STEPS_A_WINDOW = (8, 4, 2)  # the first takes every window


def scores(split: datasets.Split, steps: int) -> list[float]:
    with mock.patch.object(streaming, "_STEPS_A_WINDOW", steps):
        plain = geobci.calibrate(split.calibration, split.events)
        idling = calibrated(split, TRIAL_ENDS["forty_people"])
    classes, commands = (geobci.evaluate(model, split.test) for model in (plain, idling))
    shares = (classes.trial_accuracy, classes.window_accuracy, commands.hit_rate)
    return [*(100 * share for share in shares), commands.false_per_ungated_minute]


def main(folder: Path) -> None:
    people = np.array(
        [[scores(split, n) for n in STEPS_A_WINDOW] for split in datasets.forty_people(folder)]
    )
    print("| Step, in windows | Trials right | Windows right | Hits | False a minute |")
    print("|---|--:|--:|--:|--:|")
    for place, steps in enumerate(STEPS_A_WINDOW):
        means, errors = people[:, place].mean(axis=0), stats.sem(people[:, place] - people[:, 0])
        cells = (
            f"{mean:.{digits}f}" + (f" ± {error:.{digits}f}" if place else "")
            for mean, error, digits in zip(means, errors, (1, 1, 1, 2), strict=True)
        )
        print(f"| 1/{steps} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", geobci.DataWarning)
    main(Path(sys.argv[1]))
