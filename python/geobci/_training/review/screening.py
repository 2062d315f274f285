"""Task screening: which of the candidate tasks are told apart best."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import geometry
from ..._data import Recording, band_passed, class_of_label, whole_epochs
from ..._pipeline import LEAST_TRIALS, chance_level, check_input, resolve_settings, trial_folds
from ..._skill import dispersion, distinctness
from ..._support import Floats, Integers
from ...covariance import covariances

_BAND = (8.0, 30.0)
_MOST_TASKS, _LARGEST_SET = 8, 4
_JOLT = 3  # times the typical trial's peak
_RIDGE = 0.3  # of a trial's squared length


def screen_tasks(
    recordings: Sequence[Recording],
    tasks: Sequence[str],
    interval: tuple[float, float],
    channels: Sequence[str] | None = None,
) -> dict[str, Any]:
    """Ranks every pair, triple and quadruple by held-out accuracy, and then by distinctness.

    A trial is one matrix, and the classifier a ridge regression in the tangent space, so that 154
    sets take less time than one calibration.
    """
    if not 2 <= len(set(tasks)) == len(tasks) <= _MOST_TASKS:
        raise ValueError(f"Screen 2 to {_MOST_TASKS} different tasks, not {list(tasks)}.")
    matrices, labels = _trials(recordings, tasks, interval, channels)
    counts = np.bincount(labels, minlength=len(tasks))
    usable = np.flatnonzero(counts >= LEAST_TRIALS).tolist()
    if len(usable) < 2:
        raise ValueError(
            f"Screening needs {LEAST_TRIALS} clean trials of at least two tasks. Record more."
        )
    vectors = geometry.tangent_space(matrices, np.eye(matrices.shape[-1]))
    products, folds = vectors @ vectors.T, trial_folds(np.arange(len(labels)), labels)
    means, spreads = {}, {}
    for k in usable:
        means[k] = geometry.mean(matrices[labels == k])
        spreads[k] = dispersion(matrices[labels == k], means[k])

    def judge(chosen: tuple[int, ...]) -> dict[str, Any]:
        rows = np.isin(labels, chosen)
        accuracy = _held_out_accuracy(products[rows][:, rows], labels[rows], folds[rows])
        rivals = math.comb(len(usable), len(chosen))
        chance = chance_level(counts[list(chosen)].tolist(), 1 - 0.05 / rivals)
        centres = np.array([means[k] for k in chosen])
        return {
            "tasks": [tasks[k] for k in chosen],
            "accuracy": accuracy,
            "chance": chance,
            "above_chance": accuracy > chance,
            "distinctness": distinctness(centres, [spreads[k] for k in chosen]),
        }

    rankings = []
    for size in range(2, min(_LARGEST_SET, len(usable)) + 1):
        sets = [judge(chosen) for chosen in itertools.combinations(usable, size)]
        sets.sort(key=lambda each: (-each["accuracy"], -each["distinctness"]))
        rankings.append({"size": size, "sets": sets})
    note = (
        "The best of many sets is partly lucky, and chance allows for that. Compare distinctness "
        "only between sets of one size."
    )
    if scarce := [task for k, task in enumerate(tasks) if k not in usable]:
        note += f" Left out, with under {LEAST_TRIALS} clean trials: {', '.join(scarce)}."
    cued = [{label for _, label in each.events} & set(class_of_label(tasks)) for each in recordings]
    if any(one and other and one != other for one, other in itertools.combinations(cued, 2)):
        note += " The runs hold different tasks, which drift between runs can make look distinct."
    trials = dict(zip(tasks, counts.tolist(), strict=True))
    return {"trials": trials, "rankings": rankings, "note": note}


def _trials(
    recordings: Sequence[Recording],
    tasks: Sequence[str],
    interval: tuple[float, float],
    channels: Sequence[str] | None,
) -> tuple[Floats, Integers]:
    """Centred on the mean of them all, which knows no label."""
    settings = resolve_settings({"channels": channels} if channels else {})
    checked = check_input(
        recordings, class_of_label(tasks), settings, lambda _: None, every_event=False
    )
    matrices, labels, peaks = [], [], []
    for run in checked.runs:
        recording = recordings[run.index]
        filtered = band_passed(checked.eeg_of(recording, run), recording, _BAND)
        samples = round(interval[0] * run.sfreq), round(interval[1] * run.sfreq)
        kept, epochs = whole_epochs(filtered, recording.gaps, run.cues, samples)
        live = np.ptp(epochs, axis=2).any(axis=1)
        if live.any():
            matrices.append(covariances(epochs[live]))
            labels.append(run.labels[kept[live]])
            peaks.append(np.abs(epochs[live]).max(axis=(1, 2)))
    if not matrices:
        raise ValueError("The screening runs hold no whole trial. Record another.")
    peak = np.concatenate(peaks)
    clean = peak <= _JOLT * np.median(peak)
    stack = np.vstack(matrices)[clean]
    return geometry.recenter(stack, geometry.mean(stack)), np.concatenate(labels)[clean]


def _held_out_accuracy(products: Floats, labels: Integers, folds: Integers) -> float:
    """Kernel ridge regression on the trials' inner products, centred on the training trials."""
    classes, right = np.unique(labels), 0
    for fold in np.unique(folds):
        known = folds != fold
        targets = labels[known, None] == classes
        weights = targets / targets.sum(axis=0)  # so that every class counts alike
        centre = weights.mean(axis=1)
        offsets = products[:, known] @ centre
        kernel = products[:, known] - offsets[:, None] - offsets[known] + offsets[known] @ centre
        ridge = _RIDGE * np.diag(kernel[known]).mean() * np.eye(known.sum())
        scores = kernel[~known] @ np.linalg.solve(kernel[known] + ridge, targets - 1 / len(classes))
        right += int(np.sum(classes[scores.argmax(axis=1)] == labels[~known]))
    return right / len(labels)
