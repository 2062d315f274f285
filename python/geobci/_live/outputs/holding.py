"""How long the effort behind a command lasts. Commands tell only when one begins."""

from ... import _core
from ..._pipeline import GATED, Model, parts_of
from .decision import Decision

#: Seconds without a decision after which nothing is held any more.
LET_GO = 1.0
_LONGEST = 30.0  # seconds; nobody keeps a task up for longer, but a drifting decoder may
#: Seconds. A blink gates up to three, and the evidence then needs one to come back.
_BLINK, _RECOVERY = 4.0, 1.0
_FLICKER = 0.5  # seconds for which another class may lead


class Holding:
    """The intent rule itself tells when an effort is over. Under the other rules, it is over when
    its class no longer leads. Under any, a lasting artifact or half a minute ends it.

    Attributes:
        command: That of the effort which is going on, or None.
        step: The seconds between decisions.
    """

    def __init__(self, model: Model) -> None:
        parts = parts_of(model)
        self._classes, self.step = model.classes, parts.timing.hop / model.sfreq
        rule = parts.core_rules().effort
        self._hold = _core.Hold(rule) if rule else None
        self.command: str | None = None
        self._now = self._began = self._shown = self._gated = 0.0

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
        if self.command and self._hold and decision.intent is not None:
            task = self._classes.index(self.command)
            # The evidence has just passed the threshold, wherever the budget has put that.
            self._hold.begin(task, decision.intent[task])

    def _goes_on(self, decision: Decision, command: str) -> bool:
        task, gated = self._classes.index(command), decision.artifact >= GATED
        if self._hold and decision.intent is not None:
            if not self._hold.goes_on(decision.intent[task], gated):
                return False
            shows = True
        else:
            shows = decision.probabilities.argmax() == task
        if gated:
            self._gated = self._now
        elif shows:
            self._shown = self._now
        patience = _BLINK if self._now - self._gated < _RECOVERY else _FLICKER
        return self._now - self._shown <= patience and self._now - self._began < _LONGEST
