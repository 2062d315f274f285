"""Whether the budget of false commands holds in real rest: the tables of docs/commands.md.

    python bench/budget.py ../shared/data [FIRST LAST]

Each of mi_openbci's four models decodes strangers who rest and do sums: people 0 to 11 of
`resting` by default. Those guided the rule, and 12 to 17 did not.
"""

import itertools
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt

import datasets
import geobci
import splicing
from commands import TRIAL_ENDS, calibrated
from geobci import _core
from geobci._pipeline.evaluation import decode
from geobci._pipeline.model import bare_decoder, parts_of
from geobci._pipeline.scoring import count_commands

BUDGETS = (0.1, 0.3, 1.0, 3.0)
TEMPLES = ("T3", "T4", "T7", "T8", "F7", "F8")
Runs = Sequence[geobci.Recording]


def talking(run: geobci.Recording, rng: np.random.Generator) -> geobci.Recording:
    """With simulated muscle activity: 15 to 60 Hz and 8 µV at the temples, for 3 s in 5."""
    band = butter(4, (15, 60), "band", fs=run.sfreq, output="sos")
    noise = sosfilt(band, rng.normal(size=run.data.shape), axis=0)
    bursts = np.outer(np.arange(len(noise)) / run.sfreq % 5 < 3, np.isin(run.channels, TEMPLES))
    return geobci.Recording(run.data + 8 * bursts * noise / noise.std(), run.sfreq, run.channels)


def false_rates(model: geobci.Model, people: Sequence[Runs]) -> list[float]:
    """At each budget, for an ungated minute. Each person's first run is the baseline."""
    rules = [parts_of(model.with_rules(false_commands=each)).core_rules() for each in BUDGETS]
    sent, minutes = np.zeros(len(BUDGETS)), 0.0
    for baseline, *runs in people:
        decoder = bare_decoder(model, baseline)
        for out in (decode(model, decoder, run, "rest") for run in runs):
            gated = out.artifact >= _core.gated
            sent += [np.sum(_core.decide_commands(each, out.intent, gated) >= 0) for each in rules]
            minutes += np.sum(~gated) / parts_of(model).timing.steps(60)
    return list(sent / minutes)


def hits_in_one_task(model: geobci.Model, split: datasets.Split) -> list[float]:
    """In the first and the last five of 30 minutes."""
    run = splicing.one_task(model, split.test, 30, np.random.default_rng(0))
    out = decode(model, bare_decoder(model), run, "one task")
    trials, gated = parts_of(model).trials_in(run), out.artifact >= _core.gated
    spans = [(part[0], part[-1] + 1) for part in np.array_split(trials.cues, 6)[::5]]
    counts = [count_commands(out.samples, out.commands, gated, trials, s, run.sfreq) for s in spans]
    return [each.hits / each.trials for each in counts]


def main(data: str, first: str = "0", last: str = "11") -> None:
    warnings.simplefilter("ignore", geobci.DataWarning)
    folder, rng = Path(data), np.random.default_rng(0)
    people = [datasets.resting(folder, k) for k in range(int(first), int(last) + 1)]
    talkers = [[rest, *(talking(run, rng) for run in runs)] for rest, *runs in people]
    splits = list(datasets.mi_openbci(folder))
    models = [calibrated(split, None) for split in splits]
    steering = [model.with_rules({"intent": {"repeat": True}}) for model in models]
    print(f"| Mean (worst model) | {' | '.join(f'Budget {each:g}' for each in BUDGETS)} |")
    print(f"|---|{'--:|' * len(BUDGETS)}")
    for name, chosen, runs in (
        ("Rest and sums", models, people),
        ("With `repeat`", steering, people),
        ("With faint muscle activity", models, talkers),
    ):
        rates = np.transpose([false_rates(model, runs) for model in chosen])
        print(f"| {name} | {' | '.join(f'{r.mean():.2f} ({r.max():.2f})' for r in rates)} |")
    for split in itertools.chain(datasets.two_days(folder), datasets.later_day(folder)):
        splits.append(split)
        models.append(calibrated(split, TRIAL_ENDS[split.name]))
    start, end = np.mean(list(map(hits_in_one_task, models, splits)), axis=0)
    print(f"\nOne task for 30 minutes, six models: {start:.0%} hits at first, {end:.0%} at last")


if __name__ == "__main__":
    main(*sys.argv[1:])
