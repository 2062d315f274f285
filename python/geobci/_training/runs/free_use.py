"""Runs with no cues and no end of their own: steering other programs, and writing on the board."""

from typing import Any

from ..._live import Decision, Outputs
from ..._pipeline import Model, parts_of
from ..._simulation import Instruction
from ..screen import Board
from .activities import Activity, Mark

_COMMAND_SHOWN = 1.5  # seconds
_SIMULATED_REST, _SIMULATED_EFFORT = 6.0, 4.0
_SIMULATED_TEXT = "HELLO THERE"


class _OpenEnded(Activity):
    open_ended = True
    _elapsed, _going = 0.0, False

    @property
    def done(self) -> bool:
        return False

    def advance(self, seconds: float, mark: Mark) -> None:
        self._elapsed, self._going = self._elapsed + seconds, True

    def hold(self, mark: Mark) -> None:
        self._going = False

    def _time(self) -> str:
        return f"{self._elapsed // 60:.0f} min {int(self._elapsed % 60)} s"


class FreeUse(_OpenEnded):
    """Decisions reach the outputs only while the run goes on."""

    needs_screen = False  # the user is looking at another program

    def __init__(self, model: Model, outputs: Outputs) -> None:
        silent = parts_of(model).settings.silent_classes
        self._tasks = {name: k for k, name in enumerate(model.classes) if name not in silent}
        self._outputs, self._sent = outputs, 0
        self._latest: Decision | None = None
        self._command: tuple[float, str] | None = None

    def hold(self, mark: Mark) -> None:
        super().hold(mark)
        self._outputs.release()

    def send(self, decision: Decision) -> None:
        self._latest = decision
        if self._going:
            self._outputs.send(decision)
            if decision.command is not None:
                self._sent, self._command = self._sent + 1, (self._elapsed, decision.command)

    def stage(self) -> dict[str, Any]:
        if (latest := self._latest) is None:
            return {"show": "pause"}
        lengths = latest.probabilities if latest.intent is None else latest.intent
        when, command = self._command or (0, None)
        return {
            "show": "free",
            "bars": [{"name": name, "length": lengths.item(k)} for name, k in self._tasks.items()],
            "artifact": latest.artifact,
            "command": command if self._elapsed - when < _COMMAND_SHOWN else None,
        }

    def progress(self) -> dict[str, Any]:
        return {"share": 0, "text": f"{self._time()}. Commands: {self._sent}."}

    def instruction(self) -> Instruction:
        turn, seconds = divmod(self._elapsed, _SIMULATED_REST + _SIMULATED_EFFORT)
        if seconds < _SIMULATED_REST or not self._tasks:
            return Instruction()
        return Instruction(list(self._tasks)[int(turn) % len(self._tasks)])

    def result(self) -> dict[str, Any]:
        return {"commands": self._sent}


class BoardRun(_OpenEnded):
    def __init__(self, board: Board) -> None:
        self._board = board

    def advance(self, seconds: float, mark: Mark) -> None:
        super().advance(seconds, mark)
        self._board.advance(seconds)

    def send(self, decision: Decision) -> None:
        if self._going:
            self._board.send(decision)

    def stage(self) -> dict[str, Any]:
        return self._board.stage()

    def progress(self) -> dict[str, Any]:
        return {"share": 0, "text": f"{self._time()}. Characters: {len(self._board.text)}."}

    def instruction(self) -> Instruction:
        return Instruction(self._board.wanted(_SIMULATED_TEXT))

    def result(self) -> dict[str, Any]:
        return self._board.result()
