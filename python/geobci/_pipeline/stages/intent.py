"""The detector of intent: what a model holds for it, and its form in the core."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ... import _core
from ..._support import Arrays, Floats, notice, require_known, schedule
from .command_rules import IntentLevels
from .frontend import Timing
from .settings import Settings
from .stored_intent import StoredIntent

#: A window counts for at most so many deviations, so that no short burst can pass for an effort.
CLIP = 5.0
_LEVEL_HALF_LIFE = 8.0  # seconds; the level wanders in real rest, so it is followed closely
#: Seconds: the variance's half-life, and what the calibration's variance counts for on a new day.
_HALF_LIFE, _PRIOR = 90.0, 10.0
SETTLING = 1.5  # seconds for the rhythms to return after a task
_PREFIX = "intent."


def task_classes(settings: Settings, classes: Sequence[str]) -> list[int]:
    """Those that the detector tells from idling."""
    for name in settings.idle_classes:
        require_known("class in idle:", name, classes)
    if not (tasks := [k for k, name in enumerate(classes) if name not in settings.idle_classes]):
        raise ValueError("idle names every class, which leaves no task. Name the resting ones.")
    return tasks


def _absent() -> Floats:
    return dataclasses.field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Detector:
    """A model's ``intent.*`` arrays. Fitting gives the first six, and the replay the others.

    Attributes:
        weights, bias: Of each task's log-odds against idling.
        references: To recenter on, where the classifier has no tangent vectors to share.
        learning, examples, example_labels: Whether it learns from cues, and what it remembers.
        idle_log_odds, variance: Where the tracking of each task's idle log-odds starts.
        windows: How many the evidence is averaged over.
        thresholds, rates: The false commands in an idle minute that each threshold should give.
        stored: What a model of format 2 has in place of the tracking.
    """

    weights: Floats
    bias: Floats
    references: Floats = _absent()
    learning: Floats = _absent()
    examples: Floats = _absent()
    example_labels: Floats = _absent()
    idle_log_odds: Floats = _absent()
    variance: Floats = _absent()
    windows: Floats = _absent()
    thresholds: Floats = _absent()
    rates: Floats = _absent()
    stored: StoredIntent | None = None

    @classmethod
    def starting(
        cls, weights: Floats, bias: Floats, settings: Settings, references: Floats
    ) -> Self:
        return cls(weights, bias, references, np.ones(int(settings.retrain == "supervised")))

    @classmethod
    def of(cls, arrays: Mapping[str, Floats]) -> Self:
        own = {key.removeprefix(_PREFIX): a for key, a in arrays.items() if key.startswith(_PREFIX)}
        older = {name: own.pop(name) for name in StoredIntent._fields if name in own}
        return cls(**own, stored=StoredIntent(**older) if older else None)

    def among(self, arrays: Mapping[str, Floats]) -> Arrays:
        """The same arrays, with this detector in place of any other."""
        own = vars(self) | (self.stored._asdict() if self.stored else {})
        return {key: array for key, array in arrays.items() if not key.startswith(_PREFIX)} | {
            _PREFIX + name: array for name, array in own.items() if name != "stored" and array.size
        }

    @property
    def learns(self) -> bool:
        return bool(self.learning.size)

    @property
    def idle_level(self) -> float:
        """The usual evidence while the user idles."""
        return float(self.stored.idle_level) if self.stored else _core.idle_evidence

    def levels(self, budget: float) -> IntentLevels:
        """With the lowest threshold that should keep to a budget, or else the highest there is."""
        threshold = float(np.interp(-math.log(budget), -np.log(self.rates), self.thresholds))
        return IntentLevels(threshold, self.idle_level)

    def check_budget(self, budget: float) -> None:
        if budget < self.rates[-1]:
            notice(
                f"A budget of {budget:g} false commands a minute cannot be kept: the strictest "
                f"threshold should give {self.rates[-1]:.2g}. That threshold is used, and it "
                "misses most efforts. Allow more with false_commands."
            )

    def smoothing(
        self, timing: Timing, averaging: _core.Schedule | None = None, rebias: bool = False
    ) -> _core.IntentSmoothing:
        if self.stored:
            return self.stored.smoothing(
                self.bias, self.idle_log_odds, int(self.windows), timing, rebias
            )
        tracking = _core.IdleTracking(
            self.variance,
            math.ceil(timing.window / timing.hop),
            averaging or schedule(True, timing.steps(_PRIOR), timing.steps(_HALF_LIFE)),
            timing.steps(_LEVEL_HALF_LIFE),
        )
        return _core.IntentSmoothing(self.idle_log_odds, int(self.windows), CLIP, None, tracking)
