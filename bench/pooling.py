"""What a pool and supervised learning gain, causally, beside pyRiemann.

python bench/pooling.py DATA [--parts people,harm,labs,commands,learning]

Nobody is tested with a pool that holds them. Scores are trial accuracies from 0.5 to 3.5 s.
"""

import argparse
import copy
import dataclasses
import functools
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import datasets
import geobci
import starter_pool
from datasets import Split
from geobci._pipeline.calibration_steps import fit_model
from geobci._pipeline.pooling.building import combine, pool_settings, sampled_people
from geobci._pipeline.pooling.person import Person, summarize
from geobci._pipeline.pooling.pool_head_start import head_start_source
from geobci._pipeline.stages.settings import resolve_settings
from tables import print_header, print_row

_FOLDS = 5
_CLASSES = list(starter_pool.EVENTS.values())
_SETTINGS = pool_settings(_CLASSES, starter_pool.OPTIONS)
_BCI4ALS_CHANNELS = ["C3", "C4", "Cz", "FC1", "FC2", "FC5", "FC6", "CP1", "CP2", "CP5", "CP6"]


@functools.cache
def forty(data: Path) -> list[Split]:
    return list(datasets.forty_people(data))


@functools.cache
def summaries(data: Path) -> list[Person]:
    """The half of ``geobci.pool`` that is the same in every fold."""
    return [
        summarize(s.name, s.calibration + s.test, starter_pool.EVENTS, _SETTINGS, True)
        for s in forty(data)
    ]


@functools.cache
def with_pools(data: Path, shuffled: bool = False) -> list[tuple[Split, geobci.Pool]]:
    """Each of the forty, with a pool that is made like the starter from 32 others."""
    rng, pairs = np.random.default_rng(0), []
    for fold in range(_FOLDS):
        others = [person for i, person in enumerate(summaries(data)) if i % _FOLDS != fold]
        sampled = sampled_people(len(others))
        people = (
            dataclasses.replace(
                person,
                sample=person.sample if i in sampled else None,
                labels=rng.permutation(person.labels) if shuffled else person.labels,
            )
            for i, person in enumerate(others)
        )
        pool = combine(people, _CLASSES, _SETTINGS, mirror=True)
        pairs += [(split, pool) for split in forty(data)[fold::_FOLDS]]
    return pairs


def first_trials(split: Split, count: int) -> Split:
    """The first run, up to where every class has had so many trials."""
    run, seen = copy.copy(split.calibration[0]), []
    cues = [event for event in run.events if event[1] in split.events]
    run.events = [
        cue for cue in cues if seen.append(cue[1]) is None and seen.count(cue[1]) <= count
    ]
    run.data = run.data[: run.events[-1][0] + round(split.task_seconds * run.sfreq)]
    return split._replace(calibration=[run])


def calibrated(split: Split, pool: geobci.Pool | None = None, **options: Any) -> float:
    """As ``geobci.calibrate`` does it, but for the verdict, which takes time."""
    prior = head_start_source(pool) if pool else None
    settings = resolve_settings(options)
    model = fit_model(split.calibration, split.events, settings, verdict=False, pool=prior)
    return geobci.evaluate(model, split.test).trial_accuracy


def uncalibrated(split: Split, pool: geobci.Pool, **options: Any) -> geobci.Evaluation:
    first = split.test[0]
    model = pool.model(first.channels, first.sfreq, split.events, **options)
    return geobci.evaluate(model, split.test)


def named(split: Split) -> Split:
    """The files of two_days and later_day do not name their channels."""

    def rename(runs: list[geobci.Recording]) -> list[geobci.Recording]:
        return [
            geobci.Recording(
                r.data[:, :11], r.sfreq, _BCI4ALS_CHANNELS, r.events, gaps=r.gaps, day=r.day
            )
            for r in runs
        ]

    return split._replace(calibration=rename(split.calibration), test=rename(split.test))


@functools.cache
def other_labs(data: Path) -> list[Split]:
    """The grasp of mi_openbci is one of the right hand."""
    events = {"OVTK_GDF_Right": "right", "OVTK_GDF_Tongue": "rest"}
    days = [named(split) for split in (*datasets.two_days(data), *datasets.later_day(data))]
    return days + [split._replace(events=events) for split in datasets.mi_openbci(data)]


def show(name: str, scores: Sequence[float]) -> None:
    error = np.std(scores) / np.sqrt(len(scores))
    each = " ".join(f"{100 * score:.1f}" for score in scores)
    detail = f"± {100 * error:.1f}" if len(scores) > 8 else f"({each})" if len(scores) > 1 else ""
    print(f"{name:<62}{np.mean(scores):7.1%}  {detail}", flush=True)


def people(data: Path) -> None:
    def mean(scores: Iterable[float]) -> float:
        return 100 * float(np.mean(list(scores)))

    pairs, (plain, transfer) = with_pools(data), peers(data)
    few = [(first_trials(split, 5), pool) for split, pool in pairs]
    print_header("Calibration", "With the pool", "Without", "pyRiemann", "pyRiemann with transfer")
    fresh = mean(uncalibrated(*pair).trial_accuracy for pair in pairs)
    print_row("None", fresh, "", "", mean(transfer(0)))
    for name, own, trials in (("Five trials a class", few, 5), ("All trials", pairs, None)):
        # accuracy.py has the figure for all trials and no pool.
        alone = mean(calibrated(split) for split, _ in own) if trials else "[As above](#trials)"
        theirs = mean(plain(split) for split, _ in own), mean(transfer(trials))
        print_row(name, mean(calibrated(*pair) for pair in own), alone, *theirs)
    print()


