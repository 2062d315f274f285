"""False commands of a model whose user does nothing. The benchmark uses this too."""

import functools

import numpy as np
from scipy.signal import butter, sosfilt

import geobci
from geobci import _core
from geobci._pipeline.model import parts_of
from support.public_eeg import OPENBCI, continuous

BUDGETS = (0.1, 0.3, 1.0, 3.0)
TEMPLES = ("T3", "T4", "T7", "T8", "F7", "F8")


def stranger(folder, number):
    """Of person 0 to 17: a minute of rest, the two minutes after it, and a minute of sums."""
    rest, sums = map(geobci.read_recording, sorted(folder.glob(f"resting/s{number:02}_*.edf")))
    parts = np.split(rest.data, [round(60 * rest.sfreq)])
    return [*(geobci.Recording(part, rest.sfreq, rest.channels) for part in parts), sums]


def talking(run, rng):
    """With simulated muscle activity: 15 to 60 Hz and 8 µV at the temples, for 3 s in 5."""
    band = butter(4, (15, 60), "band", fs=run.sfreq, output="sos")
    noise = sosfilt(band, rng.normal(size=run.data.shape), axis=0)
    bursts = np.outer(np.arange(len(noise)) / run.sfreq % 5 < 3, np.isin(run.channels, TEMPLES))
    return geobci.Recording(run.data + 8 * bursts * noise / noise.std(), run.sfreq, run.channels)


def false_rates(model, people, budgets=BUDGETS):
    """At each budget, for an ungated minute. Each person's first run is the baseline."""
    rules = [parts_of(model.with_rules(false_commands=each)).core_rules() for each in budgets]
    sent, minutes = np.zeros(len(rules)), 0.0
    for baseline, *runs in people:
        decoder = model.decoder(runs[0].channels, baseline=baseline)
        for run in runs:
            decoder.restart()
            out = decoder.push(run.data)
            gated = out.artifact >= _core.gated
            sent += [np.sum(_core.decide_commands(each, out.intent, gated) >= 0) for each in rules]
            minutes += np.sum(~gated) / parts_of(model).timing.steps(60)
    return sent / minutes


@functools.cache
def graspers(folder):
    """Of each person of mi_openbci: a model that idles, and their later runs."""
    people = continuous(folder)["mi_openbci"]
    return [(geobci.calibrate(runs.train, OPENBCI, idle="rest"), runs.test) for runs in people]


def assert_budgets_hold(rules, folder):
    strangers = [stranger(folder, k) for k in range(12)]
    rates = np.array([false_rates(m.with_rules(rules), strangers) for m, _ in graspers(folder)])
    np.testing.assert_allclose(rates.mean(axis=0), BUDGETS, rtol=1 / 3)
    at_one = rates[:, BUDGETS.index(1)]
    assert at_one.mean() <= 1.1 and at_one.max() <= 2
