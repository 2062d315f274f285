"""Holding out whole trials, each with the pause that follows it."""

import numpy as np

from ..._support import Integers
from .calibration_runs import CalibrationRun

_FOLDS = 5


def trial_folds(trials: Integers, labels: Integers) -> Integers:
    """Consecutive trials of each class, so that overlapping windows never straddle a split."""
    folds = np.empty_like(trials)
    for of_class in (labels == k for k in np.unique(labels)):
        ranks = np.unique(trials[of_class], return_inverse=True)[1]
        folds[of_class] = ranks * _FOLDS // (ranks.max() + 1)
    return folds


def part_of(run: CalibrationRun, samples: Integers, n_trials: int) -> Integers:
    """The latest trial that was cued before each sample, or else the run's first.

    A run without trials is cut into as many parts as there are folds, numbered after the trials.
    """
    if not len(run.trials.cues):
        return n_trials + np.minimum(samples * _FOLDS // run.length, _FOLDS - 1)
    return run.first_trial + np.maximum(np.searchsorted(run.trials.cues, samples) - 1, 0)


def part_folds(trials: Integers, folds: Integers, n_trials: int) -> Integers:
    """For each part, from the trials and folds of the cued windows."""
    present = np.unique(folds)
    by_part = present[np.arange(n_trials + _FOLDS) % len(present)]
    by_part[trials] = folds
    return by_part