def harm(data: Path) -> None:
    pairs = with_pools(data, shuffled=True)
    name = "forty_people, pool of shuffled labels"
    show(f"{name}, no calibration", [uncalibrated(*pair).trial_accuracy for pair in pairs])
    show(f"{name}, both runs", [calibrated(*pair) for pair in pairs])
    crossed = {"T1": "right", "T2": "left"}
    show(
        "forty_people, pool with left and right crossed, both runs",
        [calibrated(split._replace(events=crossed), pool) for split, pool in with_pools(data)],
    )


def labs(data: Path) -> None:
    splits, starter = other_labs(data), geobci.load_pool("starter")
    print("In brackets:", ", ".join(split.name for split in splits))
    show("starter, no calibration", [uncalibrated(s, starter).trial_accuracy for s in splits])
    show("starter, calibrated", [calibrated(split, starter) for split in splits])
    show("no pool, calibrated", [calibrated(split) for split in splits])


def commands(data: Path) -> None:
    """With a budget of one false command a minute, and no calibration."""
    starter = geobci.load_pool("starter")
    results = {
        split.name: [uncalibrated(split, starter, idle="rest", interval=(0.5, split.task_seconds))]
        for split in other_labs(data)
    }
    for name, each in results.items():
        hits, false = np.mean([(r.hit_rate, r.false_per_ungated_minute) for r in each], axis=0)
        print(
            f"{name + ', starter, no calibration':<62}{hits:7.1%}  hits, {false:.1f} false a minute"
        )


def learning(data: Path) -> None:
    splits, starter = other_labs(data), geobci.load_pool("starter")
    supervised = {"retrain": "supervised"}
    both = splits[1]._replace(calibration=splits[0].calibration + splits[0].test)
    show("two_days to later_day, auto", [calibrated(both)])
    show("two_days to later_day, supervised auto", [calibrated(both, **supervised)])
    show(
        "two_days to later_day, supervised auto, starter", [calibrated(both, starter, **supervised)]
    )
    print("In brackets:", ", ".join(split.name for split in splits))
    show("supervised auto, calibrated", [calibrated(split, **supervised) for split in splits])
    fresh = [uncalibrated(split, starter, **supervised).trial_accuracy for split in splits]
    show("supervised auto, starter, no calibration", fresh)


def peers(data: Path) -> tuple[Callable[[Split], float], Callable[[int | None], list[float]]]:
    """Tangent-space regression on 8-30 Hz. Transfer centres on the whole tested run."""
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace
    from scipy.signal import butter, sosfilt
    from sklearn.linear_model import LogisticRegression

    def trials(runs: list[geobci.Recording], events: dict[str, str]) -> tuple[Any, list[str]]:
        epochs, labels = [], []
        for run in runs:
            sections = butter(4, (8, 30), "bandpass", fs=run.sfreq, output="sos")
            filtered = sosfilt(sections, run.data - run.data[0], axis=0)
            begin, end = (round(seconds * run.sfreq) for seconds in (0.5, 3.5))
            cues = [(i, m) for i, m in run.events if m in events and i + end <= len(filtered)]
            epochs += [filtered[i + begin : i + end].T for i, _ in cues]
            labels += [events[marker] for _, marker in cues]
        return Covariances("lwf").transform(np.array(epochs)), labels

    def centred(runs: list[geobci.Recording], events: dict[str, str]) -> tuple[Any, list[str]]:
        matrices, labels = trials(runs, events)
        return TangentSpace().fit_transform(matrices), labels

    def plain(split: Split) -> float:
        (train, labels), (test, truth) = (trials(r, split.events) for r in split[1:3])
        space = TangentSpace().fit(train)
        fitted = LogisticRegression().fit(space.transform(train), labels)
        return fitted.score(space.transform(test), truth)

    def transfer(own: int | None) -> list[float]:
        scores = []
        for i, split in enumerate(splits):
            sets = [each for k, each in enumerate(everyone) if k % _FOLDS != i % _FOLDS]
            if own != 0:
                mine = first_trials(split, own) if own else split
                sets.append(centred(mine.calibration, split.events))
            vectors, labels = map(np.concatenate, zip(*sets, strict=True))
            scores.append(LogisticRegression(max_iter=300).fit(vectors, labels).score(*tested[i]))
        return scores

    splits = forty(data)
    everyone = [centred(s.calibration + s.test, s.events) for s in splits]
    tested = [centred(split.test, split.events) for split in splits]
    return plain, transfer


def main() -> None:
    parts = {f.__name__: f for f in (people, harm, labs, commands, learning)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the public EEG")
    parser.add_argument("--parts", default=",".join(parts))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", geobci.DataWarning)
    for name in arguments.parts.split(","):
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
