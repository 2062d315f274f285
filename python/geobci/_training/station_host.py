"""Between the station and its pages: the live loop, and the answer to each frame."""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Mapping
from typing import Any

from .._live import POLL, EegSource, carries_samples, describe_stream, load_pylsl, visible_streams
from .._simulation import Instruction
from .desk import Actions, live_view, records_view
from .screens import STALLED, Screens
from .station import Station
from .web import Screen

_FAREWELL = 0.5  # seconds for the pages to learn that the day has ended


class Log:
    """The last messages, for the page. Any thread may add one."""

    def __init__(self, echo: Callable[[str], None]) -> None:
        self.lines: deque[str] = deque(maxlen=50)
        self._echo = echo

    def __call__(self, message: str) -> None:
        self.lines.append(f"{time.strftime('%H:%M:%S')}  {message}")
        self._echo(message)


class StationHost:
    """``tick``, ``act``, ``stage`` and ``user_view`` run under the lock, and may be extended."""

    def __init__(self, station: Station, screens: Screens, log: Log, stop: threading.Event) -> None:
        self.station, self.screens, self.log, self.stop = station, screens, log, stop
        self._actions, self.clock = Actions(station), load_pylsl().local_clock
        self.lock = threading.Lock()
        self._streams: list[dict[str, str]] = []
        self._records: tuple[int, dict[str, Any]] = -1, {}
        self._finished_runs, self._ended = 0, False

    def work(self) -> None:
        """The live loop. It ends the run and saves the day however it is left."""
        threading.Thread(target=self._list_streams, daemon=True).start()
        station = self.station
        source: EegSource | None = None
        try:
            while not self.stop.is_set():
                if source is not station.source:
                    if source is not None:
                        source.close()
                    source = station.source
                if source is None:
                    self.stop.wait(POLL)
                chunks = source.pull() if source else []
                with self.lock:
                    for chunk in chunks if source is station.source else ():
                        station.add(chunk)
                    station.go_on()
                    self.tick()
        finally:
            with self.lock:
                station.close()
                station.busy = "Closed"
            if source is not None:
                source.close()
        self._ended = True
        time.sleep(_FAREWELL if self.screens else 0)

    def instruction(self) -> Instruction:
        with self.lock:
            run = self.station.run
            return run.activity.instruction() if run and not run.held else Instruction()

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]:
        arrived = self.clock()
        with self.lock:
            self.tick()  # before the frame counts, so that a stall is not overlooked
            self.screens.note_frame(screen, arrived)
            self._note_cue(screen, message)
            view = self.act(screen, message.get("action"), message.get("value"))
            view |= self.user_view(screen)
            if screen.role == "experimenter":
                view |= self._experimenter_view(screen)
        if screen.role == "experimenter" and (quality := self.station.quality):
            view |= self.screens.news(screen, signal=quality.view())
        return view | {"clock": (arrived + self.clock()) / 2}

    def leave(self, screen: Screen) -> None:
        with self.lock:
            self.screens.leave(screen, expected=self.stop.is_set())
            self.tick()

    def tick(self) -> None:
        station, run = self.station, self.station.run
        if run is None or station.source is None:
            return
        if self.screens.watching("user"):  # from here on, the experimenter's preview will not do
            run.role = "user"
        if station.source.trouble:
            run.tick("Waiting for the amplifier")
        elif run.activity.needs_screen and not self.screens.watching(run.role):
            run.tick(f"Waiting for the {run.role}'s screen")
        else:
            run.tick("")
        if run.activity.done:
            station.finish()
            self._finished_runs += 1

    def _note_cue(self, screen: Screen, message: Mapping[str, Any]) -> None:
        run, cue, stamp = self.station.run, message.get("cue"), message.get("drawn")
        if run and screen.role == run.role and isinstance(cue, int) and isinstance(stamp, float):
            if abs(self.clock() - stamp) < STALLED:
                run.drawn(cue, stamp)
            else:  # the page has stalled, or has lost track of our clock
                run.tick("Waiting for the screen")

    def act(self, screen: Screen, action: object, value: object) -> dict[str, Any]:
        """The user's screen can only pause, resume and end a call: the keyboard may be on it."""
        if action == "end_call":
            self.station.notebook.end_call()
        elif action in ("pause", "resume") and (run := self.station.run):
            run.paused = action == "pause"
            self.tick()
        elif screen.role != "experimenter" or self.stop.is_set():
            pass
        elif action == "end":
            self.stop.set()
        elif isinstance(action, str):
            try:
                self._actions.take(action, value)
            except (ValueError, OSError) as error:
                self.log(f"FAILED: {error}")
                return {"refused": str(error)}
        return {}

    def stage(self) -> dict[str, Any]:
        station, run = self.station, self.station.run
        if self._ended:
            return saying("thanks")
        if run is None:
            return station.last_stage or saying("break" if self._finished_runs else "welcome")
        return saying("pause") if run.held else run.activity.stage()

    def user_view(self, screen: Screen) -> dict[str, Any]:
        station, run = self.station, self.station.run
        return station.setup.look.view(screen, self.stage()) | {
            "paused": run and run.paused,
            "audible": screen.role == "user" or not self.screens.watching("user"),
            "finishedRuns": self._finished_runs,
            "calling": station.notebook.calling,
        }

    def _experimenter_view(self, screen: Screen) -> dict[str, Any]:
        station = self.station
        if self._records[0] != (revision := station.revision):
            self._records = revision, records_view(station)
        return (
            live_view(station, self.screens.alarms(station.run is not None))
            | self.screens.news(screen, records=self._records[1])
            | {"streams": self._streams, "log": list(self.log.lines.copy())}
        )

    def _list_streams(self) -> None:
        while not self.stop.is_set():
            if self.station.run is None:
                streams = list(filter(carries_samples, visible_streams()))
                names = Counter(info.name() for info in streams)
                self._streams = [
                    {
                        "key": info.name() if names[info.name()] == 1 else info.source_id(),
                        "text": describe_stream(info),
                    }
                    for info in streams
                ]
            self.stop.wait(1.0)


def saying(key: str) -> dict[str, Any]:
    return {"show": "text", "say": key}
