"""Hits and false commands: what the user lives with."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._data import TrialTimes
from ..._support import Integers

#: A command still belongs to a task so long after its end.
GRACE_SECONDS = 1.0


@dataclass(frozen=True)
class CommandCounts:
    """A task trial's first command is a hit or wrong, and its later ones are repeats."""

    trials: int = 0
    hits: int = 0
    wrong: int = 0
    repeats: int = 0
    false: int = 0
    idle_minutes: float = 0.0
    gated_minutes: float = 0.0  # of those
    minutes: float = 0.0
    correct: int = 0  # a trial's commands of its own class, whether first or not
    delays: tuple[float, ...] = ()  # in seconds, from each cue to the first of those

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(first + second for first, second in pairs))

    @property
    def others(self) -> int:
        """All that are not correct: the false ones, and those of another class in a trial."""
        return self.false + self.hits + self.wrong + self.repeats - self.correct

    @property
    def ungated_minutes(self) -> float:
        return self.idle_minutes - self.gated_minutes

    @property
    def ungated_rate(self) -> float | None:
        """False commands in a minute of the idle time in which one could be sent."""
        return self.false / self.ungated_minutes if self.ungated_minutes > 0 else None

    def rates(self) -> dict[str, float | None]:
        """Named as in an ``Evaluation``."""
        fractions = {
            "hit_rate": (self.hits, self.trials),
            "wrong_rate": (self.wrong, self.trials),
            "false_per_idle_minute": (self.false, self.idle_minutes),
            "repeats_per_trial": (self.repeats, self.trials),
        }
        return {
            name: part / whole if whole > 0 else None for name, (part, whole) in fractions.items()
        }


def least_rate(count: int, minutes: float) -> float:
    """What a Poisson process's rate exceeds, with a confidence of 90%."""
    from scipy.special import gammaincinv

    return float(gammaincinv(count, 0.1) / minutes) if count else 0.0


def rate_range(count: int, minutes: float) -> list[float] | None:
    """Where the rate of as many further minutes falls 95 times in 100, by Jeffreys's prior."""
    from scipy.special import betainc

    cumulative = betainc(count + 0.5, np.arange(1, 2 * count + 30), 0.5)
    counts = np.searchsorted(cumulative, [0.025, 0.975])
    return [float(each / minutes) for each in counts] if minutes > 0 else None


def count_commands(
    moments: Integers,
    commands: Integers,
    gated: NDArray[np.bool_],
    tasks: TrialTimes,
    span: tuple[int, int],
    sfreq: float,
    left_out: Integers | None = None,
) -> CommandCounts:
    """Of the trials that begin in a span of samples, and of the idle time in it.

    ``commands`` and ``gated`` have an entry for each of the ``moments``; -1 is no command. The
    trials whose cues are in ``left_out`` count as neither trials nor idle time.
    """
    start, stop = span
    following = np.append(tasks.cues[1:], np.iinfo(np.int64).max)[: len(tasks.cues)]
    deadlines = np.minimum(tasks.ends + round(GRACE_SECONDS * sfreq), following)
    trials = np.searchsorted(tasks.cues, moments) - 1
    trials[moments > np.append(deadlines, -1)[trials]] = -1
    idle = (trials < 0) & (start < moments) & (moments <= stop)

    scored = (start <= tasks.cues) & (tasks.cues < stop)
    if left_out is not None:
        scored &= ~np.isin(tasks.cues, left_out)
    answers = np.append(scored, False)[trials] & (commands >= 0)
    answered, firsts = np.unique(trials[answers], return_index=True)
    hits = int(np.sum(commands[answers][firsts] == tasks.labels[answered]))
    correct = answers & (commands == np.append(tasks.labels, -1)[trials])
    reached, earliest = np.unique(trials[correct], return_index=True)
    busy = np.sum(deadlines.clip(start, stop) - tasks.cues.clip(start, stop))
    idle_minutes = float(stop - start - busy) / sfreq / 60
    return CommandCounts(
        trials=int(scored.sum()),
        hits=hits,
        wrong=len(answered) - hits,
        repeats=int(answers.sum()) - len(answered),
        false=int(np.sum(idle & (commands >= 0))),
        idle_minutes=idle_minutes,
        gated_minutes=idle_minutes * float(gated[idle].mean()) if idle.any() else 0.0,
        minutes=float(stop - start) / sfreq / 60,
        correct=int(correct.sum()),
        delays=tuple(((moments[correct][earliest] - tasks.cues[reached]) / sfreq).tolist()),
    )
