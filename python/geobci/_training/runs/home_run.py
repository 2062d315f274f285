"""One recording's stretch of a day at home. The dialogue goes on from one to the next."""

from collections import deque
from typing import Any

from ..._live import Chunk, Decision, Output
from ..._pipeline import GATED, Model, parts_of
from ..talk import Dialogue
from .activities import Activity, Mark
from .free_use import FreeUse

#: Seconds: it ends at the first sleep after the one, and in any case after the other.
_USUAL, _LONGEST = 1800.0, 3600.0
_WATCHED, _TOO_GATED = 60.0, 0.9  # seconds, and a share of them


class HomeRun(Activity):
    """Commands leave it only while the user controls the computer."""

    open_ended = True

    def __init__(self, dialogue: Dialogue, model: Model, free: FreeUse, published: Output) -> None:
        self._dialogue, self._free, self._published = dialogue, free, published
        self._elapsed, self._steering = 0.0, False
        windows = round(_WATCHED * model.sfreq / parts_of(model).timing.hop)
        self._gated = deque([False] * windows, maxlen=windows)

    @property
    def needs_screen(self) -> bool:  # type: ignore[override]
        return not self._dialogue.controlling

    @property
    def done(self) -> bool:
        return self._elapsed >= (_USUAL if self._dialogue.asleep else _LONGEST)

    @property
    def deaf(self) -> bool:
        """Whether so much is gated that the user cannot be heard."""
        return sum(self._gated) > _TOO_GATED * len(self._gated)

    def advance(self, seconds: float, mark: Mark) -> None:
        self._elapsed += seconds
        self._dialogue.advance(seconds)
        self._steering = self._dialogue.controlling
        if self._steering:
            self._free.advance(seconds, mark)
        else:
            self._free.hold(mark)

    def hold(self, mark: Mark) -> None:
        self._steering = False
        self._dialogue.hold(0)
        self._free.hold(mark)

    def add(self, chunk: Chunk) -> None:
        self._dialogue.add(chunk)

    def send(self, decision: Decision) -> None:
        self._gated.append(decision.artifact >= GATED)
        self._dialogue.send(decision)
        self._free.send(decision)
        if self._steering:
            self._published.send(decision)

    def lesson(self) -> tuple[str, list[Chunk]] | None:
        return self._dialogue.lesson()

    def stage(self) -> dict[str, Any]:
        return self._dialogue.stage() | (self._free.stage() if self._steering else {})

    def result(self) -> dict[str, Any]:
        return self._free.result()
