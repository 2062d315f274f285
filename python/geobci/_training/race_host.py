"""The race on its own, steered over UDP, from the keyboard or by the simulated user."""

import contextlib
import datetime
import json
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from .._live import run_live
from .._race import ANSWERS, BRAINDRIVER_CODES, GamePort, Race, lay_track
from .._simulation import CODES, Instruction, SimulatedAmplifier, SimulatedRacer, intended_task
from .screen import Look, ScreenSettings
from .web import Screen

_TICK = 0.01  # seconds
_FORMAT = {"format": "geobci-race", "version": 1}


class RaceHost:
    """The clock runs whatever the page does, as the real game's would."""

    def __init__(
        self,
        game: GamePort,
        sections: int,
        times: Path,
        speed: float,
        report: Callable[[str], None],
    ) -> None:
        self._game, self._sections, self._times = game, sections, times
        self._speed, self._report = speed, report
        self._lock, self._rng = threading.Lock(), np.random.default_rng()
        self._race: Race | None = None
        self._look = Look(ScreenSettings())
        self._simulated = self._keyboard = False

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]:
        action = message.get("action")
        with self._lock:
            if action == "start":
                self._race = Race(lay_track(list(ANSWERS), self._sections, self._rng))
                self._keyboard = False
            elif self._race and isinstance(action, str) and action in BRAINDRIVER_CODES:
                self._race.command(action)
                self._keyboard = True
            waiting = {"show": "text", "say": "start_race"}
            stage = self._race.view() if self._race else waiting
            return self._look.view(screen, stage) | {"keyboard": True}

    def leave(self, screen: Screen) -> None:
        pass

    def work(self, stop: threading.Event) -> None:
        ticked = time.monotonic()
        while not stop.wait(_TICK):
            with self._lock:
                now, race, commands = time.monotonic(), self._race, list(self._game.commands())
                if race and not race.finished:
                    race.advance((now - ticked) * self._speed)
                    for command in commands:
                        race.command(command)
                    if race.finished:
                        self._record(race)
                ticked = now

    def work_with(self, racer: SimulatedRacer, player: int, stop: threading.Event) -> None:
        """The whole loop: from the track to EEG, over LSL to the decoder, and over UDP back."""
        self._simulated = True
        amplifier = SimulatedAmplifier(racer.next_day(), self._instruction, self._speed)
        udp = {"port": self._game.port, "player": player, "codes": CODES}
        with contextlib.closing(amplifier), ThreadPoolExecutor(1) as pool:
            decoding = pool.submit(
                run_live, racer.model, amplifier.name, udp=udp, on_status=self._report, stop=stop
            )
            decoding.add_done_callback(lambda _: stop.set())
            try:
                self.work(stop)
            finally:
                stop.set()
            decoding.result()

    def _instruction(self) -> Instruction:
        with self._lock:
            return Instruction(intended_task(self._race, CODES) if self._race else None)

    def _record(self, race: Race) -> None:
        entry = _FORMAT | {
            "ended": datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
            "simulated": self._simulated,
            "keyboard": self._keyboard,
        }
        try:
            with self._times.open("a", encoding="utf-8") as file:
                file.write(json.dumps(entry | race.result()) + "\n")
        except OSError as error:
            self._report(f"NOT SAVED: the time, to {self._times} ({error.strerror}).")
        self._report(
            f"Finished in {race.seconds:.1f} s, with {race.right} right and {race.wrong} wrong "
            "commands."
        )
