"""The simulated user at the station, where the tasks can change."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._pipeline import Model, calibrate
from .._simulation import Instruction, SimulatedAmplifier, SimulatedUser
from .day import UserFolder

_PATTERNS = ("first", "second", "third", "fourth")


class Simulation(NamedTuple):
    skill: str
    seed: int
    speed: float

    def amplifier(
        self, folder: UserFolder, instruction: Callable[[], Instruction]
    ) -> SimulatedAmplifier:
        """The first four tasks in the folder's logs have a pattern each. Others leave no trace."""

        @functools.cache
        def pattern_of(task: str | None) -> str | None:
            runs = [day.tasks_of(run) for day in folder.days[::-1] for run in day.log["runs"]]
            met = dict.fromkeys(name for tasks in runs for name in tasks if name != "rest")
            return dict(zip(met, _PATTERNS, strict=False)).get(task or "")

        def as_pattern() -> Instruction:
            told = instruction()
            return told._replace(task=pattern_of(told.task))

        user = SimulatedUser(_PATTERNS, skill=self.skill, day=len(folder.days), seed=self.seed)
        return SimulatedAmplifier(user, as_pattern, self.speed)

    def model(self, tasks: Sequence[str]) -> Model:
        """As from an earlier day at the station."""
        day = SimulatedUser(tasks, skill=self.skill, day=0, seed=self.seed).record(20)
        idle = "rest" if "rest" in tasks else True
        return calibrate(day, tasks, idle=idle, retrain="supervised")
