"""What the experimenter would do: connect, check the cap, take a baseline, and keep a run going."""

import contextlib
import math
from typing import Any

from ..._live import Outputs, OutputSettings
from ..._pipeline import Model
from ..day import HOME
from ..runs import Baseline, HomeRun
from ..screen import speech_of
from ..station import Station
from ..station_host import saying
from ..talk import Dialogue
from .cap_check import CapCheck
from .recordings import make_room

_RETRY = 5.0  # seconds


class Attendant:
    """It never gives up: what fails is tried again.

    Attributes:
        stream: The one to look for, or None for any.
        failure: Why the user cannot be heard, if a step has failed.
        without: Why an output is left out.
    """

    def __init__(self, station: Station, model: Model, keys: bool) -> None:
        self._station, self._model = station, model
        settings, look = station.setup.settings, station.setup.look
        self.dialogue = Dialogue(model, settings.home, settings.board, look, station.notebook)
        self.stream: str | None = None
        self.failure = self.without = ""
        self._outputs, self._wait = self._open_outputs(keys), 0.0
        interrupted = station.notebook.at_home and station.day_decoder.file is not None
        self._check = None if interrupted else CapCheck(station, model)
        self._speech: dict[str, Any] | None = None
        if station.notebook.calling:
            station.pass_on_call()

    @property
    def home_run(self) -> HomeRun | None:
        run = self._station.run
        return run.activity if run and isinstance(run.activity, HomeRun) else None

    @property
    def listening(self) -> bool:
        return bool(self.home_run and self._station.run and not self._station.run.held)

    def advance(self, seconds: float) -> None:
        station = self._station
        if not self.listening:
            self.dialogue.hold(seconds)
        self._wait -= seconds / station.speed
        if station.busy or station.run or self._wait > 0:
            return
        if station.failure:
            self._fail(station.failure)
            self._check = CapCheck(station, self._model) if station.source else self._check
            return
        try:
            self._go_on(seconds)
        except (ValueError, OSError) as error:
            if str(error) != self.failure:
                station.report(f"FAILED: {error}")
            self._fail(str(error))

    def faults(self) -> list[str]:
        """What keeps the user from being heard at this moment."""
        source, run, home_run = self._station.source, self._station.run, self.home_run
        if self.failure:
            return ["failed"]
        if source is None or source.trouble:
            return ["stream"]
        if run and run.behind:
            return ["slow"]
        deaf = (run and run.blocked) or (home_run and home_run.deaf)
        return ["cap"] if deaf or (self._check and self._check.overdue) else []

    def actions(self) -> list[str]:
        """What the carer can do now."""
        if self._check:
            return ["anyway"] if self._check.poor and not self._station.busy else []
        return ["ask"] * self.listening + ["new_cap"] * bool(self.home_run)

    def take(self, action: str) -> None:
        if action == "ask":
            self.dialogue.ask()
        elif action == "new_cap":
            self._station.finish()
            self._check = CapCheck(self._station, self._model)
        elif action == "anyway" and self._check:
            self._check.accept()

    def stage(self) -> dict[str, Any]:
        station, look = self._station, self._station.setup.look
        if station.source is None:
            return {"show": "text", "text": look.text("connecting", name=self.stream or "")}
        if self._check:
            return self._check.stage(look)
        if station.run is None:
            return {"show": "cross"}
        if self.home_run and station.run.held and not self.dialogue.asleep:
            return saying("pause")
        return {"speech": self._speech} | station.run.activity.stage()

    def _go_on(self, seconds: float) -> None:
        station, settings = self._station, self._station.setup.settings.home
        if station.source is None:
            station.connect(self.stream, math.inf)
        elif self._check is None:
            with contextlib.suppress(OSError):  # a file that is in use goes next time
                make_room(station.folder, settings.megabytes)
            station.start(
                HOME, (), station.maker.at_home(self.dialogue, self._model, self._outputs)
            )
            station.notebook.set_at_home(True)
            self.failure = ""
        else:
            self._check.advance(seconds)
            self.failure = (
                self.failure if self._speech else ""
            )  # a baseline's stands until one works
            if self._check.passed:
                station.folder.today.log["excluded"] = self._check.poor
                station.day_decoder.follow_setup()
                station.start("baseline-open", (), Baseline(settings.baseline, eyes_closed=False))
                self._check, self._speech = None, speech_of(station.setup.look.text("eyes_open"))
        if station.run:
            station.run.role = "user"

    def _fail(self, cause: str) -> None:
        self.failure, self._station.failure, self._wait = cause, "", _RETRY

    def _open_outputs(self, keys: bool) -> Outputs:
        """One that cannot be opened must not keep the user from calling."""
        station = self._station
        for with_keys in dict.fromkeys([keys, False]):
            try:
                return station.programs.open(station.setup.settings.outputs, self._model, with_keys)
            except (ValueError, OSError, ImportError) as error:
                self.without = str(error)
                station.report(f"LEFT OUT: an output. {error}")
        return station.programs.open(OutputSettings(), self._model, False)
