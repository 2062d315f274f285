"""The day's model and its adaptation: taken over from the last day, calibrated, and saved."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from ..._data import canonical_label
from ..._pipeline import (
    BareDecoder,
    Model,
    TooLittleIdleTime,
    bare_decoder,
    calibrate,
    describe_verdict,
    load_model,
)
from ..._readers import read_recording, read_recordings
from ..._support import Progress, plural
from .folder import DayFolder, UserFolder
from .pool_offer import PoolOffer
from .settings import DaySettings

_MODEL = "model", ".geobci"
_SHORTEST_BASELINE = 20.0  # seconds, of one that was stopped early


class DayDecoder:
    """A day's state file belongs to the last model in that day's folder.

    Attributes:
        file: Today's model, or None while an earlier day's model waits for today's baseline.
    """

    def __init__(self, folder: UserFolder, report: Callable[[str], None]) -> None:
        self._folder, self._today, self._report = folder, folder.today, report
        self.model: Model | None = None
        self.decoder: BareDecoder | None = None
        self.file: Path | None = None
        self.origin, self._lacked_idle_time = "", False
        days = [folder.today, *folder.earlier[::-1]]
        if (day := next((day for day in days if day.files(*_MODEL)), None)) is not None:
            self._resume(day)

    def take_baseline(self, file: Path) -> None:
        if self.model is None or self.decoder is None:
            return
        self.decoder.take_baseline(read_recording(file))
        if self.file is None:
            self._adopt(self.model, self.decoder)
        self.save()
        self._report(f"The decoder is centred on {file.name}.")

    def start_from(self, offer: PoolOffer, channels: Sequence[str], sfreq: float) -> None:
        model = offer.model(channels, sfreq)
        self._adopt(model, bare_decoder(model, wait_for_retraining=False))
        self.origin = f"a pool of {model.report['pool']['people']} people"
        self._report(f"Starting from {self.origin}, on {', '.join(model.channels)}.")
        self.save()
        if rest := baseline_of(self._today):
            self.take_baseline(rest)

    def calibrate(
        self, settings: DaySettings, offer: PoolOffer, earlier_days: int, progress: Progress
    ) -> None:
        earlier = [day for day in self._folder.earlier if self._cued_runs(day)]
        days = [*earlier[max(0, len(earlier) - earlier_days) :], self._today]
        runs = [(day, file) for day in days for file in self._cued_runs(day)]
        if not self._cued_runs(self._today):
            raise ValueError("There is no cued run from today. Record a calibration run first.")
        rests = [rest for day in days if (rest := baseline_of(day))]
        tasks = self._today.log["tasks"]
        fit = functools.partial(
            calibrate,
            read_recordings([file for _, file in runs], days=[day.name for day, _ in runs]),
            tasks,
            baseline=read_recordings(rests) if len(rests) == len(days) else None,
            progress=progress,
            pool=offer.source if self._goes_on_with(offer) else None,
        )
        # A folder whose models had no idle state goes on without, as its user is used to.
        idle = self.model is None or bool(self.model.settings["idle"]) or self._lacked_idle_time
        learning = self.model is None or bool(self.model.settings["retrain"])
        try:
            model = fit(settings=settings.calibration(tasks, idle, learning))
        except TooLittleIdleTime:
            if {"idle", "false_commands"} & set(settings.decoder):
                raise
            self._report("The pauses are too short to learn idling from: expect false commands.")
            model, self._lacked_idle_time = (
                fit(settings=settings.calibration(tasks, False, learning)),
                True,
            )
        self._adopt(model, bare_decoder(model, wait_for_retraining=False))
        trials = sum(model.report["trials"].values())
        self.origin = f"{trials} trials of {len(days)} {plural('day', len(days))}"
        self.save()
        self._report(f"Calibrated on {self.origin}.")
        for name, fact in describe_verdict(model).items():
            self._report(f"{name}: {fact}.")

    def save(self, path: Path | None = None) -> bool:
        """A full disk is reported, and must not end the day."""
        if self.file is None or self.decoder is None:
            return False
        try:
            self.decoder.save_state(path or self._today.state)
        except OSError as error:
            self._report(f"NOT SAVED: the adaptation, to {path or self._today.state} ({error}).")
            return False
        return True

    def _goes_on_with(self, offer: PoolOffer) -> bool:
        """A user who began with a pool keeps it."""
        return self.model is not None and "pool" in self.model.report and offer.covers_tasks

    def _resume(self, day: DayFolder) -> None:
        file = day.files(*_MODEL)[-1]
        self.model, self.origin = load_model(file), f"{day.name}/{file.name}"
        self.decoder = bare_decoder(self.model, wait_for_retraining=False)
        self.file = file if day is self._today else None
        try:
            self.decoder.load_state(day.state)
            centred = self.file is not None
        except (ValueError, OSError) as error:
            self._report(f"The adaptation starts afresh. {error}")
            centred = False
        if not centred and (rest := baseline_of(self._today)):
            try:
                self.take_baseline(rest)
            except ValueError as error:
                self._report(str(error))

    def _adopt(self, model: Model, decoder: BareDecoder) -> None:
        file = self._today.new_file(*_MODEL)
        model.save(file)
        self.model, self.decoder, self.file = model, decoder, file

    def _cued_runs(self, day: DayFolder) -> list[Path]:
        files = day.as_recorded(day.files("calibration") + day.files("feedback"))
        return [file for file in files if self._holds_trials(day, file)]

    def _holds_trials(self, day: DayFolder, file: Path) -> bool:
        run = day.run_of(file)
        if run.get("intact"):
            return bool(run.get("trials"))
        try:
            labels = {label for _, label in read_recording(file).events}
        except ValueError as error:
            self._report(f"Left out: {error}")
            return False
        return not labels.isdisjoint(map(canonical_label, day.log["tasks"]))


def baseline_of(day: DayFolder) -> Path | None:
    """The day's last usable eyes-open baseline."""
    for file in day.files("baseline-open")[::-1]:
        run = day.run_of(file)
        if run.get("intact") and (run["complete"] or run["duration"] >= _SHORTEST_BASELINE):
            return file
    return None
