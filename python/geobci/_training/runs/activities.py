"""What the user does during a run. Activities have no clock: they are told how much time passed."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..._live import Chunk, Decision
from ..._race import GamePort, Race, lay_track, tasks_by_section
from ..._simulation import Instruction, intended_task
from ..day import SECTION

#: Writes a marker, stamped now unless a time is given.
Mark = Callable[[str, float | None], None]

_SETTLING = 3.0  # seconds before a baseline


class Activity:
    """It is also one of the decoder's outputs."""

    needs_screen = True
    wants_samples = True
    open_ended = False  # Stop is its proper end

    @property
    def done(self) -> bool:
        raise NotImplementedError

    def advance(self, seconds: float, mark: Mark) -> None:
        raise NotImplementedError

    def stage(self) -> dict[str, Any]:
        """What the user's screen shows."""
        raise NotImplementedError

    def last_stage(self) -> dict[str, Any] | None:
        """What stays there once it is done."""
        return None

    def progress(self) -> dict[str, Any]:
        """What only the experimenter sees."""
        raise NotImplementedError

    def instruction(self) -> Instruction:
        raise NotImplementedError

    def result(self) -> dict[str, Any]:
        return {}

    def hold(self, mark: Mark) -> None:
        """Called in place of ``advance`` while the run cannot go on, and when it is stopped."""

    def spoil(self, mark: Mark) -> None:
        """Called in place of ``hold`` while the decoder can send no command."""
        self.hold(mark)

    def drawn(self, cue: int, stamp: float, ago: float, mark: Mark) -> None:
        """The user's screen has drawn a cue, ``ago`` protocol seconds before now."""

    def add(self, chunk: Chunk) -> None:
        """The EEG, as it is recorded."""

    def send(self, decision: Decision) -> None:
        """What the decoder made of it."""

    def lesson(self) -> tuple[str, list[Chunk]] | None:
        """A task that has become known, with the EEG in which it was done."""
        return None

    def close(self) -> None:
        """The run is over."""


class Baseline(Activity):
    needs_screen = False

    def __init__(self, seconds: float, eyes_closed: bool) -> None:
        self._seconds, self._eyes_closed = seconds, eyes_closed
        self._elapsed, self.wants_samples = -_SETTLING, False

    @property
    def done(self) -> bool:
        return self._elapsed >= self._seconds

    def advance(self, seconds: float, mark: Mark) -> None:
        self._elapsed += seconds
        self.wants_samples = self._elapsed > 0

    def stage(self) -> dict[str, Any]:
        if self._eyes_closed:
            return {"show": "text", "say": "eyes_closed"}
        if self._elapsed < 0:
            return {"show": "text", "say": "eyes_open"}
        return {"show": "cross"}

    def progress(self) -> dict[str, Any]:
        left = math.ceil(self._seconds - self._elapsed)
        return {"share": max(0, self._elapsed / self._seconds), "text": f"{left} s left"}

    def instruction(self) -> Instruction:
        return Instruction(eyes_closed=self._eyes_closed)


class RaceRun(Activity):
    """The decoder's commands reach the race over UDP, as they would reach the real game."""

    def __init__(self, codes: Mapping[str, int], sections: int, rng: np.random.Generator) -> None:
        self._codes, self._tasks, self._marked = codes, tasks_by_section(codes), -1
        self._race = Race(lay_track(list(self._tasks), sections, rng))
        self.game = GamePort()

    @property
    def done(self) -> bool:
        return self._race.finished

    def advance(self, seconds: float, mark: Mark) -> None:
        race = self._race
        race.advance(seconds)
        for command in self.game.commands():
            race.command(command)
        if race.speed and race.section != self._marked:
            self._marked = race.section
            mark(SECTION + race.track[race.section], None)

    def hold(self, mark: Mark) -> None:
        for _ in self.game.commands():  # they would be stale by the time the race goes on
            pass

    def stage(self) -> dict[str, Any]:
        return self._race.view() | {"tasks": self._tasks}

    def last_stage(self) -> dict[str, Any]:
        return self.stage()

    def progress(self) -> dict[str, Any]:
        race = self._race
        return {
            "share": race.section / len(race.track),
            "text": f"{race.right} right and {race.wrong} wrong commands",
        }

    def instruction(self) -> Instruction:
        return Instruction(intended_task(self._race, self._codes))

    def result(self) -> dict[str, Any]:
        return self._race.result() if self.done else {}

    def close(self) -> None:
        self.game.close()
