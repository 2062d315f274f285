"""The tables of docs/accuracy.md on adaptation and class imbalance. Usage: adaptation.py DATA"""

import itertools
import sys
import warnings
from pathlib import Path

import numpy as np

import geobci
from tables import print_header, print_row

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.public_eeg import (
    Runs,
    continuous,
    draw_orders,
    online_accuracy,
    resampled_accuracy,
    trialwise,
)

#: Kumar's accuracies on 2a and on their own data, by classifier, rebias and retraining.
KUMAR = {
    ("MDM", "off", "none"): (62.8, 56.0),
    ("MDM", "off", "unsupervised"): (53.6, 38.5),
    ("MDM", "off", "supervised"): (64.8, 58.3),
    ("MDM", "on", "none"): (64.7, 66.1),
    ("MDM", "on", "supervised"): (66.8, 69.7),
    ("FgMDM", "off", "none"): (68.9, 58.5),
    ("FgMDM", "off", "unsupervised"): (66.7, 57.6),
    ("FgMDM", "off", "supervised"): (74.3, 72.7),
    ("FgMDM", "on", "none"): (71.1, 70.4),
    ("FgMDM", "on", "supervised"): (73.4, 76.2),
}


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
    columns = *(f"`{name}`" for name in sets), "Kumar, 2a", "Kumar, own"
    print_header("Classifier", "Rebias", "Retraining", *columns, text_columns=3)
    for kind, rebias, retrain in itertools.product(
        kinds, (False, True), (None, "unsupervised", "supervised")
    ):
        scores = (online_accuracy(kind(rebias, retrain), splits) for splits in sets.values())
        variant = kind.__name__, "on" if rebias else "off", retrain or "none"
        print_row(*variant, *scores, *KUMAR.get(variant, ("", "")))

    print_header("Classifier", "Stream", "`balance`", *sets, "Mean", text_columns=3)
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

    print_header("Pipeline", "Stream", "`balance`", *continuous(folder), "Mean", text_columns=3)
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
