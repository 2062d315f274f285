"""The pool that a user with no model yet can start from."""

from collections.abc import Sequence

from ..._data import class_of_label
from ..._pipeline import (
    STARTER,
    Model,
    model_of,
    pool_parts,
    resolve_settings,
    why_not_uncalibrated,
)
from .settings import DaySettings


class PoolOffer:
    """The one that the settings name, or else the starter pool. A bad one is refused at once."""

    def __init__(self, settings: DaySettings, tasks: Sequence[str]) -> None:
        self._settings, self._tasks = settings, tasks
        self.source = settings.decoder.get("pool", STARTER)
        self._parts = pool_parts(self.source) if self.source else None
        idle = self._parts is not None and self._parts.knows_idling
        self._chosen = settings.calibration(tasks, idle, learning=True)
        self._chosen.pop("pool", None)

    @property
    def covers_tasks(self) -> bool:
        return (
            self._parts is not None
            and None not in self._parts.rows_of(self._tasks)
            and not why_not_uncalibrated(resolve_settings(self._chosen))
        )

    def model(self, channels: Sequence[str], sfreq: float) -> Model:
        assert self._parts is not None
        events, seconds = class_of_label(self._tasks), self._settings.protocol.task
        return model_of(self._parts, channels, sfreq, events, self._chosen, seconds)
