"""Simulated people, small enough to pool in a moment."""

import geobci
from support.common import altered

TASKS = ["left", "right", "rest"]
CAP = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]


def capped(recording, channels=CAP, names=None):
    columns = [recording.channels.index(name) for name in channels]
    return altered(recording, recording.data[:, columns], channels=names or channels)


def person(seed, trials=6, tasks=TASKS, channels=CAP, sfreq=100, **options):
    user = geobci.SimulatedUser(tasks, seed=seed, sfreq=sfreq, **options)
    return capped(user.record(trials), channels)


def relabelled(recording, names):
    return altered(recording, events=[(i, names.get(m, m)) for i, m in recording.events])


def shuffled(recording, rng):
    samples, labels = zip(*recording.events, strict=True)
    return altered(recording, events=list(zip(samples, rng.permutation(labels), strict=True)))
