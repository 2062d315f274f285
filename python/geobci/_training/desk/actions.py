"""What the experimenter can do. Each value comes from the page, and is checked here."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..._live import Outputs
from ..._support import require_known
from ..day import CUED, KINDS, MOST_CANDIDATES, DayDecoder, DayFolder, check_tasks
from ..station import POOLED, Station

STEPS = (*KINDS, "connect", "calibrate", POOLED, "change")
_LONGEST_NOTE = 2000
_T = TypeVar("_T")


class Actions:
    def __init__(self, station: Station) -> None:
        self._station, self._setup, self._decoder = station, station.setup, station.day_decoder
        self._at_any_time: dict[str, Callable[[Any], None]] = {
            "stop": lambda _: station.finish(),
            "note": self._note,
            "budget": self._set_budget,
            "channel": self._tick_channel,
        }
        self._between_runs: dict[str, Callable[[Any], object]] = {
            "connect": lambda stream: station.connect(str(stream)),
            "calibrate": lambda earlier: station.calibrate(bool(earlier)),
            POOLED: lambda _: station.start_with_feedback(),
            "screening": self._screen,
            "free": lambda _: self._with_outputs(lambda _: None, then="free"),
            "board": self._open_board,
            "change": self._change,
            "keep": self._keep,
            "model": self._go_back,
            "rank": lambda _: station.rank(),
            "keys": self._allow_keys,
            "test": self._test,
        }

    def take(self, action: str, value: object) -> None:
        """Raises ``ValueError`` or ``OSError`` if it cannot be done."""
        if action in self._at_any_time:
            self._at_any_time[action](value)
        elif action in self._between_runs or action in KINDS:
            if obstacle := self._station.obstacle(action if action in STEPS else "change"):
                raise ValueError(obstacle)
            self._between_runs.get(action, lambda _: self._station.start(action))(value)

    def _screen(self, candidates: object) -> None:
        tasks = [_as(str, task) for task in _as(list, candidates)]
        self._station.start("screening", check_tasks(tasks, MOST_CANDIDATES))

    def _open_board(self, _: object) -> None:
        self._station.start("board")
        if self._setup.settings.outputs.table():
            self._with_outputs(lambda _: None)  # for the call

    def _change(self, changes: object) -> None:
        station, before = self._station, set(self._setup.tasks)
        self._setup.change(_as(dict, changes))
        station.save_log()
        if set(self._setup.tasks) != before:
            station.report(f"The tasks are now {', '.join(self._setup.tasks)}.")
            station.start_job("Looking for their model", self._decoder.take_latest)
        else:
            self._decoder.follow_setup()

    def _set_budget(self, budget: object) -> None:
        station, decoder = self._station, self._free_decoder().decoder
        if decoder is None or not decoder.false_commands:
            raise ValueError("Only a model that has learned idling keeps to a budget.")
        if not isinstance(budget, int | float):
            raise ValueError("The budget is a number of false commands a minute.")
        self._setup.change({"decoder.false_commands": budget})
        self._decoder.follow_setup()
        if station.run:
            station.run.note_budget(budget)
        station.save_log()

    def _tick_channel(self, value: object) -> None:
        station, day_decoder = self._station, self._free_decoder()
        name, used = _field(value, "name", str), _field(value, "used", bool)
        names = station.source.description.montage.names if station.source else []
        require_known("channel", name, names)
        excluded = [c for c in self._setup.excluded if c != name] + ([] if used else [name])
        if set(names) <= set(excluded):
            raise ValueError("Leave at least one channel ticked.")
        station.folder.today.log["excluded"] = excluded
        day_decoder.follow_setup()
        station.save_log()
        unknown = day_decoder.model is not None and name not in day_decoder.model.channels
        later = " Calibrate to use it." if unknown else ""
        station.report(f"{name} is ticked again.{later}" if used else f"{name} is left out.")

    def _note(self, value: object) -> None:
        day, text = self._day(value), _field(value, "text", str)
        if len(text) > _LONGEST_NOTE:
            raise ValueError(f"A note has at most {_LONGEST_NOTE} characters. Shorten it.")
        about = self._run(day, value) if _as(dict, value).get("file") else day.log
        about["note"] = text.encode(errors="replace").decode()  # half an emoji cannot be written
        self._station.save_log(day)

    def _keep(self, value: object) -> None:
        station, day, kept = self._station, self._day(value), _field(value, "kept", bool)
        run, today = self._run(day, value), station.folder.today
        centred_on = today.baseline()
        run["discarded"] = not kept
        station.save_log(day)
        fate = "is kept" if kept else "is discarded, and stays on disk"
        station.report(f"{day.name}/{run['file']} {fate}.")
        if not kept and day is today:
            if run.get("kind") in CUED:
                station.maker.forget_trials()
            if run is day.log["runs"][-1]:
                self._decoder.undo(run)
        if (rest := today.baseline()) and rest != centred_on:
            station.centre(rest)
        elif centred_on and not rest:
            station.report("Record the eyes-open baseline again, to centre the decoder anew.")

    def _go_back(self, name: object) -> None:
        choices = {f"{day.name}/{file.name}": (day, file) for day, file in self._decoder.choices()}
        require_known("model", name, choices)

        def job() -> None:
            self._decoder.resume(*choices[str(name)])
            self._station.report(f"Back to {name}.")

        self._station.start_job("Going back", job)

    def _allow_keys(self, allowed: object) -> None:
        if allowed is True:
            self._with_outputs(lambda _: None, keys=True)
        else:
            self._station.start_job("Closing the outputs", self._station.programs.close)

    def _test(self, value: object) -> None:
        output, command = _field(value, "output", str), _field(value, "command", str)
        self._with_outputs(lambda outputs: outputs.test(output, command))

    def _with_outputs(
        self, use: Callable[[Outputs], object], keys: bool = False, then: str = ""
    ) -> None:
        station, settings = self._station, self._setup.settings.outputs
        if (model := self._decoder.model) is None:
            raise ValueError("Calibrate first: the outputs send a model's commands.")
        station.start_job(
            "Opening the outputs", lambda: use(station.programs.open(settings, model, keys)), then
        )

    def _free_decoder(self) -> DayDecoder:
        if self._station.busy:
            raise ValueError(f"{self._station.busy}. Try again when that is done.")
        return self._decoder

    def _day(self, value: object) -> DayFolder:
        days = {day.name: day for day in self._station.folder.days}
        require_known("day", name := _field(value, "day", str), days)
        return days[name]

    def _run(self, day: DayFolder, value: object) -> dict[str, Any]:
        runs: dict[str, dict[str, Any]] = {run["file"]: run for run in day.log["runs"]}
        require_known("run", name := _field(value, "file", str), runs)
        return runs[name]


def _field(value: object, name: str, kind: type[_T]) -> _T:
    return _as(kind, _as(dict, value).get(name))


def _as(kind: type[_T], value: object) -> _T:
    if not isinstance(value, kind):
        raise ValueError("The page sent something that geobci cannot read. Reload it.")
    return value
