"""The tables of docs/accuracy.md on adaptation and class imbalance. Usage: adaptation.py DATA"""

import itertools
import sys
import warnings
from pathlib import Path

import numpy as np

import geobci

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.public_eeg import (
    Runs,
    continuous,
    draw_orders,
    online_accuracy,
    resampled_accuracy,
    trialwise,
)


def print_row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{c:.1f}" if isinstance(c, float) else str(c) for c in cells) + " |",
        flush=True,
    )


def spliced_accuracy(runs: Runs, pipeline: str, share: float | None, balance: bool) -> float:
    """The decoder's balanced accuracy, on test trials drawn anew and played end to end."""
    model, rate = (
        geobci.calibrate(runs.train, runs.events, pipeline, balance=balance),
        runs.test[0].sfreq,
    )
    length = round(4 * rate)
    trials = [
        (run.data[s : s + length], label)
        for run in runs.test
        for s, label in run.events
        if label in runs.events
    ]
    labels, scores = np.array([label for _, label in trials]), []
    for order in draw_orders(labels, share, 3, np.random.default_rng(1)):
        onsets = length * np.arange(len(order))
        data, events = (
            np.vstack([trials[i][0] for i in order]),
            zip(onsets, labels[order], strict=True),
        )
        stream = geobci.Recording(data, rate, runs.test[0].channels, events, gaps=onsets)
        confusion = np.array(geobci.evaluate(model, stream).confusion)
        scores.append(np.mean(np.diag(confusion) / confusion.sum(axis=1)))
    return 100 * float(np.mean(scores))


def main(folder: Path) -> None:
    sets, kinds = trialwise(folder), (geobci.MDM, geobci.FgMDM)
    print_row("Classifier", "Rebias", "Retraining", *sets)
    for kind, rebias, retrain in itertools.product(
        kinds, (False, True), (None, "unsupervised", "supervised")
    ):
        scores = (online_accuracy(kind(rebias, retrain), splits) for splits in sets.values())
        print_row(kind.__name__, "on" if rebias else "off", retrain or "none", *scores)

    print()
    print_row("Classifier", "Stream", "`balance`", *sets, "Mean")
    for kind, share, balance in itertools.product(kinds, (None, 0.7), (False, True)):
        each = [
            resampled_accuracy(kind(balance=balance), splits, share, 20) for splits in sets.values()
        ]
        print_row(
            kind.__name__,
            "70% one class" if share else "balanced",
            "on" if balance else "off",
            *each,
            np.mean(each),
        )

    print()
    print_row("Pipeline", "Stream", "`balance`", *continuous(folder), "Mean")
    for pipeline, share, balance in itertools.product(
        ("fgmdm", "auto"), (None, 0.7), (False, True)
    ):
        each = [
            np.mean([spliced_accuracy(runs, pipeline, share, balance) for runs in splits])
            for splits in continuous(folder).values()
        ]
        print_row(
            pipeline,
            "70% one class" if share else "balanced",
            "on" if balance else "off",
            *each,
            np.mean(each),
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", geobci.DataWarning)
    main(Path(sys.argv[1]))
