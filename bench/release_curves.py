"""Hits against measured false commands, beside a release: a table and a plot of docs/accuracy.md.

    python bench/release_curves.py DATA RELEASE OUT.png

RELEASE is a folder that the other version was installed into, by pip install --target. Both
versions run this file, so it counts the commands itself.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import datasets
import geobci
from against_release import output_of
from commands import SETS, TRIAL_ENDS, calibrated
from geobci import _core
from geobci._pipeline import bare_decoder, decode, parts_of

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.resting import false_rates, stranger

BUDGETS = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.3, 1.6, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 9.0)
RATES = (0.5, 1.0, 2.0)
AT_REST = "mi_openbci, against strangers at rest"


def curve(model: geobci.Model, split: datasets.Split) -> np.ndarray:
    """Hits, and false commands in an ungated idle minute, at each budget."""
    parts, decoder = parts_of(model), bare_decoder(model)
    rules = [parts_of(model.with_rules(false_commands=each)).core_rules() for each in BUDGETS]
    counts, totals = np.zeros((2, len(rules))), np.zeros((2, 1))
    for run in split.test:
        out, tasks = decode(model, decoder, run, "run"), parts.trials_in(run).without(parts.silent)
        gated, trials = out.artifact >= _core.gated, np.searchsorted(tasks.cues, out.samples) - 1
        idle = out.samples > np.append(tasks.ends + run.sfreq, -1)[trials]
        totals[:, 0] += len(tasks.cues), np.sum(idle & ~gated) / parts.timing.steps(60)
        for column, each in zip(counts.T, rules, strict=True):
            commands = _core.decide_commands(each, out.intent, gated)
            answers = (commands >= 0) & ~idle
            answered, firsts = np.unique(trials[answers], return_index=True)
            hits = np.sum(commands[answers][firsts] == tasks.labels[answered])
            column += hits, np.sum(commands[idle] >= 0)
    return counts / totals


def measure(data: Path) -> dict[str, list[list[float]]]:
    warnings.simplefilter("ignore", geobci.DataWarning)
    curves, strangers = {}, [stranger(data, k) for k in range(18)]
    for name, splits in SETS.items():
        models = ((calibrated(split, TRIAL_ENDS.get(name)), split) for split in splits(data))
        curves[name] = np.mean([curve(*each) for each in models], axis=0).tolist()
    models = (calibrated(split, None) for split in datasets.mi_openbci(data))
    resting = np.mean([false_rates(model, strangers, BUDGETS) for model in models], axis=0)
    return curves | {AT_REST: [curves["mi_openbci"][0], resting.tolist()]}


def main(data: str, release: str, plot: str) -> None:
    versions = {"Release": output_of(__file__, data, release), "Now": measure(Path(data))}
    names = list(versions["Now"])
    figure = Figure((3 * len(names), 3.2), layout="constrained")
    panels = dict(zip(names, figure.subplots(1, len(names), sharey=True), strict=True))
    print(f"| | {' | '.join(versions)} |\n|---|--:|--:|")
    for name, axes in panels.items():
        cells = []
        for version, curves in versions.items():
            hits, false = np.transpose(
                sorted(zip(*curves[name], strict=True), key=lambda p: p[::-1])
            )
            axes.plot(false, 100 * hits, ".-", label=version)
            cells.append(", ".join(f"{100 * x:.0f}" for x in np.interp(RATES, false, hits)))
        print(f"| {name} | {' | '.join(cells)} |")
        axes.set(title=name.replace(", ", ",\n"), xlim=(0, 3), ylim=(0, 100))
        axes.grid(alpha=0.3)
    figure.supxlabel("Measured false commands in an ungated idle minute")
    figure.axes[0].set_ylabel("Hits (%)")
    figure.axes[0].legend(loc="lower right")
    figure.savefig(plot, dpi=90)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        print(json.dumps(measure(Path(sys.argv[1]))))
    else:
        main(*sys.argv[1:])
