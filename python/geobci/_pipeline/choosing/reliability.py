"""How far a round's probabilities can be trusted.

That changes from day to day, so several readings of them are kept, each with a weight: bolder and
more timid ones, ones that lean away from a class, and ones that expect lapses.
"""

import itertools
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy

from ..._support import Floats, Integers
from ..model_parts import ModelParts
from ..replay import HeldOut
from ..stages import GATED, Timing

_REACTION = 0.25  # seconds from a cue to the first sample that counts
_FLOOR = 1e-6  # of a window's probability
_SCALES = np.geomspace(0.25, 8, 11)  # for scores whose spread is 1
_LEANINGS = (-1.0, -0.5, 0.5, 1.0)
_LAPSES = (0.01, 0.25)
#: The calibration counts as at most so many of today's rounds.
_CALIBRATION_ROUNDS = 20
_USUAL_SPREAD = 0.5
#: The share of the weight that goes back to the calibration's after each question.
_FORGOTTEN = 0.05


@dataclass(frozen=True)
class Reliability:
    """``scales``, ``offsets``, ``lapses`` and both weights have a row for each reading.

    Attributes:
        calibrated, weights: Logarithms: as the held-out trials left them, and as they are now.
    """

    classes: list[str]
    timing: Timing
    scales: Floats
    offsets: Floats
    lapses: Floats
    calibrated: Floats
    weights: Floats

    @classmethod
    def of(cls, model: ModelParts) -> Self:
        count = len(model.classes)
        scores, labels = _held_out_scores(model)
        spread = max(float(np.sqrt(np.mean(scores**2))), _FLOOR) if len(scores) else _USUAL_SPREAD
        towards = np.eye(count)[: 1 if count == 2 else count] - 1 / count
        leanings = [np.zeros(count), *(by * way for by in _LEANINGS for way in towards)]
        scales, offsets, lapses = map(
            np.array, zip(*itertools.product(_SCALES, leanings, _LAPSES), strict=True)
        )
        weights = np.where(offsets.any(axis=1), 1 / (len(leanings) - 1), 1)
        blind = cls(
            model.classes,
            model.timing,
            scales[:, None] / spread,
            offsets * spread,
            lapses[:, None],
            *[_normalised(np.log(weights))] * 2,
        )
        fit = sum(blind.evidence(score)[:, k] for score, k in zip(scores, labels, strict=True))
        fitted = _normalised(
            blind.weights + fit * _CALIBRATION_ROUNDS / max(len(scores), _CALIBRATION_ROUNDS)
        )
        return replace(blind, calibrated=fitted, weights=fitted)

    def score(self, probabilities: Floats, ends: Integers, artifact: Floats) -> Floats | None:
        """Of a round's windows, or None if they tell nothing."""
        return _score(self.timing, probabilities, ends, artifact < GATED)

    def evidence(self, score: Floats) -> Floats:
        """For each reading and class, the logarithm of a factor whose mean over classes is 1."""
        beliefs = scipy.special.softmax(self.scales * (score - self.offsets), axis=1)
        return np.asarray(np.log((1 - self.lapses) * len(self.classes) * beliefs + self.lapses))

    def after(self, weights: Floats) -> Self:
        """For the next question, from the weights with which the last one ended."""
        kept = _normalised(weights) + np.log(1 - _FORGOTTEN)
        return replace(self, weights=np.logaddexp(kept, self.calibrated + np.log(_FORGOTTEN)))


def _normalised(weights: Floats) -> Floats:
    return np.asarray(scipy.special.log_softmax(weights))


def _score(
    timing: Timing, probabilities: Floats, ends: Integers, clean: np.ndarray
) -> Floats | None:
    """The mean log-probabilities, made smaller as windows are missing."""
    if not len(ends):
        return None
    # A decoder that starts at the cue gives its first window later than one that was running.
    cue = 0 if ends[0] <= timing.window else ends[0] - timing.hop
    early = int(np.sum(ends - cue < timing.window + _REACTION * timing.sfreq))
    first = min(early, len(ends) // 2)
    used = probabilities[first:][clean[first:] & np.isfinite(probabilities[first:]).all(axis=1)]
    if not len(used):
        return None
    mean = np.log(np.clip(used, _FLOOR, 1)).mean(axis=0)
    return np.asarray((mean - mean.mean()) * np.sqrt(len(used) / (len(ends) - first)))


def _held_out_scores(model: ModelParts) -> tuple[Floats, list[int]]:
    scores, labels = [], []
    if "held_out.windows" in model.arrays:
        held_out = HeldOut.from_arrays(model.arrays, len(model.classes)).at_every_step(model.timing)
        for cue, end, label in zip(*held_out.trials, strict=True):
            rows = slice(*np.searchsorted(held_out.ends, [cue, end], side="right"))
            windows = held_out.probabilities[rows], held_out.ends[rows], ~held_out.gated[rows]
            if (score := _score(model.timing, *windows)) is not None:
                scores.append(score)
                labels.append(label)
    return np.array(scores), labels
