"""The default decoder against static FgMDM on public EEG. Usage: accuracy.py DATA

It prints the table of docs/accuracy.md on forty_people and later_day.
"""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import datasets
import geobci

DECODERS: dict[str, dict[str, Any]] = {
    "default": {},
    "static FgMDM": {"pipeline": "fgmdm", "rebias": False},
}


def score(split: datasets.Split, settings: dict[str, Any]) -> geobci.Evaluation:
    model = geobci.calibrate(split.calibration, split.events, **settings)
    return geobci.evaluate(model, split.test)


def with_interval(values: np.ndarray, sign: str = "") -> str:
    """The mean over people, and its 95% confidence interval."""
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    return f"{values.mean():{sign}.1f} ({low:{sign}.1f} to {high:{sign}.1f})"


def report(title: str, splits: Iterable[datasets.Split]) -> None:
    scores = [[score(split, settings) for settings in DECODERS.values()] for split in splits]
    accuracies = 100 * np.array([[s.trial_accuracy for s in person] for person in scores])
    trials = sum(person[0].n_trials for person in scores)
    print(f"{title}: {trials} test trials; trial accuracy in percent")
    if len(scores) == 1:
        for name, accuracy in zip(DECODERS, accuracies[0], strict=True):
            print(f"  {name}: {accuracy:.1f}; chance reaches {100 * scores[0][0].chance_level:.0f}")
        return
    for column, name in enumerate(DECODERS):
        above = sum(p[column].trial_accuracy > p[column].chance_level for p in scores)
        print(
            f"  {name}: {with_interval(accuracies[:, column])}; "
            f"{above} of {len(scores)} people above their chance level"
        )
    gains = accuracies[:, 0] - accuracies[:, 1]
    print(
        f"  difference: {with_interval(gains, '+')}; the default is better for "
        f"{np.sum(gains > 0)} people and worse for {np.sum(gains < 0)}"
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", geobci.DataWarning)
    report("forty_people", datasets.forty_people(Path(sys.argv[1])))
    report("later_day", datasets.later_day(Path(sys.argv[1])))
