"""What a decoder gives for a chunk."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._support import Floats, Integers


class _DecisionArrays(NamedTuple):
    probabilities: Floats
    samples: Integers
    artifact: Floats
    commands: Integers


class Decisions(_DecisionArrays):
    """What a decoder made of a chunk, with one row for each window that the chunk completed.

    It unpacks into its first four attributes.

    Attributes:
        probabilities: ``(n_decisions, n_classes)``; uniform where a window holds a NaN.
        samples: Where each window ends: it covers the samples before this index.
        artifact: From 0 to 1. From 0.5 on, the window sent no command and adapted no classifier.
            It is 1 where a channel is NaN, flat or suspect and is not repaired, and while
            :attr:`Decoder.halted`.
        commands: An index into ``model.commands``, or -1 for none.
        intent: ``(n_decisions, n_classes)``, the evidence that the user is doing each task: 0 for
            surely not, 0.5 for even odds and 1 for surely. It is 0 for idle classes, and None if
            the model was calibrated without ``idle``.
    """

    intent: Floats | None = None


def joined(parts: Sequence[Decisions]) -> Decisions:
    decisions = Decisions(*map(np.concatenate, zip(*parts, strict=True)))
    if intents := [part.intent for part in parts if part.intent is not None]:
        decisions.intent = np.concatenate(intents)
    return decisions
