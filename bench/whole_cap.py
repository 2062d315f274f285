"""Faults of the whole cap, injected into real EEG: ``python bench/whole_cap.py DATA``."""

import sys
import warnings
from pathlib import Path

import numpy as np

import datasets
import geobci
from tables import print_header, print_row

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.faults import watched, with_dead_spell, with_loose_reference

START, STOP = 30, 90  # seconds into each test run


def figures(split: datasets.Split) -> list[float]:
    model = geobci.calibrate(split.calibration, split.events, idle="rest")
    loose = [with_loose_reference(run, START) for run in split.test]
    hits = [100 * geobci.evaluate(model, runs).hit_rate for runs in (split.test, loose)]
    named = watched(model, loose[0])
    delays = [min(named.times[named.loose], default=np.inf) - START]
    for kind in ("floor", 20):
        seen = watched(model, with_dead_spell(split.test[0], kind, START, STOP))
        delays.append(min(seen.times[seen.halted], default=np.inf) - START)
        delays.append(min(seen.times[seen.clean & (seen.times > STOP)], default=np.inf) - STOP)
    return [hits[1] - hits[0], *delays]


def false_alarms(split: datasets.Split) -> list[float]:
    model = geobci.calibrate(split.calibration, split.events)
    seen = [watched(model, run) for run in split.test]
    return [
        len(seen),
        sum(each.loose.any() for each in seen),
        sum(each.halted.any() for each in seen),
    ]


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", geobci.DataWarning)
    print_header(
        "Person", "Loose: change in hits", "Named", "Floor: named", "Back", "Packet: named", "Back"
    )
    for split in [
        *datasets.mi_openbci(folder),
        *datasets.two_days(folder),
        *datasets.later_day(folder),
    ]:
        change, *delays = figures(split)
        print_row(split.name, f"{change:+z.0f}", *(f"{delay:.1f} s" for delay in delays))
    print_header("Untouched", "Runs", "Called loose", "Halted")
    for load in (datasets.mi_openbci, datasets.two_days, datasets.later_day, datasets.forty_people):
        counts = np.sum([false_alarms(split) for split in load(folder)], axis=0)
        print_row(f"`{load.__name__}`", *counts)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
