"""Hits and false commands on public EEG: the tables and the plot of docs/accuracy.md.

python bench/commands.py ../shared/data --plot docs/images/commands.png
"""

import argparse
import itertools
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import datasets
import geobci
import splicing
from geobci._pipeline import GATED
from geobci._pipeline.command_curve import CurveTally
from geobci._pipeline.evaluation import play
from geobci._pipeline.scoring.command_counts import CommandCounts

RULES = ("intent", "dwell", "accumulate", "thresholds")
BUDGETS = (0.3, 1.0, 3.0)
IDLE_MINUTES, SPLICED_MINUTES = 30, 15
#: The others have a marker that geobci knows. T0 starts PhysioNet's rest, and so ends its tasks.
TRIAL_ENDS = {"two_days": "9", "later_day": "9", "forty_people": "T0"}
SETS: dict[str, Callable[[Path], Iterable[datasets.Split]]] = {
    "mi_openbci": datasets.mi_openbci,
    "two_days": datasets.two_days,
    "later_day": datasets.later_day,
    "forty_people": datasets.forty_people,
}


class Person(NamedTuple):
    name: str
    default: geobci.Evaluation
    expected: dict[str, float]
    by_budget: list[CommandCounts]
    curves: dict[str, list[CommandCounts]]
    respaced: geobci.Evaluation
    idling: float  # false commands a minute


def calibrated(split: datasets.Split, trial_end: str | None) -> geobci.Model:
    idle = "rest" if "rest" in split.events.values() else True
    return geobci.calibrate(split.calibration, split.events, idle=idle, trial_end=trial_end)


def measure(split: datasets.Split, trial_end: str | None, rules: Iterable[str]) -> Person:
    model, rng, curves = calibrated(split, trial_end), np.random.default_rng(0), {}
    for rule in rules:
        variant = model.with_rules([rule])
        tally = play(CurveTally(variant), variant, split.test, None, None)
        curves[rule] = list(tally.curve.values())
        if rule == "intent":
            default, by_budget = tally.result(), [tally.curve[budget] for budget in BUDGETS]
    respaced = geobci.evaluate(model, splicing.respaced(model, split.test, rng))
    spell = splicing.idle_spell(model, split.test, SPLICED_MINUTES, rng)
    decoder = model.decoder(spell.channels)
    for run in split.test:
        decoder.push(run.data)
        decoder.restart()
    out = decoder.push(spell.data)
    idling = np.sum(out.commands >= 0) / (np.mean(out.artifact < GATED) * spell.duration / 60)
    return Person(
        split.name, default, model.report["held_out"], by_budget, curves, respaced, idling
    )


def mean_point(counts: Iterable[CommandCounts]) -> tuple[float, float]:
    """Hits and false commands an ungated minute, with each person counting alike."""
    hits, false = np.mean([(c.hits / c.trials, c.ungated_rate) for c in counts], axis=0)
    return hits, false


def point(hits: float, false: float) -> str:
    return f"{hits:.0%}, {false:.2f}"


