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
    gains = accuracies[:, 0] - accuracies[:, 1]
    cells = [
        with_interval(values, sign) if len(scores) > 1 else f"{values[0]:{sign}.1f}"
        for values, sign in zip([*accuracies.T, gains], ("", "", "+"), strict=True)
    ]
    above = sum(person[0].trial_accuracy > person[0].chance_level for person in scores)
    print(f"| `{title}` | {trials} | {' | '.join(cells)} | {above} of {len(scores)} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", geobci.DataWarning)
    print("| Data | Trials | Default | Static FgMDM | Gain | People above chance |")
    print("|---|--:|--:|--:|--:|--:|")
    report("forty_people", datasets.forty_people(Path(sys.argv[1])))
    report("later_day", datasets.later_day(Path(sys.argv[1])))
