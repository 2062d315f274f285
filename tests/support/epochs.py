"""Simulated epochs for the estimators."""

import numpy as np


def epochs_of(rng, count, channels=5, classes=3):
    y = rng.permutation(np.arange(count) % classes)
    sources = rng.normal(size=(count, channels, 60)) * np.exp(
        0.2 * rng.normal(size=(count, channels, 1))
    )
    sources[np.arange(count), y] *= 0.5
    return (np.eye(channels) + 0.3 * rng.normal(size=(channels, channels))) @ sources, y
