"""Which of the model's electrodes need the carer, before the baseline."""

from typing import Any

from ..._live import columns_for
from ..._pipeline import Model
from ..screen import Look
from ..station import Station

_SETTLED = 5.0  # seconds for which all are good
_OVERDUE = 180.0


class CapCheck:
    """Attributes:
    poor: Those that need attention, by the stream's names.
    """

    def __init__(self, station: Station, model: Model) -> None:
        self._station, self._model = station, model
        self._verdicts: dict[str, str] = {}
        self._positions: dict[str, Any] = {}
        self.poor: list[str] = []
        self._good = self._elapsed = 0.0
        self._accepted = False

    @property
    def passed(self) -> bool:
        return self._accepted or self._good >= _SETTLED

    @property
    def overdue(self) -> bool:
        """Then it may be that nobody is there."""
        return self._elapsed >= _OVERDUE and bool(self.poor)

    def accept(self) -> None:
        """The poor ones are to be left out."""
        self._accepted = True

    def advance(self, seconds: float) -> None:
        """Raises ``ValueError`` if the stream does not fit the model."""
        source, quality = self._station.source, self._station.quality
        if source is None or source.trouble or quality is None or not (view := quality.view()):
            self._good = 0.0
            return
        used = columns_for(self._model, source.description)
        self._verdicts = {view["names"][i]: view["verdicts"][i] for i in used}
        self._positions = {n: at for n, at in view["positions"].items() if n in self._verdicts}
        self.poor = [name for name, verdict in self._verdicts.items() if verdict != "good"]
        self._good = 0.0 if self.poor else self._good + seconds
        self._elapsed += seconds

    def stage(self, look: Look) -> dict[str, Any]:
        key = "cap_attention" if self.poor else "cap_good" if self._verdicts else "cap_check"
        text = look.text(key, names=", ".join(self.poor))
        return {"show": "cap", "text": text, "positions": self._positions, "poor": self.poor}
