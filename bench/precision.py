"""Whether single precision and a staggered reference decide as the exact decoder does.

python bench/precision.py DATA
"""

import itertools
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import datasets
import geobci

_SETS = (
    datasets.mi_openbci,
    datasets.two_days,
    datasets.later_day,
    datasets.forty_people,
    datasets.eegmmidb,
)
_PRECISIONS = ("double", "single")


def compare(splits: Iterable[datasets.Split], pipeline: str) -> str:
    accuracies, worst, sent, differing = [], 0.0, 0, 0
    for split in splits:
        model, exact = (
            geobci.calibrate(split.calibration, split.events, pipeline, idle=True, stagger=stagger)
            for stagger in (True, False)
        )
        scores = [geobci.evaluate(exact, split.test)]
        scores += [geobci.evaluate(model, split.test, precision=each) for each in _PRECISIONS]
        accuracies.append([each.trial_accuracy for each in scores])
        decoders = [model.decoder(split.test[0].channels, precision=each) for each in _PRECISIONS]
        for run in split.test:
            double, single = (decoder.push(run.data) for decoder in decoders)
            worst = max(worst, np.abs(double.probabilities - single.probabilities).max())
            sent += np.sum(double.commands >= 0)
            differing += np.sum(double.commands != single.commands)
    percents = " / ".join(f"{100 * share:.1f}" for share in np.mean(accuracies, axis=0))
    return f"{percents} | {worst:.0e} | {differing} of {sent}"


def long_stream(split: datasets.Split, pipeline: str, hours: int = 12) -> str:
    """The test runs again and again."""
    model = geobci.calibrate(split.calibration, split.events, pipeline, idle=True)
    decoders, runs = [model.decoder(precision=p) for p in _PRECISIONS], itertools.cycle(split.test)
    by_hour, differing = np.zeros(hours), 0
    while (hour := int(decoders[0].samples / model.sfreq / 3600)) < hours:
        samples = next(runs).data
        double, single = (decoder.push(samples) for decoder in decoders)
        by_hour[hour] = max(
            by_hour[hour], np.abs(double.probabilities - single.probabilities).max()
        )
        differing += np.sum(double.commands != single.commands)
    return (
        f"probabilities differ by at most {by_hour[0]:.0e} in the first hour and "
        f"{by_hour[-1]:.0e} in the last; {differing} windows differ in their command"
    )


def main(data: Path) -> None:
    print(
        "| | Trial accuracy in %: exact / staggered / in single too | Largest change of a "
        "probability | Commands changed |\n|---|--:|--:|--:|"
    )
    for pipeline, load in itertools.product(("auto", "fgmdm"), _SETS):
        print(f"| `{pipeline}`, `{load.__name__}` | {compare(load(data), pipeline)} |", flush=True)
    for pipeline in ("auto", "fgmdm"):
        print(f"{pipeline}, 12 hours: {long_stream(next(datasets.mi_openbci(data)), pipeline)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", geobci.DataWarning)
    main(Path(sys.argv[1]))
