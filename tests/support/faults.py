"""Electrode faults to inject into a recording. The benchmark uses these too."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

import geobci

#: Each is named for the cause that the decoder should give.
FAULTS = ("flat", "railed", "NaN", "noisy", "popping", "mains", "bridged")


def nearest_neighbour(data, column):
    """The live channel whose changes are most alike."""
    changes = np.diff(data[:20_000], axis=0)
    distances = np.median(np.abs(changes - changes[:, [column]]), axis=0)
    distances[(np.median(np.abs(changes), axis=0) < 1e-3) | (distances == 0)] = np.inf
    return int(distances.argmin())


def spoiled(recording, channel, fault, start=0.0, stop=None, size=1.0):
    """A copy with the fault from ``start`` to ``stop`` seconds. ``size`` scales what it adds."""
    data, rate = recording.data.astype(float), recording.sfreq
    column = recording.channels.index(channel)
    rows = slice(round(start * rate), None if stop is None else round(stop * rate))
    signal = data[rows, column]
    times, random = np.arange(len(signal)) / rate, np.random.default_rng([column, len(signal)])
    if fault == "noisy":  # 100 microvolts that swell and fade every 2 s
        signal += size * 100 * np.sin(np.pi * times / 2) ** 2 * random.normal(size=len(signal))
    elif fault == "popping":  # a step of 200 to 600 microvolts about once a second, which decays
        steps = random.uniform(200, 600, len(signal)) * (random.random(len(signal)) < 1 / rate)
        signal += size * lfilter([1], [1, -np.exp(-1 / (0.3 * rate))], steps)
    elif fault == "mains":
        signal += size * 1000 * np.sin(2 * np.pi * 50 * times)
    elif fault == "bridged":
        twin = data[rows, nearest_neighbour(data, column)]
        signal[:] = twin + 0.2 * random.normal(size=len(signal))
    else:
        signal[:] = {"flat": 0, "railed": -187_500, "NaN": np.nan}[fault]
    return with_data(recording, data)


def swapped(recording, first, second):
    order = list(range(len(recording.channels)))
    i, j = recording.channels.index(first), recording.channels.index(second)
    order[i], order[j] = j, i
    return with_data(recording, recording.data[:, order])


def with_data(recording, data):
    r = recording
    return geobci.Recording(
        data, r.sfreq, r.channels, r.events, eog=r.eog, gaps=r.gaps, day=r.day, name=r.name
    )


def with_loose_reference(recording, start=0.0, stop=None, microvolts=30.0):
    data, rate = recording.data.astype(float), recording.sfreq
    rows = slice(round(start * rate), None if stop is None else round(stop * rate))
    data[rows] += np.random.default_rng(0).normal(0, microvolts, (len(data[rows]), 1))
    return with_data(recording, data)


def with_dead_spell(recording, kind, start, stop):
    """``kind`` is "floor", or the length of the packet that is repeated."""
    data = recording.data.astype(float)
    first, end = round(start * recording.sfreq), round(stop * recording.sfreq)
    if kind == "floor":
        data[first:end] = data[first] + np.random.default_rng(0).normal(
            0, 0.7, data[first:end].shape
        )
    else:
        data[first:end] = np.resize(data[first - kind : first], data[first:end].shape)
    return with_data(recording, data)


class Watched(NamedTuple):
    times: np.ndarray
    loose: np.ndarray
    halted: np.ndarray
    clean: np.ndarray
    bad: set


def watched(model, recording, decoder=None):
    """What the decoder says after each quarter of a second."""
    decoder, rows, bad = decoder or model.decoder(recording.channels), [], set()
    for first in range(0, len(recording.data), step := round(recording.sfreq / 4)):
        artifact = decoder.push(recording.data[first : first + step]).artifact
        now = (first + step) / recording.sfreq
        rows.append((now, decoder.reference_loose, bool(decoder.halted), any(artifact < 0.5)))
        bad |= set(decoder.bad_channels.items())
    return Watched(*map(np.array, zip(*rows, strict=True)), bad)
