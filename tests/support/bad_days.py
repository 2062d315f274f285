"""Simulated days with one planted cause of a low accuracy each. The benchmark uses these too."""

import numpy as np

from geobci._support import ignore_progress
from geobci.analysis._learning.bad_days import explain_bad_days
from geobci.analysis._learning.measuring.live_scores import LiveScores
from geobci.analysis._learning.measuring.measurements import check_report_input, measure
from geobci.analysis._learning.report_tables import tabulate
from support.faults import spoiled, swapped, with_data
from support.people import person

HANDS = ["left", "right"]
CAUSES = ("electrodes", "artifacts", "drift", "patterns", "decoder")
USUAL_DAYS = 4


def planted_day(cause, seed, day, trials):
    run = person(seed, trials, HANDS, day=day, lapses=0.9 if cause == "patterns" else 0)
    rng, signal = np.random.default_rng([seed, day]), run.data - run.data.mean(axis=0)
    seconds = np.arange(len(signal))[:, None] / run.sfreq
    if cause == "electrodes":  # too many to repair
        for channel, fault in (("C3", "noisy"), ("C4", "popping"), ("CP4", "noisy")):
            run = spoiled(run, channel, fault, 5, size=3)
        return run
    if cause == "artifacts":  # muscles all over the head, in half of the spells of 2 s
        tense = (rng.random(len(signal)) < 0.5)[(seconds // 2).astype(int)]
        return with_data(run, signal + rng.normal(0, 60, signal.shape) * tense)
    if cause == "drift":  # each contact's gain swings by a factor of 2 in three minutes
        phases = rng.uniform(size=signal.shape[1])
        return with_data(run, signal * 2 ** np.sin(2 * np.pi * (seconds / 180 + phases)))
    return swapped(run, "C3", "C4") if cause == "decoder" else run


def planted_history(seed, trials=15):
    """Usual days, one for each cause, and a usual one again."""
    causes = [*[None] * USUAL_DAYS, *CAUSES, None]
    return {f"day {d}": (c, planted_day(c, seed, d, trials)) for d, c in enumerate(causes, 1)}


def bad_days_of(runs):
    """The report's table, without the time that its maps take."""
    inputs = check_report_input(runs, HANDS, [(8, 30)], (0.5, 3.5), ignore_progress)
    options = None, "fgmdm", None, "amplitude", lambda *_: LiveScores(), ignore_progress
    return explain_bad_days(tabulate(measure(inputs, *options))).set_index("day")
