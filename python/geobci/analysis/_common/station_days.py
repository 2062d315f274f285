"""What the folders of ``geobci train`` say about each day."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._training import DayFolder


@dataclass(frozen=True)
class LoggedRun:
    """What day.json says of a recording. After a crash, that may be little."""

    file: Path
    tasks: list[str]
    complete: bool = False
    discarded: bool = False
    accuracy: float | None = None  # as the user had it
    trials: int = 0
    model: Path | None = None
    state: Path | None = None  # the decoder as the run began
    note: str = ""


@dataclass(frozen=True)
class LoggedRace:
    """One that was finished."""

    seconds: float
    track: list[str]  # empty if it is unknown
    run: LoggedRun | None = None


@dataclass
class DaySummary:
    """What the analyses need of one day's folder."""

    folder: Path
    tasks: list[str]
    runs: dict[str, LoggedRun]  # by file name, in the order in which they were recorded
    races: list[LoggedRace]
    simulated: bool
    note: str

    @property
    def kept(self) -> list[LoggedRun]:
        return [run for run in self.runs.values() if not run.discarded]

    @property
    def race_seconds(self) -> list[float]:
        return [race.seconds for race in self.races]

    @property
    def completed(self) -> list[str]:
        return [run.file.name for run in self.kept if run.complete]

    @property
    def accuracies(self) -> dict[str, float]:
        return {run.file.name: run.accuracy for run in self.kept if run.accuracy is not None}

    def without_discarded(self, files: list[Path]) -> list[Path]:
        return [f for f in files if f.name not in self.runs or not self.runs[f.name].discarded]


def days_in(folder: Path) -> list[DaySummary]:
    """Oldest first. The folder may be one day's itself."""
    if (folder / "day.json").is_file():
        return [_read_day(folder.resolve())]
    dated = folder.glob("[0-9]" * 4 + "-[0-9][0-9]" * 2)
    return [_read_day(path) for path in sorted(dated) if path.is_dir()]


def _read_day(folder: Path) -> DaySummary:
    log = DayFolder(folder).log
    try:
        runs = {entry["file"]: _read_run(folder, entry, log["tasks"]) for entry in log["runs"]}
        races = [
            LoggedRace(
                _number(entry["seconds"]),
                [str(kind) for kind in entry.get("track") or ()],
                runs.get(entry.get("file")),
            )
            for entry in log["races"]
            if entry.get("seconds") is not None
        ]
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(
            f"{folder / 'day.json'} is damaged ({error}). Restore it from a copy, or move it away "
            "to do without that day's race times."
        ) from None
    races = [race for race in races if not (race.run and race.run.discarded)]
    note = str(log.get("note") or "")
    return DaySummary(folder, log["tasks"], runs, races, bool(log["simulated"]), note)


def _read_run(folder: Path, entry: Mapping[str, Any], tasks: list[str]) -> LoggedRun:
    def beside(key: str) -> Path | None:
        """No name in a log leads out of its folder."""
        file = folder / Path(entry.get(key) or "").name
        return file if file.is_file() else None

    return LoggedRun(
        folder / Path(entry["file"]).name,
        [str(task) for task in entry.get("tasks") or tasks],
        bool(entry.get("complete")),
        bool(entry.get("discarded")),
        None if entry.get("accuracy") is None else _number(entry["accuracy"]),
        int(entry.get("trials") or 0),
        beside("model"),
        beside("state"),
        str(entry.get("note") or ""),
    )


def _number(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{value} is not a number")
    return number
