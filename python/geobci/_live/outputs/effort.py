"""How long the effort behind a command lasts. Commands tell only when one begins."""

from ..._pipeline import GATED, Model, parts_of
from .decision import Decision

#: Seconds without a decision after which nothing is held any more.
LET_GO = 1.0
_LONGEST = 30.0  # seconds; nobody keeps a task up for longer, but a drifting decoder may
#: Seconds. A blink gates up to three, and the evidence then needs one to come back.
_BLINK, _RECOVERY = 4.0, 1.0
_FLICKER = 0.5  # seconds for which another class may lead


class Effort:
    """As in the intent rule, an effort is over when its evidence has fallen halfway back to the
    idle level. Under the other rules, it is over when its class no longer leads.

    Attributes:
        command: That of the effort which is going on, or None.
        step: The seconds between decisions.
    """

    def __init__(self, model: Model) -> None:
        parts = parts_of(model)
        self._classes, self.step = model.classes, parts.timing.hop / model.sfreq
        detector = parts.detector if "intent" in parts.settings.rules else None
        self._idle_level = detector.idle_level if detector else None
        self.command: str | None = None
        self._level = self._now = self._began = self._shown = self._gated = 0.0

    def follow(self, decision: Decision) -> bool:
        """Whether the decision begins an effort. A command that is repeated within one does not."""
        self._now += self.step
        begins = decision.command not in (None, self.command)
        if begins:
            self._begin(decision)
        elif self.command is not None and not self._goes_on(decision, self.command):
            self.end()
        return begins

    def end(self) -> None:
        self.command = None

    def _begin(self, decision: Decision) -> None:
        self.command = decision.command if decision.command in self._classes else None
        self._began = self._shown = self._now
        self._gated = self._now - _RECOVERY
        if self.command and self._idle_level is not None and decision.intent is not None:
            # The evidence has just passed the threshold, wherever the budget has put that.
            threshold = decision.intent[self._classes.index(self.command)]
            self._level = (threshold + self._idle_level) / 2

    def _goes_on(self, decision: Decision, command: str) -> bool:
        task = self._classes.index(command)
        if self._idle_level is not None and decision.intent is not None:
            shows, patience = decision.intent[task] >= self._level, 0.0
        else:
            shows, patience = decision.probabilities.argmax() == task, _FLICKER
        if decision.artifact >= GATED:
            self._gated = self._now
        elif shows:
            self._shown = self._now
        if self._now - self._gated < _RECOVERY:
            patience = _BLINK
        return self._now - self._shown <= patience and self._now - self._began < _LONGEST
