"""What the user is shown for a while, and the player that times it."""

import itertools
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ..._live import Decision
from ..._pipeline import Decisions
from ..screen import speech_of

_T = TypeVar("_T")
_numbers = itertools.count(1)  # so that no page takes a new scene for the last one


@dataclass
class Scene:
    """It lasts for ``seconds``, and then for ``task`` more, in which the user does a task.

    Attributes:
        until: Ends it early.
        decisions, samples: Those of the task.
    """

    stage: dict[str, Any]
    seconds: float
    speech: str = ""
    quiet: bool = False
    task: float = 0.0
    until: Callable[[], bool] = lambda: False
    decisions: list[Decision] = field(default_factory=list)
    samples: list[Any] = field(default_factory=list)

    def decided(self, window: int, hop: int) -> list[Decisions]:
        """As from a decoder that was running before the task began."""
        if not (count := len(self.decisions)):
            return []
        probabilities = np.array([each.probabilities for each in self.decisions])
        artifact = np.array([each.artifact for each in self.decisions])
        ends = window + hop * np.arange(1, count + 1)
        return [Decisions(probabilities, ends, artifact, np.full(count, -1))]


#: Gives one scene after another, each when the last is over, and then a result.
Script = Generator[Scene, None, _T]


class Player:
    def __init__(self, script: Script[None]) -> None:
        self._script = script
        self._next()

    @property
    def in_task(self) -> bool:
        return self.scene.task > 0 and self._elapsed >= self.scene.seconds

    @property
    def before_task(self) -> float:
        """The seconds until a task may begin."""
        return self.scene.seconds - self._elapsed

    def advance(self, seconds: float) -> None:
        self._elapsed += seconds
        if self._elapsed >= self.scene.seconds + self.scene.task or self.scene.until():
            self._next()

    def hold(self) -> None:
        """A round that is interrupted begins again."""
        if self.scene.task and self._elapsed:
            self._begin()

    def stage(self) -> dict[str, Any]:
        scene, doing = self.scene, self.in_task
        stage = scene.stage | {"quiet": scene.quiet, "speech": self._speech}
        if scene.task:
            passed = (self._elapsed - scene.seconds) / scene.task
            stage |= {"doing": doing, "passed": max(0, passed), "beep": self._number * doing}
        return stage

    def _next(self) -> None:
        self.scene: Scene = next(self._script)
        self._begin()

    def _begin(self) -> None:
        self._elapsed, self._number = 0.0, next(_numbers)
        self._speech = speech_of(self.scene.speech)
        self.scene.decisions, self.scene.samples = [], []
