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
    def __init__(self, station: Station, screens: Screens, log: Log, stop: threading.Event) -> None:
        self._station, self._screens, self._log, self._stop = station, screens, log, stop
        self._actions, self._clock = Actions(station), load_pylsl().local_clock
        self._lock = threading.Lock()
        self._streams: list[dict[str, str]] = []
        self._records: tuple[int, dict[str, Any]] = -1, {}
        self._finished_runs, self._ended = 0, False

    def work(self) -> None:
        """The live loop. It ends the run and saves the day however it is left."""
        threading.Thread(target=self._list_streams, daemon=True).start()
        station = self._station
        source: EegSource | None = None
        try:
            while not self._stop.is_set():
                if source is not station.source:
                    if source is not None:
                        source.close()
                    source = station.source
                if source is None:
                    self._stop.wait(POLL)
                chunks = source.pull() if source else []
                with self._lock:
                    for chunk in chunks if source is station.source else ():
                        station.add(chunk)
                    station.go_on()
                    self._tick()
        finally:
            with self._lock:
                station.close()
                station.busy = "Closed"
            if source is not None:
                source.close()
        self._ended = True
        time.sleep(_FAREWELL if self._screens else 0)

    def instruction(self) -> Instruction:
        with self._lock:
            run = self._station.run
            return run.activity.instruction() if run and not run.held else Instruction()

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]:
        arrived = self._clock()
        with self._lock:
            self._tick()  # before the frame counts, so that a stall is not overlooked
            self._screens.note_frame(screen, arrived)
            self._note_cue(screen, message)
            view = self._act(screen, message.get("action"), message.get("value"))
            view |= self._user_view(screen)
            if screen.role == "experimenter":
                view |= self._experimenter_view(screen)
        if screen.role == "experimenter" and (quality := self._station.quality):
            view |= self._screens.news(screen, signal=quality.view())
        return view | {"clock": (arrived + self._clock()) / 2}

    def leave(self, screen: Screen) -> None:
        with self._lock:
            self._screens.leave(screen, expected=self._stop.is_set())
            self._tick()

    def _tick(self) -> None:
        station, run = self._station, self._station.run
        if run is None or station.source is None:
            return
        if self._screens.watching("user"):  # from here on, the experimenter's preview will not do
            run.role = "user"
        if station.source.trouble:
            run.tick("Waiting for the amplifier")
        elif run.activity.needs_screen and not self._screens.watching(run.role):
            run.tick(f"Waiting for the {run.role}'s screen")
        else:
            run.tick("")
        if run.activity.done:
            station.finish()
            self._finished_runs += 1

    def _note_cue(self, screen: Screen, message: Mapping[str, Any]) -> None:
        run, cue, stamp = self._station.run, message.get("cue"), message.get("drawn")
        if run and screen.role == run.role and isinstance(cue, int) and isinstance(stamp, float):
            if abs(self._clock() - stamp) < STALLED:
                run.drawn(cue, stamp)
            else:  # the page has stalled, or has lost track of our clock
                run.tick("Waiting for the screen")

    def _act(self, screen: Screen, action: object, value: object) -> dict[str, Any]:
        """The user's screen can only pause, resume and end a call: the keyboard may be on it."""
        if action == "end_call":
            self._station.notebook.end_call()
        elif action in ("pause", "resume") and (run := self._station.run):
            run.paused = action == "pause"
            self._tick()
        elif screen.role != "experimenter" or self._stop.is_set():
            pass
        elif action == "end":
            self._stop.set()
        elif isinstance(action, str):
            try:
                self._actions.take(action, value)
            except (ValueError, OSError) as error:
                self._log(f"FAILED: {error}")
                return {"refused": str(error)}
        return {}

    def _stage(self) -> dict[str, Any]:
        station, run = self._station, self._station.run
        if self._ended:
            return saying("thanks")
        if run is None:
            return station.last_stage or saying("break" if self._finished_runs else "welcome")
        return saying("pause") if run.held else run.activity.stage()

    def _user_view(self, screen: Screen) -> dict[str, Any]:
        station, run = self._station, self._station.run
        return station.setup.look.view(screen, self._stage()) | {
            "paused": run and run.paused,
            "audible": screen.role == "user" or not self._screens.watching("user"),
            "finishedRuns": self._finished_runs,
            "calling": station.notebook.calling,
        }

    def _experimenter_view(self, screen: Screen) -> dict[str, Any]:
        station = self._station
        if self._records[0] != (revision := station.revision):
            self._records = revision, records_view(station)
        return (
            live_view(station)
            | self._screens.news(screen, records=self._records[1])
            | {"streams": self._streams, "log": list(self._log.lines.copy())}
        )

    def _list_streams(self) -> None:
        while not self._stop.is_set():
            if self._station.run is None:
                streams = list(filter(carries_samples, visible_streams()))
                names = Counter(info.name() for info in streams)
                self._streams = [
                    {
                        "key": info.name() if names[info.name()] == 1 else info.source_id(),
                        "text": describe_stream(info),
                    }
                    for info in streams
                ]
            self._stop.wait(1.0)


def saying(key: str) -> dict[str, Any]:
    return {"show": "text", "say": key}
