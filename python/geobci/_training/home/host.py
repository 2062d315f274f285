"""Between a day at home and its pages: the alarms, the sound and the carer's buttons."""

import datetime
import threading
from collections.abc import Callable, Mapping
from typing import Any

from ..._simulation import Instruction
from ..screens import Screens
from ..station import Station
from ..station_host import Log, StationHost, saying
from ..talk import Errands
from ..web import Screen
from .attendant import Attendant
from .faults import Faults
from .figures import calibration_due, today_in_words
from .loudspeaker import Loudspeaker

_RING_EVERY, _EXPLAIN_EVERY = 2.5, 20.0  # seconds
_PAGE_RETURNS = 3.0  # seconds in which a page comes back by itself, after a restart or a reload


class HomeHost(StationHost):
    """Every page is the user's screen.

    Attributes:
        open_page: Called once whenever there has been no page for a while.
    """

    def __init__(
        self,
        station: Station,
        screens: Screens,
        log: Log,
        stop: threading.Event,
        attendant: Attendant,
        speaker: Loudspeaker,
    ) -> None:
        super().__init__(station, screens, log, stop)
        self._attendant, self._speaker, self._look = attendant, speaker, station.setup.look
        self.open_page: Callable[[], object] = lambda: None
        self._faults, self._by_carer = Faults(), False
        self._ticked = self.clock()
        self._rang = self._explained = self._pageless = 0.0
        self._heard: dict[str, Any] = {}
        self._age = "", 0
        self._errands = Errands.for_show(self._look, station.setup.tasks)

    def instruction(self) -> Instruction:
        with self.lock:
            if not self._attendant.listening:
                return Instruction()
            stage, seconds = self._attendant.dialogue.stage(), self.clock() * self.station.speed
            return Instruction(self._errands.task(stage, seconds))

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]:
        screen.role = "user"
        return super().answer(screen, message)

    def tick(self) -> None:
        if self.stop.is_set():
            return
        super().tick()
        now = self.clock()
        seconds, self._ticked = now - self._ticked, now
        self._attendant.advance(seconds * self.station.speed)
        pages = self.screens.watching("user")
        missing = [] if self._sounding_page() else ["muted" if pages else "page"]
        before = self._faults.standing
        self._faults.advance(seconds, self._attendant.faults() + missing, self._attendant.listening)
        for name in self._faults.standing:
            if name not in before:
                self.log(f"FAULT: {self._explanation(name)}")
                self._explained = now - _EXPLAIN_EVERY
        self._sound(now)
        was, self._pageless = self._pageless, 0.0 if self.screens else self._pageless + seconds
        if was < _PAGE_RETURNS <= self._pageless:
            threading.Thread(target=self.open_page, daemon=True).start()

    def _sound(self, now: float) -> None:
        """Alarms ring here in any case. The rest is left to a page, if one can."""
        page, faults, stage = self._sounding_page(), self._faults.sounding, self._attendant.stage()
        calling = self.station.notebook.calling
        if (calling or faults) and now - self._rang >= _RING_EVERY:
            self._rang = now
            self._speaker.ring("call" if calling else "fault")
        news = {
            key: stage[key]
            for key in ("beep", "speech")
            if stage.get(key) not in (None, 0, self._heard.get(key))
        }
        self._heard |= news
        if "beep" in news and not (page or calling):
            self._speaker.ring("cue")
        if page and page.voice:
            return
        if "speech" in news:
            self._speaker.speak(news["speech"]["text"])
        elif faults and now - self._explained >= _EXPLAIN_EVERY:
            self._explained = now
            self._speaker.speak(" ".join(map(self._explanation, faults)))

    def _sounding_page(self) -> Screen | None:
        return next((page for page in self.screens.watching("user") if page.sound), None)

    def _explanation(self, fault: str) -> str:
        return self._look.text(f"fault_{fault}", cause=self._attendant.failure)

    def act(self, screen: Screen, action: object, value: object) -> dict[str, Any]:
        if self.stop.is_set():
            pass
        elif action == "end_call":
            self.station.notebook.end_call()
        elif action == "silence":
            self._faults.silence()
        elif action == "end_day":
            self.station.notebook.end_call()
            self.station.notebook.set_at_home(False)
            self._by_carer = True
            self.stop.set()
        elif action in self._attendant.actions():
            self._attendant.take(str(action))
        return {}

    def stage(self) -> dict[str, Any]:
        """If anything but the carer ends it, the page is to sound its alarm."""
        if self.stop.is_set():
            return saying("thanks" if self._by_carer else "pause")
        return self._attendant.stage()

    def user_view(self, screen: Screen) -> dict[str, Any]:
        sounding = bool(self._faults.sounding)
        home = {
            "faults": list(map(self._explanation, self._faults.standing)),
            "sounding": sounding,
            "actions": ["silence"] * sounding + self._attendant.actions(),
            "today": today_in_words(self._attendant.dialogue, self._look),
            "warnings": list(filter(None, self._warnings())),
        }
        return super().user_view(screen) | {
            "paused": None,
            "audible": screen is self._sounding_page(),
            "finishedRuns": 0,
            "home": home,
        }

    def _warnings(self) -> list[str]:
        station, look, page = self.station, self._look, self._sounding_page()
        if self._age[0] != (today := datetime.date.today().isoformat()):
            self._age = today, station.day_decoder.age(today)
        classes, outputs = len(station.setup.tasks), station.programs.outputs
        return [
            calibration_due(self._attendant.dialogue, look, classes, self._age[1]),
            *(station.run.alarms() if station.run else []),
            station.notebook.trouble,
            self._attendant.without or (outputs.trouble if outputs else ""),
            "" if self._speaker.can_speak or not page or page.voice else look.text("no_voice"),
            "" if self._speaker.can_ring else look.text("no_player"),
        ]
