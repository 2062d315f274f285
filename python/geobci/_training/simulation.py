"""The simulated user at the station, where the tasks can change."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._simulation import Instruction, SimulatedAmplifier, SimulatedUser

_PATTERNS = ("first", "second", "third", "fourth")


class Simulation(NamedTuple):
    skill: str
    seed: int
    speed: float

    def amplifier(
        self, tasks: Sequence[str], day: int, instruction: Callable[[], Instruction]
    ) -> SimulatedAmplifier:
        """The first four tasks that the user meets get a pattern each. Others leave no trace."""
        known = [task for task in tasks if task != "rest"]

        def as_pattern() -> Instruction:
            told = instruction()
            if told.task and told.task not in ("rest", *known):
                known.append(told.task)
            patterns = dict(zip(known, _PATTERNS, strict=False))
            return told._replace(task=patterns.get(told.task or ""))

        user = SimulatedUser(_PATTERNS, skill=self.skill, day=day, seed=self.seed)
        return SimulatedAmplifier(user, as_pattern, self.speed)
