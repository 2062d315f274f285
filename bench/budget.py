"""Whether the budget of false commands holds in real rest: the tables of docs/accuracy.md.

    python bench/budget.py ../shared/data [FIRST LAST]

Each of mi_openbci's four models decodes strangers who rest and do sums: people 0 to 11 of
`resting` by default. Those guided the rule, and 12 to 17 did not.
"""

import itertools
import sys
import warnings
from pathlib import Path

import numpy as np

import datasets
import geobci
import splicing
from commands import TRIAL_ENDS, calibrated
from geobci import _core
from geobci._pipeline.evaluation import decode
from geobci._pipeline.model import bare_decoder, parts_of
from geobci._pipeline.scoring import count_commands

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.resting import BUDGETS, false_rates, stranger, talking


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
    people = [stranger(folder, k) for k in range(int(first), int(last) + 1)]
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
