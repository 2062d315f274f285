"""Command rules: their settings in seconds, and their form in the core, which counts windows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ... import _core
from ..._support import limits, number, option, optional, positive, require_known, text, whole
from .frontend import Timing

_PROBABILITY = number(0, 1)
_SECONDS = number(0, limits.SECONDS)
_REPEAT = 2.0  # seconds, for repeat=True
_PAUSE = 1.0  # clean seconds, at least, between two efforts' commands

#: In false commands for each idle minute.
BUDGET = positive(60)
DEFAULT_BUDGET = 1.0


def _repeat(value: Any) -> float | None:
    return _REPEAT if value is True else optional(positive(limits.SECONDS))(value)


class IntentLevels(NamedTuple):
    """On the scale of the evidence of intent. The calibration finds them."""

    threshold: float
    idle: float


@dataclass(frozen=True)
class Intent:
    """One command for one sustained effort. docs/methods.md has the method."""

    smoothing: float | None = option(None, optional(positive(limits.SECONDS)))
    repeat: float | None = option(None, _repeat)

    def core(self, timing: Timing, levels: IntentLevels) -> _core.Effort:
        repeat = max(1, round(timing.steps(self.repeat))) if self.repeat else 0
        return _core.Effort(*levels, round(timing.steps(_PAUSE)), repeat)


@dataclass(frozen=True)
class Dwell:
    """Benaroch et al. 2021, section 2.4.2.3."""

    windows: int = option(8, whole(1, limits.STEPS))
    threshold: float = option(0.3, _PROBABILITY)
    confidence: float | None = option(None, optional(_PROBABILITY))

    def core(self, timing: Timing, classes: int) -> _core.Dwell:
        if self.confidence is None:
            return _core.Dwell(self.windows, self.threshold)
        return _core.Dwell(self.windows, _probability(self.confidence, classes))


def _probability(confidence: float, classes: int) -> float:
    """A confidence runs from 0 at chance to 1 at certainty, so it suits any number of classes."""
    return (1 + confidence * (classes - 1)) / classes


@dataclass(frozen=True)
class Accumulate:
    """A leaky integrator of the probabilities, which restarts after each command."""

    half_life: float = option(1.0, positive())
    confidence: float = option(0.35, _PROBABILITY)

    def core(self, timing: Timing, classes: int) -> _core.Accumulation:
        return _core.Accumulation(
            timing.steps(self.half_life), _probability(self.confidence, classes)
        )


@dataclass(frozen=True)
class Thresholds:
    """Hehenberger et al. 2021, "BrainDriver Game", which gives only the smoothing and ceiling."""

    smoothing: float = option(1.4, _SECONDS)
    confidence: float = option(0.35, _PROBABILITY)
    rise: float = option(0.2, _PROBABILITY)
    half_life: float = option(2.0, positive())
    refractory: float = option(1.0, _SECONDS)
    margin: float = option(0.1, _PROBABILITY)
    extension: float = option(0.5, _SECONDS)
    extension_half_life: float = option(5.0, positive())
    ceiling: float = option(0.99, _PROBABILITY)

    def core(self, timing: Timing, classes: int) -> _core.AdaptiveThresholds:
        steps = timing.steps
        return _core.AdaptiveThresholds(
            min(round(steps(self.smoothing)), limits.STEPS),
            _probability(self.confidence, classes),
            self.rise,
            steps(self.half_life),
            steps(self.refractory),
            self.margin,
            steps(self.extension),
            steps(self.extension_half_life),
            self.ceiling,
        )


@dataclass(frozen=True)
class Switch:
    """Temporal coding: a quick change of task is one more command."""

    within: float = option(2.5, positive(limits.SECONDS))
    name: str = option("switch", text)


RULES: dict[str, type] = {
    "intent": Intent,
    "dwell": Dwell,
    "accumulate": Accumulate,
    "thresholds": Thresholds,
    "switch": Switch,
}


def command_names(rules: Mapping[str, Any], classes: Sequence[str]) -> list[str]:
    if "switch" in rules and rules["switch"].name in classes:
        raise ValueError(
            f"switch.name is {rules['switch'].name!r}, which is a class already. Choose another."
        )
    return [*classes, rules["switch"].name] if "switch" in rules else list(classes)


def core_rules(
    rules: Mapping[str, Any],
    no_command: Sequence[str],
    classes: Sequence[str],
    timing: Timing,
    levels: IntentLevels | None = None,
) -> _core.CommandRules:
    for name in no_command:
        require_known("class in no_command:", name, classes)
    if set(rules) == {"switch"}:  # with no rule, every window would be a command
        rules = {**rules, "dwell": Dwell()}

    def rule(name: str) -> Any:
        return rules[name].core(timing, len(classes)) if name in rules else None

    within = max(1, round(timing.steps(rules["switch"].within))) if "switch" in rules else 0
    silent = [list(classes).index(name) for name in no_command]
    effort = rules["intent"].core(timing, levels) if levels and "intent" in rules else None
    return _core.CommandRules(
        rule("accumulate"), rule("thresholds"), rule("dwell"), silent, within, effort
    )
