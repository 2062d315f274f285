"""Hits against false commands, as a model's rules are made stricter or laxer."""

import dataclasses

import numpy as np

from .. import _core
from .._data import Recording, TrialTimes
from .._support import Integers
from .decisions import Decisions
from .model import Model, parts_of
from .scoring import CommandCounts, count_commands
from .stages import GATED, Dwell, Settings
from .tally import Tally

_BUDGETS = [
    0.03,
    0.06,
    0.1,
    0.15,
    0.2,
    0.3,
    0.4,
    0.5,
    0.7,
    1.0,
    1.3,
    1.6,
    2.0,
    2.5,
    3.0,
    4.0,
    6.0,
    9.0,
]
_CONFIDENCES = [*np.linspace(0, 0.9, 19).round(2).tolist(), 0.93, 0.96, 0.98, 0.99]


class CurveTally(Tally):
    """Also runs the decisions through the rules at other settings, which change nothing else.

    Attributes:
        varied: ``"false_commands"`` for the intent rule, and ``"confidence"`` for the others.
        curve: The counts for each value of it.
    """

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        parts = parts_of(model)
        self._by_intent = "intent" in parts.settings.rules
        self.varied = "false_commands" if self._by_intent else "confidence"
        values = _BUDGETS if self._by_intent else _CONFIDENCES
        self._rules = {x: parts.core_rules(self._varied(parts.settings, x)) for x in values}
        self.curve = dict.fromkeys(values, CommandCounts())

    def _varied(self, settings: Settings, value: float) -> Settings:
        if self._by_intent:
            return dataclasses.replace(settings, false_commands=value)
        rules = {"dwell": Dwell()} if set(settings.rules) <= {"switch"} else {}
        rules = {
            name: rule if name == "switch" else dataclasses.replace(rule, confidence=value)
            for name, rule in (rules | settings.rules).items()
        }
        return dataclasses.replace(settings, rules=rules)

    def add_commands(
        self,
        recording: Recording,
        decisions: Decisions,
        tasks: TrialTimes,
        spans: list[tuple[int, int]],
        unanswered: Integers,
    ) -> None:
        super().add_commands(recording, decisions, tasks, spans, unanswered)
        by_class = decisions.intent if self._by_intent else decisions.probabilities
        assert by_class is not None
        breaks = np.searchsorted(decisions.samples, recording.gaps, side="right")
        stretches = np.split(np.arange(len(by_class)), breaks)  # the rules start afresh in each
        gated = decisions.artifact >= GATED
        for value, rules in self._rules.items():
            commands = np.concatenate(
                [_core.decide_commands(rules, by_class[rows], gated[rows]) for rows in stretches]
            )
            for span in spans:
                self.curve[value] += count_commands(
                    decisions.samples, commands, gated, tasks, span, recording.sfreq, unanswered
                )
