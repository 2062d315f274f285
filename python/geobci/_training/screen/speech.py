"""What is to be spoken, and how long that takes."""

import itertools
import random
from typing import Any

#: Seconds: to begin, for each character, and for each pause at a comma, colon or full stop.
_START, _CHARACTER, _PAUSE = 0.4, 0.06, 0.25
_numbers = itertools.count(random.getrandbits(30))  # so that a restart repeats none


def speech_of(text: str) -> dict[str, Any] | None:
    """For a stage. A page speaks each number once. A voice would spell a word in capitals."""
    return {"number": next(_numbers), "text": text.lower()} if text else None


def speaking_time(text: str) -> float:
    return (
        _START + _CHARACTER * len(text) + _PAUSE * sum(map(text[:-1].count, ",:.")) if text else 0
    )
