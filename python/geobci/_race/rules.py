"""The race: its track, and how commands change the vehicle's speed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .codes import BRAINDRIVER_CODES

SECTIONS = 16
SECTION_METRES = 30.0
SLOW, CRUISING, FAST = 1.0, 3.0, 6.0  # metres a second
PENALTY = 2.0  # seconds
COUNTDOWN = 3.0
#: The command that each kind of section asks for.
ANSWERS = {"left": "left", "right": "right", "dark": "headlights", "straight": None}


def tasks_by_section(codes: Mapping[str, int]) -> dict[str, str | None]:
    """What a user with these commands does on each kind of section that they can answer."""
    by_code = {code: task for task, code in codes.items()}
    return {
        kind: by_code[BRAINDRIVER_CODES[answer]] if answer else None
        for kind, answer in ANSWERS.items()
        if answer is None or BRAINDRIVER_CODES[answer] in by_code
    }


def lay_track(kinds: Sequence[str], sections: int, rng: np.random.Generator) -> list[str]:
    """Shuffled rounds of every kind, with no kind twice running."""
    track: list[str] = []
    while len(track) < sections:
        lap = [kinds[i] for i in rng.permutation(len(kinds))]
        track += lap[::-1] if track[-1:] == lap[:1] else lap
    return track[:sections]


def time_limits(track: Sequence[str]) -> tuple[float, float]:
    """The seconds that a track takes at best, and with no input."""
    straight = list(track).count("straight")
    no_input = SECTION_METRES * (straight / FAST + (len(track) - straight) / CRUISING)
    return SECTION_METRES * len(track) / FAST, no_input


class Race:
    """The vehicle enters a section cruising, or a straight one fast. The right command makes it
    fast. A wrong one makes it slow for ``PENALTY`` seconds, and cruising after that.

    Attributes:
        seconds: Since the start; negative during the countdown.
    """

    def __init__(self, track: Sequence[str]) -> None:
        self.track, self.seconds = list(track), -COUNTDOWN
        self.right = self.wrong = 0
        self._index, self._metres = 0, 0.0  # within that section
        self._penalty, self._fast = 0.0, self.track[0] == "straight"
        self._headlights = False

    @property
    def finished(self) -> bool:
        return self._index == len(self.track)

    @property
    def speed(self) -> float:
        if self.seconds < 0 or self.finished:
            return 0.0
        return SLOW if self._penalty > 0 else FAST if self._fast else CRUISING

    @property
    def section(self) -> int:
        return min(self._index, len(self.track) - 1)

    def kind_in(self, seconds: float) -> str:
        """Where the vehicle will be by then, at its present speed."""
        ahead = int((self._metres + self.speed * seconds) // SECTION_METRES)
        return self.track[min(self._index + ahead, len(self.track) - 1)]

    def command(self, name: str) -> None:
        if not self.speed:
            return
        self._fast = name == ANSWERS[self.track[self._index]]
        self._penalty = 0.0 if self._fast else PENALTY
        self._headlights = name == "headlights"
        self.right += self._fast
        self.wrong += not self._fast

    def advance(self, seconds: float) -> None:
        """Exact, however time is cut into steps."""
        if self.seconds < 0:
            waited = min(seconds, -self.seconds)
            self.seconds, seconds = self.seconds + waited, seconds - waited
        while seconds > 0 and not self.finished:
            to_end = (SECTION_METRES - self._metres) / self.speed
            step = min(seconds, to_end, self._penalty or math.inf)
            self._metres += step * self.speed
            self._penalty = max(0.0, self._penalty - step)
            self.seconds, seconds = self.seconds + step, seconds - step
            if step == to_end:
                self._index, self._metres, self._headlights = self._index + 1, 0.0, False
                self._fast = self.track[self.section] == "straight"

    def view(self) -> dict[str, Any]:
        return {
            "show": "race",
            "track": self.track,
            "position": self._index + self._metres / SECTION_METRES,
            "pace": {SLOW: "slow", CRUISING: "cruising", FAST: "fast"}.get(self.speed, ""),
            "headlights": self._headlights,
            "seconds": self.seconds,
            "finished": self.finished,
        }

    def result(self) -> dict[str, Any]:
        return {
            "seconds": round(self.seconds, 2),
            "right": self.right,
            "wrong": self.wrong,
            "track": self.track,
        }
