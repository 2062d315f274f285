"""Between the station and its pages: what each is shown, and what each may do."""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Mapping
from typing import Any

from .._live import POLL, EegSource, carries_samples, describe_stream, load_pylsl, visible_streams
from .._simulation import Instruction
from .station import POOLED, RUNS, Station
from .web import Screen

_STEPS = (*RUNS, "connect", "calibrate", POOLED)
_STALLED = 1.0  # seconds without a frame


class Log:
    """The last messages, for the page. Any thread may add one."""

    def __init__(self, echo: Callable[[str], None]) -> None:
        self.lines: deque[str] = deque(maxlen=50)
        self._echo = echo

    def __call__(self, message: str) -> None:
        self.lines.append(f"{time.strftime('%H:%M:%S')}  {message}")
        self._echo(message)


class StationHost:
    def __init__(self, station: Station, log: Log) -> None:
        self._station, self._log, self._clock = station, log, load_pylsl().local_clock
        self._lock = threading.Lock()
        self._frames: dict[Screen, float] = {}  # when each page last drew
        self._signals_sent: dict[Screen, Any] = {}
        self._streams: list[dict[str, str]] = []
        self._finished_runs = 0

    def work(self, stop: threading.Event) -> None:
        """The live loop. It ends the run and saves the day however it is left."""
        threading.Thread(target=self._list_streams, args=[stop], daemon=True).start()
        station = self._station
        source: EegSource | None = None
        try:
            while not stop.is_set():
                if source is not station.source:
                    if source is not None:
                        source.close()
                    source = station.source
                if source is None:
                    stop.wait(POLL)
                    continue
                chunks = source.pull()
                with self._lock:
                    for chunk in chunks if source is station.source else ():
                        station.add(chunk)
                    station.go_on()
                    self._tick()
        finally:
            with self._lock:
                station.busy = "Closing"
                station.close()
            if source is not None:
                source.close()

    def instruction(self) -> Instruction:
        with self._lock:
            run = self._station.run
            return run.activity.instruction() if run and not run.held else Instruction()

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]:
        arrived = self._clock()
        with self._lock:
            self._tick()  # before the frame counts, so that a stall is not overlooked
            self._frames[screen] = arrived
            self._note_cue(screen, message)
            if screen.role == "experimenter" and isinstance(message.get("action"), str):
                try:
                    self._act(message["action"], message.get("value"))
                except (ValueError, OSError) as error:
                    self._log(f"FAILED: {error}")
            view = self._user_view(screen)
            if screen.role == "experimenter":
                view |= self._experimenter_view()
        quality = self._station.quality
        if screen.role == "experimenter" and quality:
            signal = quality.view()
            if signal is not self._signals_sent.get(screen):  # it is large, and changes slowly
                view["signal"] = self._signals_sent[screen] = signal
        return view | {"clock": (arrived + self._clock()) / 2}

    def leave(self, screen: Screen) -> None:
        with self._lock:
            self._frames.pop(screen, None)
            self._signals_sent.pop(screen, None)
            self._tick()

    def _tick(self) -> None:
        station, run = self._station, self._station.run
        if run is None or station.source is None:
            return
        if self._watching("user"):  # from here on, the experimenter's preview will not do
            run.role = "user"
        if station.source.trouble:
            run.tick("Waiting for the amplifier")
        elif run.activity.needs_screen and not self._watching(run.role):
            run.tick(f"Waiting for the {run.role}'s screen")
        else:
            run.tick("")
        if run.activity.done:
            station.finish()
            self._finished_runs += 1

    def _watching(self, role: str) -> bool:
        since = self._clock() - _STALLED
        return any(screen.role == role and at > since for screen, at in self._frames.items())

    def _note_cue(self, screen: Screen, message: Mapping[str, Any]) -> None:
        run, cue, stamp = self._station.run, message.get("cue"), message.get("drawn")
        if run and screen.role == run.role and isinstance(cue, int) and isinstance(stamp, float):
            if abs(self._clock() - stamp) < _STALLED:
                run.drawn(cue, stamp)
            else:  # the page has stalled, or has lost track of our clock
                run.tick("Waiting for the screen")

    def _act(self, action: str, value: object) -> None:
        station = self._station
        if action in ("pause", "resume") and station.run:
            station.run.paused = action == "pause"
            self._tick()
        elif action == "stop":
            station.finish()
        elif action in _STEPS:
            if obstacle := station.obstacle(action):
                raise ValueError(obstacle)
            if action == "connect":
                station.connect(str(value))
            elif action == "calibrate":
                station.calibrate(with_earlier_days=bool(value))
            elif action == POOLED:
                station.start_with_feedback()
            else:
                station.start(action)

    def _user_view(self, screen: Screen) -> dict[str, Any]:
        run = self._station.run
        if run is None:
            stage = self._station.last_stage or {
                "show": "text",
                "text": "Take a break" if self._finished_runs else "Welcome",
            }
        else:
            stage = {"show": "text", "text": "Pause"} if run.held else run.activity.stage()
        audible = screen.role == "user" or not self._watching("user")
        return {"stage": stage, "audible": audible, "finishedRuns": self._finished_runs}

    def _experimenter_view(self) -> dict[str, Any]:
        station, run, source = self._station, self._station.run, self._station.source
        day_decoder, folder = station.day_decoder, station.folder
        alarms = [source.trouble if source else "", *(run.alarms() if run else [])]
        return {
            "day": {
                "user": folder.user,
                "date": folder.today.name,
                "tasks": station.tasks,
                "simulated": folder.today.log["simulated"],
                "earlierDays": min(len(folder.earlier), station.settings.protocol.earlier_days),
                "runs": [dict(entry) for entry in folder.today.log["runs"]],
                "model": day_decoder.origin,
                "offersPool": station.offers_pool,
            },
            "streams": self._streams,
            "stream": source and f"{source.description.name}, {source.description.sfreq:g} Hz",
            "obstacles": {s: station.obstacle(s) for s in _STEPS},
            "busy": station.busy,
            "run": run
            and {"file": run.file.name, "paused": run.paused, "held": run.held}
            | run.activity.progress(),
            "decoding": run and run.decoding(),
            "alarms": list(filter(None, alarms)),
            "log": list(self._log.lines.copy()),
        }

    def _list_streams(self, stop: threading.Event) -> None:
        while not stop.is_set():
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
            stop.wait(1.0)
