"""A training day's settings: the tasks, the Graz protocol's timing, the decoder and the race."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._data import canonical_label
from ..._live import OutputSettings
from ..._pipeline import resolve_settings
from ..._race import SECTIONS
from ..._readers import PAUSED, WITHDRAWN
from ..._skill import VARIANTS
from ..._support import (
    SettingsSource,
    build,
    flag,
    nested,
    number,
    one_of,
    option,
    optional,
    positive,
    read_toml,
    several,
    span,
    table,
    text,
    whole,
)
from ..screen import BoardSettings, ScreenSettings
from ..talk import HomeSettings

CROSS, BEEP, CUE_END, SECTION = "trial-start", "trial-beep", "trial-end", "section:"
HELD, BUDGET = "trial-held", "budget:"
OUTPUTS = ("keys", "osc", "udp")  # tables at the top of a file, as for geobci run
MOST_CANDIDATES = 8
REACTION = 0.5  # seconds after a cue that show no task yet
_RACE_RULES = {"intent": {"repeat": True}}  # a command that came too early must come again
_PREFIXES = SECTION, WITHDRAWN, BUDGET
_LONGEST_NAME = 40
_LONGEST = 3600.0  # seconds, of anything


@dataclass(frozen=True)
class Protocol:
    """Times are in seconds. docs/training.md describes each field."""

    baseline: float = option(120.0, number(3, _LONGEST))
    trials: int = option(10, whole(1, 1000))
    cross: float = option(3.0, positive(_LONGEST))
    beep: float | None = option(1.0, optional(number(0, _LONGEST)))
    task: float = option(4.0, number(2, _LONGEST))
    feedback_delay: float = option(1.25, number(0, _LONGEST))
    result: float = option(1.5, number(0, _LONGEST))
    pause: tuple[float, float] = option((1.5, 2.5), span)
    feedback: str = option("positive", one_of("positive", "full"))
    continuous: bool = option(True, flag)
    artifact_bar: bool = option(True, flag)
    reinforcement: str | None = option("weighted", optional(one_of(*VARIANTS)))
    earlier_days: int = option(5, whole(0, 1000))

    def __post_init__(self) -> None:
        if self.feedback_delay >= self.task:
            raise ValueError("protocol.feedback_delay must be shorter than protocol.task.")
        if self.pause[0] < 0:
            raise ValueError(f"protocol.pause must not be negative, as {list(self.pause)} is.")


@dataclass(frozen=True)
class RaceSettings:
    sections: int = option(SECTIONS, whole(1, 1000))
    codes: Mapping[str, int] = option({}, table(whole(1, 3)))


@dataclass(frozen=True)
class DaySettings:
    tasks: tuple[str, ...] = option((), several(text))
    protocol: Protocol = option(Protocol(), nested(Protocol, "protocol"))
    decoder: Mapping[str, Any] = option({}, table(lambda value: value))
    race: RaceSettings = option(RaceSettings(), nested(RaceSettings, "race"))
    screen: ScreenSettings = option(ScreenSettings(), nested(ScreenSettings, "screen"))
    board: BoardSettings = option(BoardSettings(), nested(BoardSettings, "board"))
    home: HomeSettings = option(HomeSettings(), nested(HomeSettings, "home"))
    outputs: OutputSettings = field(default_factory=OutputSettings)

    @classmethod
    def read(cls, source: SettingsSource) -> "DaySettings":
        chosen = read_toml(source)
        outputs = {name: each for name in OUTPUTS if (each := chosen.pop(name, False)) is not False}
        return replace(build(cls, chosen), outputs=OutputSettings.read(outputs))

    def calibration(
        self, tasks: Sequence[str], idle: bool = True, learning: bool = False
    ) -> dict[str, Any]:
        """The decoder's settings, fitted to the protocol where they say nothing.

        ``idle`` and ``learning`` are the defaults of idle and retrain, unless a preset is chosen.
        """
        fitted: dict[str, Any] = {"no_command": [task for task in tasks if task == "rest"]}
        if "preset" not in self.decoder:
            fitted["interval"] = (REACTION, self.protocol.task - REACTION)
            if self.decoder.get("idle", idle or "false_commands" in self.decoder):
                fitted |= {"idle": "rest" if "rest" in tasks else True, "rules": _RACE_RULES}
            if learning and self.decoder.get("pipeline", "auto") in ("auto", "tangent"):
                fitted["retrain"] = "supervised"
        if "idle" in fitted or (fitted | dict(self.decoder)).get("retrain"):
            fitted["trial_end"] = CUE_END
        chosen = fitted | dict(self.decoder)
        if chosen.get("retrain") is False:  # TOML has no None
            del chosen["retrain"]
        settings = resolve_settings({key: chosen[key] for key in chosen if key != "pool"})
        if (end := settings.interval[1]) > self.protocol.task:
            raise ValueError(
                f"The decoder's interval ends {end:g} s after the cue, but a task lasts "
                f"{self.protocol.task:g} s. Lengthen protocol.task or shorten decoder.interval."
            )
        return chosen


def check_tasks(tasks: Sequence[str], most: int = 4) -> list[str]:
    if not 2 <= len(set(map(canonical_label, tasks))) == len(tasks) <= most:
        raise ValueError(f"Name 2 to {most} different tasks, as in left,right, not {list(tasks)}.")
    for task in tasks:
        if not task.isprintable() or task != task.strip() or not 0 < len(task) <= _LONGEST_NAME:
            raise ValueError(
                f"Cannot show the task {task!r}. Name it in 1 to {_LONGEST_NAME} plain characters."
            )
        if task in (CROSS, BEEP, CUE_END, HELD, PAUSED) or task.startswith(_PREFIXES):
            raise ValueError(f"The protocol has a marker {task!r} of its own. Rename that task.")
    return list(tasks)


def balanced_order(tasks: Sequence[str], trials: int, rng: np.random.Generator) -> list[str]:
    """Shuffled in blocks of two trials a task, so that a run stopped early is balanced too."""
    blocks = (list(tasks) * min(2, trials - done) for done in range(0, trials, 2))
    return [block[i] for block in blocks for i in rng.permutation(len(block))]
