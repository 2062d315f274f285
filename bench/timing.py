"""Timing several ways to do one piece of work. They take turns, and so meet the same noise."""

import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

Work = Callable[[], Any]

_TURN = 0.05  # seconds; quicker work is repeated within a turn
_LEAST_ROUNDS = 3


class Ratio(NamedTuple):
    """The median over the rounds, and its quartiles."""

    low: float
    median: float
    high: float

    @classmethod
    def of(cls, theirs: list[float], ours: list[float]) -> "Ratio":
        return cls(*np.quantile(np.divide(theirs, ours), [0.25, 0.5, 0.75]))

    def __str__(self) -> str:
        digits = 2 if self.median < 2 else 1 if self.median < 10 else 0
        return f"{self.median:.{digits}f} ({self.low:.{digits}f}-{self.high:.{digits}f})"


def seconds_for(work: Work, calls: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def in_turns(ways: Mapping[str, Work], seconds: float) -> dict[str, list[float]]:
    """Each way's seconds a call, in each round. Rounds go on for about so long."""
    first = {name: seconds_for(work) for name, work in ways.items()}
    calls = {name: max(1, round(_TURN / once)) for name, once in first.items()}
    # In a slow round, warming up is too small a part to throw the round away for.
    kept = sum(first.values()) > seconds
    times = {name: [once] if kept else [] for name, once in first.items()}
    deadline, rounds = time.perf_counter() + seconds, int(kept)
    while rounds < _LEAST_ROUNDS or time.perf_counter() < deadline:
        for name, work in ways.items():
            times[name].append(seconds_for(work, calls[name]))
        rounds += 1
    return times


def ratio(first: Work, second: Work, seconds: float = 2) -> Ratio:
    """How many times as long the first takes."""
    return Ratio.of(*in_turns({"first": first, "second": second}, seconds).values())


def spell_time(seconds: float) -> str:
    seconds = float(f"{seconds:.3g}")  # which may reach the next unit
    unit, size = ("s", 1) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{seconds / size:g} {unit}"
