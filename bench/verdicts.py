"""The tables of docs/accuracy.md: how often the report's verdict and its causes are right.

Every user is simulated.
"""

import argparse
import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

import geobci
from geobci.analysis import trend
from tables import print_header, print_row

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.bad_days import CAUSES, HANDS, bad_days_of, planted_history
from support.people import person

TRIALS = 20  # of each task a day
QUICK = {"band": (8, 30), "step": 0.5, "repair": False, "gates": []}
#: The share of trials in which the user's mind wanders, on the first day and on the last.
USERS = {"Does not learn": (0.5, 0.5), "Learns a little": (0.6, 0.3), "Learns": (0.9, 0.1)}


def verdicts(seeds: range) -> None:
    """The primary test, on the accuracy of a decoder from a good day before the first."""
    counts, ends = Counter[tuple[str, int, int]](), {name: [] for name in USERS}
    for seed in seeds:
        model = geobci.calibrate(person(seed, TRIALS, HANDS, day=0), HANDS, "fgmdm", **QUICK)
        for name, lapses in USERS.items():
            runs = [
                person(seed, TRIALS, HANDS, day=day, lapses=share)
                for day, share in enumerate(np.linspace(*lapses, 10), 1)
            ]
            accuracies = np.array([geobci.evaluate(model, run).trial_accuracy for run in runs])
            ends[name].append(accuracies[[0, -1]])
            for days in (5, 10):  # the same course, in five steps or in ten
                fit = trend(accuracies[np.linspace(0, 9, days).round().astype(int)])
                counts[name, days, int(np.sign(fit.r)) * (fit.p <= 0.05)] += 1
    titles = "Accuracy, first day to last", "Called improving, in 5 days", "In 10 days"
    print_header("User", *titles, "Called worse, in either")
    for name in USERS:
        first, last = np.mean(ends[name], axis=0)
        better, worse = ([counts[name, days, sign] for days in (5, 10)] for sign in (1, -1))
        print_row(name, f"{first:.0%} to {last:.0%}", *better, sum(worse))


def causes(seeds: range) -> None:
    found = {cause: Counter[str]() for cause in (*CAUSES, None)}
    for seed in seeds:
        history = planted_history(seed)
        bad = bad_days_of([run for _, run in history.values()])["cause"]
        for day, (cause, _) in list(history.items())[2:]:  # the first scored day has no usual
            found[cause][bad.get(day, "not bad")] += 1
    print("| Planted | Named rightly | Given another cause | Not called bad |\n|---|--:|--:|--:|")
    for cause, answers in found.items():
        right, calm = answers[cause or ""], answers["not bad"]
        print(f"| {cause or 'nothing'} | {right} | {answers.total() - right - calm} | {calm} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["verdicts", "causes"])
    parser.add_argument("--users", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=100)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", geobci.DataWarning)
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.users)
    {"verdicts": verdicts, "causes": causes}[arguments.table](seeds)


if __name__ == "__main__":
    main()
