"""The pages that are open, and what each has been sent."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._live import load_pylsl
from .web import Screen

STALLED = 1.0  # seconds without a frame


@dataclass
class _Visit:
    drew: float = 0.0
    sent: dict[str, Any] = field(default_factory=dict)


class Screens:
    def __init__(self, report: Callable[[str], None]) -> None:
        self._report, self._clock = report, load_pylsl().local_clock
        self._visits: dict[Screen, _Visit] = {}
        self._closed = False

    def __len__(self) -> int:
        return len(self._visits)

    def note_frame(self, screen: Screen, at: float) -> None:
        if screen not in self._visits and screen.role == "user":
            self._report("The user's screen is open.")
        self._visits.setdefault(screen, _Visit()).drew = at

    def leave(self, screen: Screen, expected: bool) -> None:
        if self._visits.pop(screen, None) and screen.role == "user" and not expected:
            self._closed = True
            self._report("CLOSED: the user's screen.")

    def alarms(self, in_a_run: bool) -> list[str]:
        if not (users := [screen for screen in self._visits if screen.role == "user"]):
            return ["The user's screen was closed. Open it again."] * self._closed
        mute = (self._closed or in_a_run) and not any(screen.sound for screen in users)
        return ["The user's screen has no sound. Click on it once."] * mute

    def watching(self, role: str) -> list[Screen]:
        since = self._clock() - STALLED
        return [s for s, visit in self._visits.items() if s.role == role and visit.drew > since]

    def have(self, what: str) -> bool:
        """Whether any has the ``"focus"`` or the ``"pointer"``. Any thread may ask."""
        return any(getattr(screen, what) for screen in self._visits.copy())

    def news(self, screen: Screen, **parts: Any) -> dict[str, Any]:
        """Those of the large and slowly changing parts that it has not been sent yet."""
        sent = self._visits[screen].sent
        fresh = {name: part for name, part in parts.items() if part is not sent.get(name)}
        sent |= fresh
        return fresh
