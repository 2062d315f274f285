"""A calibration on the user's runs, as the day is set up."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from ..._data import Recording, electrode
from ..._pipeline import Model, TooLittleIdleTime, calibrate
from ..._support import Progress
from .setup import DaySetup


class Fitter:
    def __init__(self, setup: DaySetup, report: Callable[[str], None]) -> None:
        self._setup, self._report, self._lacked_idle_time = setup, report, False

    def fit(
        self,
        recordings: Sequence[Recording],
        baselines: Sequence[Recording],
        former: Model | None,
        progress: Progress,
    ) -> Model:
        """Where the settings are silent, it goes on as the ``former`` model did."""
        settings, tasks, offer = self._setup.settings, self._setup.tasks, self._setup.offer
        pooled = former is not None and "pool" in former.report and offer.covers_tasks
        fit = functools.partial(
            calibrate,
            recordings,
            tasks,
            baseline=baselines or None,
            progress=progress,
            pool=offer.source if pooled else None,
            **self._channels(recordings),
        )
        idle = former is None or bool(former.settings["idle"]) or self._lacked_idle_time
        learning = former is None or bool(former.settings["retrain"])
        try:
            return fit(settings=settings.calibration(tasks, idle, learning))
        except TooLittleIdleTime:
            if {"idle", "false_commands"} & set(settings.decoder):
                raise
        self._report("The pauses are too short to learn idling from: expect false commands.")
        self._lacked_idle_time = True
        return fit(settings=settings.calibration(tasks, False, learning))

    def _channels(self, recordings: Sequence[Recording]) -> dict[str, Any]:
        if not (excluded := set(map(electrode, self._setup.excluded))):
            return {}
        last = recordings[-1]
        eeg = [name for name in last.channels if name not in last.eog]
        wanted = self._setup.settings.decoder.get("channels") or eeg
        return {"channels": [name for name in wanted if electrode(name) not in excluded]}