def row(name: str, people: list[Person]) -> str:
    def mean(value: Callable[[Person], float]) -> float:
        return float(np.mean([value(person) for person in people]))

    delays = [p.default.time_to_command for p in people if p.default.time_to_command]
    cells = [
        name,
        *(point(*mean_point(p.by_budget[i] for p in people)) for i in range(len(BUDGETS))),
        f"{mean(lambda p: p.default.wrong_rate):.0%}",
        f"{mean(lambda p: p.default.repeats_per_trial):.2f}",
        f"{np.median(delays):.1f}" if delays else "",
        f"{mean(lambda p: p.expected['hit_rate']):.0%}",
        point(
            mean(lambda p: p.respaced.hit_rate), mean(lambda p: p.respaced.false_per_ungated_minute)
        ),
        f"{mean(lambda p: p.idling):.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def hits_at(people: list[Person], rule: str, rate: float) -> float:
    """On the people's mean curve, so with one setting for all that is chosen in hindsight."""
    points = [mean_point(counts) for counts in zip(*(p.curves[rule] for p in people), strict=True)]
    hits, false = np.transpose(sorted(points, key=lambda point: point[::-1]))
    return float(np.interp(rate, false, hits))


def plot(groups: dict[str, list[Person]], rules: list[str], path: Path) -> None:
    figure = Figure((4 * len(groups), 3.6), layout="constrained")
    for axes, (name, people) in zip(
        figure.subplots(1, len(groups), sharey=True, squeeze=False)[0], groups.items(), strict=True
    ):
        for rule in rules:
            curve = zip(*(person.curves[rule] for person in people), strict=True)
            hits, false = np.transpose([mean_point(counts) for counts in curve])
            axes.plot(false, 100 * hits, label=rule, lw=2.5 if rule == "intent" else 1.2)
        hits, false = mean_point(person.by_budget[1] for person in people)
        axes.plot(false, 100 * hits, "ko", label="default budget")
        axes.set(
            title=name, xlabel="False commands an ungated idle minute", xlim=(0, 5), ylim=(0, 100)
        )
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Hits (%)")
    figure.axes[0].legend(loc="lower right")
    figure.savefig(path, dpi=100)


def resting_states(folder: Path) -> Iterator[str]:
    """Real rest with open and closed eyes, from a fresh decoder and after a cued run."""
    split, (opened, closed) = next(datasets.eegmmidb(folder)), datasets.eegmmidb_baselines(folder)
    model = calibrated(split, "T0")
    for name, before in {"a fresh decoder": [], "after a cued run": split.test}.items():
        for rests in ([opened, closed, opened], [closed, opened, closed]):
            decoder, counts = model.decoder(), []
            for run in [*before, *rests]:
                decoder.restart()
                counts.append(int(np.sum(decoder.push(run.data).commands >= 0)))
            eyes = ", ".join("open" if rest is opened else "closed" for rest in rests)
            yield f"eegmmidb, {name}, a minute each with eyes {eyes}: {counts[-3:]} commands"


def simulated_idling(seeds: Iterable[int]) -> Iterator[str]:
    classes = ("left", "right", "rest")
    for lapses in (0.0, 0.25):
        false, caught = [], []
        for seed in seeds:
            first = geobci.SimulatedUser(classes, lapses=lapses, seed=seed)
            model = geobci.calibrate(first.record(20), classes, idle="rest")
            second = geobci.SimulatedUser(classes, day=2, seed=seed)
            decoder = model.decoder()
            idle = decoder.push(second.generate(round(IDLE_MINUTES * 60 * second.sfreq))).commands
            effort = decoder.push(second.generate(round(5 * second.sfreq), "left")).commands
            false.append(np.sum(idle >= 0) / IDLE_MINUTES)
            caught.append(effort[effort >= 0].tolist() == [0])
        yield (
            f"Simulated, lapses {lapses:g}, {IDLE_MINUTES} idle minutes: {np.mean(false):.2f} "
            f"false a minute (at most {max(false):.2f}); the next effort was caught for "
            f"{sum(caught)} of {len(caught)} people"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="The folder of public EEG.")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--rules", nargs="*", choices=RULES[1:], default=list(RULES[1:]))
    parser.add_argument("--plot", type=Path, help="Write the curves to this PNG.")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", geobci.DataWarning)
    rules = ["intent", *arguments.rules]

    budgets = [f"Budget {budget:g}" for budget in BUDGETS]
    titles = [
        "Hits, false",
        *budgets,
        "Wrong",
        "Repeats",
        "Seconds",
        "Foreseen",
        "Re-spaced",
        "Long idle",
    ]
    print(f"| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}")
    measured: dict[str, list[Person]] = {}
    for name in arguments.sets:
        splits = SETS[name](arguments.data)
        measured[name] = [measure(split, TRIAL_ENDS.get(name), rules) for split in splits]
        for person in measured[name] if name != "forty_people" else ():
            print(row(person.name, [person]), flush=True)
    five = list(itertools.chain(measured.pop("mi_openbci", []), measured.pop("two_days", [])))
    groups = ({"mi_openbci and two_days": five} if five else {}) | measured
    for name, people in groups.items():
        if len(people) > 1:
            print(row(f"{name}, mean of {len(people)}", people))
    for name, people in groups.items():
        held = [p.expected["false_interval"] for p in people]
        later = [p.default.false_per_ungated_minute for p in people]
        count = sum(low <= rate <= high for (low, high), rate in zip(held, later, strict=True))
        print(f"\n{name}: the verdict's interval held the later rate for {count} of {len(people)}")

    print(
        f"\n| Hits at 1 false command a minute | {' | '.join(rules)} |\n|---|{'--:|' * len(rules)}"
    )
    for name, people in groups.items():
        print(f"| {name} | {' | '.join(f'{hits_at(people, rule, 1):.0%}' for rule in rules)} |")
    print("", *resting_states(arguments.data), *simulated_idling(range(5)), sep="\n")
    if arguments.plot:
        plot(groups, rules, arguments.plot)


if __name__ == "__main__":
    main()
