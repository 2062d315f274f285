"""Held-out windows replayed through the core's rules: the thresholds, and what they send."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._support import Floats, Integers, schedule
from ..scoring import CommandCounts, count_commands, least_rate, rate_range
from ..stages import (
    CLIP,
    Detector,
    Intent,
    IntentLevels,
    Settings,
    Timing,
    core_rules,
    task_classes,
)
from .held_out import HeldOut
from .idle_time import TooLittleIdleTime

#: Seconds. With repeats, evidence that fell slowly would go on sending after the effort.
_SMOOTHING, _STEERING = 2.5, 1.0
#: Deviations, and the commands that one task sent above them in a minute of real rest, with
#: _SMOOTHING. bench/budget.py checks them, and docs/commands.md has the data.
_DEVIATIONS = np.array([1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 4.75])
_IN_REST = np.array([4.7, 3.3, 2.2, 1.3, 0.73, 0.35, 0.21, 0.08, 0.05])
#: Quicker evidence passes a low threshold more often, and one of 3.5 deviations as often.
_QUICKNESS, _PIVOT = 0.22, 3.5
#: Each repeat that fits into the smoothing adds this share.
_PER_REPEAT = 0.5


class HeldOutCommands:
    """The commands that a model's rules would have sent on its held-out windows."""

    def __init__(
        self, held_out: HeldOut, settings: Settings, classes: Sequence[str], timing: Timing
    ) -> None:
        self._held_out = held_out.at_every_step(timing)
        self._settings, self._classes, self._timing = settings, classes, timing
        self._tasks = held_out.trials.without([classes.index(k) for k in settings.silent_classes])

    def tuned(self, fitted: Detector) -> Detector:
        """With all that the intent rule needs, for any budget."""
        held_out, timing = self._held_out, self._timing
        rule = self._settings.rules.get("intent", Intent())
        idle = held_out.idle & ~held_out.gated
        if not idle.any():
            raise TooLittleIdleTime
        seconds = rule.smoothing or (_STEERING if rule.repeat else _SMOOTHING)
        detector = Detector(
            fitted.weights,
            fitted.bias,
            fitted.references,
            # A day's reference starts at its first windows, whose tangent vectors are then zero.
            fitted.bias if self._settings.rebias else held_out.log_odds[idle].mean(axis=0),
            held_out.log_odds[idle].var(axis=0),
            np.array(float(max(1, round(timing.steps(seconds))))),
        )
        over_all = detector.smoothing(timing, schedule(True, timing.steps(2), None))
        variance = _core.idle_variance(over_all, held_out.log_odds, ~idle)
        detector = dataclasses.replace(detector, variance=variance)

        thresholds = detector.idle_level + (1 - detector.idle_level) * _DEVIATIONS / CLIP
        usual = _usual_rates(float(detector.windows) / timing.steps(1), rule, len(fitted.bias))
        rates = np.maximum(usual, self._least_rates(detector, thresholds))
        falling = np.maximum.accumulate(rates[::-1])[::-1]
        return dataclasses.replace(detector, thresholds=thresholds, rates=falling)

    def verdict(self, detector: Detector | None) -> dict[str, Any]:
        """As counted. Gated time sends nothing, and so is no idle time here."""
        budget = self._settings.false_commands if "intent" in self._settings.rules else None
        if detector and budget:
            commands = self._by_intent(self._evidence(detector), detector.levels(budget))
        else:
            rules = self._core_rules(self._settings.rules, None)
            commands = _core.decide_commands(
                rules, self._held_out.probabilities, self._held_out.gated
            )
        counts = self._count(commands)
        return counts.rates() | {
            "false_per_idle_minute": counts.ungated_rate,
            "false_interval": rate_range(counts.false, counts.ungated_minutes),
            "idle_minutes": counts.ungated_minutes,
            "gated_minutes": counts.gated_minutes,
            "budget": budget,
        }

    def _least_rates(self, detector: Detector, thresholds: Floats) -> Floats:
        """What the user's idle time, joined into one long spell, shows beyond doubt.

        A few minutes hold too few commands to set a threshold, but can show that one is too low.
        """
        idle = self._held_out.idle
        evidence, clean = self._evidence(detector, idle), np.sum(~self._held_out.gated[idle])
        sent = [
            np.sum(self._by_intent(evidence, IntentLevels(each, detector.idle_level), idle) >= 0)
            for each in thresholds
        ]
        minutes = clean / self._timing.steps(60)
        return np.array([least_rate(int(count), minutes) for count in sent])

    def _evidence(
        self, detector: Detector, rows: NDArray[np.bool_] | slice = slice(None)
    ) -> Floats:
        """A column for each class, as the decoder puts it out."""
        by_task = _core.intent_evidence(
            detector.smoothing(self._timing),
            self._held_out.log_odds[rows],
            self._held_out.gated[rows],
        )
        by_class = np.zeros((len(by_task), len(self._classes)))
        by_class[:, task_classes(self._settings, self._classes)] = by_task
        return by_class

    def _by_intent(
        self, evidence: Floats, levels: IntentLevels, rows: NDArray[np.bool_] | slice = slice(None)
    ) -> Integers:
        rules = self._settings.rules if "intent" in self._settings.rules else {"intent": Intent()}
        return _core.decide_commands(
            self._core_rules(rules, levels), evidence, self._held_out.gated[rows]
        )

    def _core_rules(
        self, rules: Mapping[str, Any], levels: IntentLevels | None
    ) -> _core.CommandRules:
        return core_rules(rules, self._settings.silent_classes, self._classes, self._timing, levels)

    def _count(self, commands: Integers) -> CommandCounts:
        ends, timing = self._held_out.ends, self._timing
        span = int(ends[0]) - timing.window, int(ends[-1])
        return count_commands(ends, commands, self._held_out.gated, self._tasks, span, timing.sfreq)


def _usual_rates(smoothing: float, rule: Intent, tasks: int) -> Floats:
    """Tasks share much of their noise, so the rate grows with the root of their number."""
    quickness = (_SMOOTHING / smoothing) ** (_QUICKNESS * np.maximum(_PIVOT - _DEVIATIONS, 0))
    repeats = 1 + (_PER_REPEAT * smoothing / rule.repeat if rule.repeat else 0)
    return np.asarray(_IN_REST * quickness * repeats * np.sqrt(tasks))
