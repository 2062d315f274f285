"""The simulated user at home, who goes by the screen alone."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

from ..screen import Look
from .options import ANSWER, BACK, CALL, PHRASES, SAY, SLEEP, UNDO, WAKE, WRITE, Option

_WAYS = {"answer": ANSWER, "phrase": PHRASES, "written": WRITE, "call": CALL, "sleep": SLEEP}
_EFFORT = 4.0  # seconds of trying to wake it, and then as many of rest


class Errands:
    """Each errand is what is to be said, as a kind and a text, or ``("sleep", "")``.

    Attributes:
        left: Those that are not done yet.
    """

    def __init__(self, errands: Sequence[tuple[str, str]], effort: str) -> None:
        self.left, self._effort = list(errands), effort
        self._heard: object = None

    @classmethod
    def for_show(cls, look: Look, tasks: Sequence[str]) -> Self:
        errands = [("answer", look.text("yes")), ("written", "WATER"), ("call", look.text("help"))]
        return cls([*errands, ("sleep", "")], next(task for task in tasks if task != "rest"))

    def task(self, stage: Mapping[str, Any], seconds: float) -> str | None:
        """What the user does at this time."""
        self._tick_off(stage)
        if not self.left:
            return None
        if stage["show"] == "asleep":
            return self._effort if seconds // _EFFORT % 2 else None
        if not stage.get("doing"):
            return None
        tasks = {Option(each["kind"], each["text"]): each["task"] for each in stage["options"]}
        return str(tasks[self._wanted(stage, list(tasks))])

    def _tick_off(self, stage: Mapping[str, Any]) -> None:
        if self.left and stage["show"] == "said" and stage["said"] != self._heard:
            self._heard = stage["said"]
            if (stage["said"]["kind"], stage["said"]["text"]) == self.left[0]:
                del self.left[0]
        if self.left and self.left[0][0] == "sleep" and stage["show"] == "asleep":
            del self.left[0]

    def _wanted(self, stage: Mapping[str, Any], options: list[Option]) -> Option:
        (kind, text), question = self.left[0], stage["question"]
        if question in ("wake", "menu"):
            return WAKE if question == "wake" else _WAYS[kind]
        if question != _WAYS[kind].kind:
            return BACK
        if kind != "written":
            return options[[each["label"] for each in stage["options"]].index(text)]
        written, goal = stage["written"], f"{text} "
        if written in (text, goal):
            return SAY
        if not goal.startswith(written):
            return UNDO
        words = [each for each in options if each.kind == "word"]
        starts = (
            goal[max(written.rfind(" "), written.rfind("'")) + 1 :],
            goal[written.rfind(" ") + 1 :],
        )
        fitting = (each for each in words if any(start.startswith(each.text) for start in starts))
        return next(fitting, Option("letter", goal[len(written)]))
