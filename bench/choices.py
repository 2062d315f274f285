"""Sure answers from real trials: ``python bench/choices.py DATA [SECTION ...]``.

Each person is calibrated on their earlier runs. The later runs are decoded causally and without
labels, and their trials are dealt out as rounds, none twice in one question or attempt.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import datasets
import geobci
from geobci._training.notebook import Notebook
from geobci._training.talk import Errands

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.questions import (
    at_rest,
    cut_into_rounds,
    leaning,
    questions,
    restless,
    rounds_in,
    unasked_answers,
)
from support.resting import stranger
from support.speaker import dialogue_of, left_alone
from support.typist import decisions_of

SETS = {
    "`mi_openbci`": datasets.mi_openbci,
    "`two_days`": datasets.two_days,
    "`later_day`": datasets.later_day,
    "`forty_people`, 1 to 20": lambda folder: datasets.forty_people(folder, range(1, 21)),
    "`forty_people`, 21 to 40": lambda folder: datasets.forty_people(folder, range(21, 41)),
}
#: The number of options, and ``unasked``.
QUESTIONS = ((2, None), (8, None), (2, 0.05))
ATTEMPTS, HOURS = 50, 24


def calibrated(split: datasets.Split, idle: bool = False) -> geobci.Model:
    return geobci.calibrate(split.calibration, split.events, idle="rest" if idle else False)


def answers(folder: Path) -> Iterator[str]:
    """Right, wrong, and the median rounds of those that were answered."""
    kinds = (f"{'Yes or no' if n == 2 else 'One of eight'}, `unasked={u}`" for n, u in QUESTIONS)
    yield f"| Data | {' | '.join(kinds)} |\n|---|--:|--:|--:|"
    for name, load in SETS.items():
        outcomes = []
        for split in load(folder):
            rounds = rounds_in(model := calibrated(split), split.test)
            count = 100 if "forty" in name else 500
            outcomes.append([questions(model, rounds, count, *each) for each in QUESTIONS])
        cells = (
            f"{right.mean():.1%}, {wrong.mean():.1%}, {np.median(rounds[right + wrong > 0]):.0f}"
            for right, wrong, rounds in np.concatenate(outcomes, axis=1).transpose(0, 2, 1)
        )
        yield f"| {name} | {' | '.join(cells)} |"


def rest(folder: Path) -> Iterator[str]:
    """The four models of mi_openbci, on all of ``resting``."""
    rng, people = np.random.default_rng(0), [stranger(folder, k) for k in range(18)]
    rows: dict[str, list[list[float]]] = {}
    for seed, split in enumerate(datasets.mi_openbci(folder)):
        plain = at_rest(model := calibrated(split, idle=True), people)
        spoiled = at_rest(model, people, lambda run: restless(run, rng))
        kinds = {"Rest and sums": plain, "With talking and drift": spoiled}
        for name, out in (kinds | {"And a bias of 20 to 1": leaning(spoiled)}).items():
            rounds = cut_into_rounds(model, out)
            shares = [unasked_answers(model, rounds, 500, 2, bound, seed) for bound in (None, 0.05)]
            wakings, said, asleep = left_alone(model, out, HOURS, seed)
            calls = sum(each.kind == "call" for each in said)
            rows.setdefault(name, []).append(
                [*shares, wakings / HOURS, 24 * calls / HOURS, 1 - asleep]
            )
    titles = "Answers, `unasked=None` | Answers, `unasked=0.05` | Wakings an hour | Calls a day"
    yield f"| EEG | {titles} | Time not asleep |"
    yield "|---|--:|--:|--:|--:|--:|"
    for name, figures in rows.items():
        yield "| {} | {:.0%} | {:.1%} | {:.2f} | {:.2f} | {:.0%} |".format(
            name, *np.mean(figures, 0)
        )


def attempt(model: geobci.Model, rounds: dict, rng: np.random.Generator) -> list[float]:
    """The seconds from the first effort to waking and to the call. Infinite if trials run out."""
    dialogue = dialogue_of(model, notebook := Notebook(), int(rng.integers(2**32)))
    dialogue.advance(3600)
    effort = next(task for task in model.classes if task != "rest")
    plan = Errands([("call", "I need help")], effort)
    left = {
        task: [trials[i] for i in rng.permutation(len(trials))] for task, trials in rounds.items()
    }
    step = np.diff(rounds[effort][0].samples)[0] / model.sfreq
    seconds, woken, doing, trial = 4.0, np.inf, None, iter(())  # the first effort begins at 4 s
    while not notebook.calling:
        if (task := plan.task(dialogue.stage(), seconds)) != doing:
            if task and not left[task]:
                return [woken, np.inf]
            doing, trial = task, decisions_of(model, left[task].pop()) if task else iter(())
        if decision := next(trial, None):
            dialogue.send(decision)
        dialogue.advance(step)
        seconds += step
        woken = min(woken, seconds - 4) if dialogue.wakings else woken
    return [woken, seconds - 4]


def times(folder: Path) -> Iterator[str]:
    """With every cue and pause. Medians, and the share of attempts that got so far."""
    yield "| Person | To wake | To wake and call |\n|---|--:|--:|"
    rng = np.random.default_rng(0)
    for load in (datasets.mi_openbci, datasets.two_days, datasets.later_day):
        for split in load(folder):
            rounds = rounds_in(model := calibrated(split, idle=True), split.test)
            found = np.transpose([attempt(model, rounds, rng) for _ in range(ATTEMPTS)])
            cells = (f"{np.median(each):.0f} s, {np.isfinite(each).mean():.0%}" for each in found)
            yield f"| {split.name} | {' | '.join(cells)} |"


def main() -> None:
    sections = {each.__name__: each for each in (answers, rest, times)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("sections", nargs="*", default=list(sections))
    arguments = parser.parse_args()
    for name in arguments.sections:
        print(*sections[name](arguments.data), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
