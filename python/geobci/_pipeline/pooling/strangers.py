"""How a pool scores people whom it does not hold: the source of an uncalibrated model's verdict."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Floats
from ..replay import HeldOut
from ..scoring import chance_level, trial_accuracy
from ..stages import Timing
from .moments import Moments
from .person import STEP, Person
from .sites import features_of, shared_sites

_GROUPS = 4  # of people who are left out together
_LIKELY = 0.8  # a strict test would turn away small pools that do help
_CLEAN, _IDLE, _SCORES = range(3)


class Strangers(NamedTuple):
    """Stretches of several people end to end.

    Attributes:
        windows: A row for each: whether it is clean, whether it is idle, and the pool's scores.
        trials: Their times count windows.
    """

    windows: Floats
    trials: TrialTimes

    @property
    def scores(self) -> Floats:
        """A column for each class, and the last for idling."""
        return self.windows[:, _SCORES:]

    @property
    def idle(self) -> NDArray[np.bool_]:
        return np.asarray(self.windows[:, _IDLE] * self.windows[:, _CLEAN] > 0)

    def doing(self, classes: Sequence[int], timing: Timing) -> NDArray[np.int64]:
        """For each window, the place among these classes of the task that fills it, or -1."""
        labels = np.full(len(self.windows), -1)
        settled = round((timing.interval[0] + timing.window) / timing.sfreq / STEP)
        for cue, end, label in zip(*self.trials, strict=True):
            if label in classes:
                labels[max(0, cue + settled) : end] = classes.index(label)
        return np.where(self.windows[:, _CLEAN] > 0, labels, -1)

    def restricted(self, classes: Sequence[int]) -> "Strangers":
        """Without the time that other classes' trials took, unless it was idle."""
        cues, _, labels = self.trials
        latest = np.searchsorted(cues, np.arange(len(self.windows)), side="right") - 1
        ours = np.isin(labels, classes)
        kept = np.append(ours, True)[latest] | (self.windows[:, _IDLE] > 0)
        rows, (cues, ends, labels) = np.append(0, np.cumsum(kept)), self.trials.where(ours)
        return Strangers(self.windows[kept], TrialTimes(rows[cues], rows[ends], labels))

    def tells_apart(self, classes: Sequence[int]) -> bool:
        """Whether these classes' trials are decoded better than by guessing."""
        confusion = np.zeros((len(classes), len(classes)), np.int64)
        for cue, end, label in zip(*self.trials, strict=True):
            if label in classes:
                scores = self.scores[(cue + end) // 2 : end, list(classes)].sum(axis=0)
                confusion[classes.index(label), scores.argmax()] += 1
        if not confusion.any():
            return True  # unproven, but not refuted
        return trial_accuracy(confusion) > chance_level(confusion.sum(axis=1).tolist(), _LIKELY)

    def as_held_out(self, outputs: Floats, classes: Sequence[int], timing: Timing) -> HeldOut:
        """At a model's own timing, with its probabilities and log-odds as ``outputs``."""
        step = STEP * timing.sfreq
        ends = timing.window + np.arange(
            0, round((len(outputs) - 1) * step) + 1, timing.every(STEP).hop
        )
        rows = np.minimum(np.round((ends - timing.window) / step).astype(int), len(outputs) - 1)
        cues, task_ends = (
            np.round((times - 0.5) * step).astype(np.int64) + timing.window
            for times in self.trials[:2]
        )
        labels = np.array([classes.index(label) for label in self.trials.labels], np.int64)
        gated, idle = self.windows[rows, _CLEAN] == 0, self.windows[rows, _IDLE] > 0
        trials = TrialTimes(cues, task_ends, labels)
        table = np.column_stack([ends, gated, idle, 0 * ends, outputs[rows]])
        return HeldOut(table, trials, len(classes))


def score_strangers(moments: Moments, people: Sequence[Person], sites: Sequence[str]) -> Strangers:
    """Each person's sample, by the pool without them."""
    tables, trials, start = [], [], 0
    for group in (people[first::_GROUPS] for first in range(min(_GROUPS, len(people)))):
        for person in group:
            moments.add(person, -1)
        others = moments.statistics(sites)
        for person in group:
            moments.add(person)
            assert person.sample is not None
            vectors, clean, idle, (cues, ends, labels) = person.sample
            if not (shared := shared_sites(person.sites, sites)):
                continue
            ours = vectors[:, :, features_of(list(shared), len(person.sites))]
            readout = others.restricted(list(shared.values())).readout()
            scores = readout.scores(ours)
            tables.append(np.column_stack([clean, idle, scores]))
            trials.append([cues + start, ends + start, labels])
            start += len(clean)
    return Strangers(np.vstack(tables), TrialTimes(*np.hstack(trials)))
