"""One decoded window, and what an output does with it."""

from dataclasses import dataclass, fields
from typing import Protocol

from ..._support import Floats

LATEST_COMMAND = 1.0  # seconds behind the stream


@dataclass(frozen=True)
class Decision:
    """One window, decoded live. The callbacks of :func:`run_live` get it.

    Attributes:
        time: The stamp of its last sample, in seconds on this machine's LSL clock.
        probabilities: ``(n_classes,)``, in the order of ``model.classes``.
        artifact: From 0 to 1. From 0.5 on, the window sent no command and adapted no classifier.
        command: One of ``model.commands``, or None.
        latency: Seconds from receiving its last sample to having decoded it.
        intent: ``(n_classes,)``, the evidence of each task from 0 to 1, as in :class:`Decisions`.
            None if the model was calibrated without ``idle``.
    """

    time: float
    probabilities: Floats
    artifact: float
    command: str | None
    latency: float
    intent: Floats | None = None

    def __setstate__(self, state: dict[str, object] | list[object]) -> None:
        names = (field.name for field in fields(self))  # an older pickle holds a list
        vars(self).update(state if isinstance(state, dict) else zip(names, state, strict=False))


class Output(Protocol):
    def send(self, decision: Decision) -> None: ...

    def close(self) -> None: ...
