"""When a fault has lasted long enough to call the carer."""

import math
from collections.abc import Collection

#: The seconds for which each may last unannounced. A stream often stumbles, and a page reloads.
_GRACE = {"failed": 3.0, "stream": 3.0, "cap": 5.0, "slow": 10.0, "page": 10.0, "muted": 10.0}
_STARTING = 20.0  # seconds, for the amplifier and the browser
_SILENCE = 600.0


class Faults:
    """Silence holds for the faults that stand, so a new one sounds."""

    def __init__(self) -> None:
        self._now = 0.0
        self._since: dict[str, float] = {}
        self._silent_until: dict[str, float] = {}

    @property
    def standing(self) -> list[str]:
        due = (name for name, since in self._since.items() if self._now - since >= _GRACE[name])
        return list(due)

    @property
    def sounding(self) -> list[str]:
        return [
            name for name in self.standing if self._now >= self._silent_until.get(name, -math.inf)
        ]

    def advance(self, seconds: float, present: Collection[str], started: bool) -> None:
        """Until the day has ``started``, they have longer."""
        self._now += seconds
        begins = self._now if started else max(self._now, _STARTING)
        self._since = {name: min(self._since.get(name, begins), begins) for name in present}
        self._silent_until = {n: t for n, t in self._silent_until.items() if n in present}

    def silence(self) -> None:
        self._silent_until = dict.fromkeys(self.standing, self._now + _SILENCE)
