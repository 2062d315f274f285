"""A user's folder, with one folder for each day. No name that a user gives is part of a path."""

import datetime
import json
import re
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

from ..._support import lock_file, replacing, require_version

CUED = ("calibration", "feedback", "screening")
HOME = "home"
DECODED = ("feedback", "race", "free", "board", HOME)
KINDS = ("baseline-open", "baseline-closed", *CUED, "race", "free", "board")
MODEL = "model", ".geobci"
_FORMAT, _VERSION = "geobci-day", 2
_SHORTEST_BASELINE = 20.0  # seconds, of one that was stopped early
_saving = threading.Lock()
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


class FolderInUse(OSError):
    pass


class DayFolder:
    """``log`` is the content of day.json. Files are found by their names, never through it."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.name
        self.state = path / "state.geobci-state"
        self.log: dict[str, Any] = {"tasks": [], "simulated": False}
        self.log |= {"runs": [], "races": [], "models": []}
        if (path / "day.json").exists():
            self.log |= _read_log(path / "day.json")

    def files(self, kind: str, suffix: str = ".xdf") -> list[Path]:
        """Oldest first."""
        return [path for _, path in self._numbered(kind, suffix)]

    def new_file(self, kind: str, suffix: str = ".xdf") -> Path:
        self.path.mkdir(exist_ok=True)
        last = max((number for number, _ in self._numbered(kind, suffix)), default=0)
        return self.path / f"{kind}-{last + 1}{suffix}"

    def as_recorded(self, files: Iterable[Path]) -> list[Path]:
        """In the order of the log. Those that it lacks, as after a crash, come last."""
        places = {run["file"]: place for place, run in enumerate(self.log["runs"])}
        return sorted(files, key=lambda file: places.get(file.name, len(places)))

    def run_of(self, file: Path) -> dict[str, Any]:
        """What the log says of a recording. It may say nothing after a crash."""
        return next((run for run in self.log["runs"][::-1] if run["file"] == file.name), {})

    def model_of(self, file: Path) -> dict[str, Any]:
        """What the log says of a model. Version 1 says nothing."""
        return next((each for each in self.log["models"][::-1] if each["file"] == file.name), {})

    def tasks_of(self, entry: dict[str, Any]) -> list[str]:
        """Those of a run or a model."""
        return list(entry.get("tasks", self.log["tasks"]))

    def kept(self, *kinds: str) -> list[Path]:
        """The recordings that are not discarded, as they were recorded."""
        files = self.as_recorded(file for kind in kinds for file in self.files(kind))
        return [file for file in files if not self.run_of(file).get("discarded")]

    def baseline(self) -> Path | None:
        """The last usable one with open eyes."""
        for file in self.kept("baseline-open")[::-1]:
            run = self.run_of(file)
            if run.get("intact") and (run["complete"] or run["duration"] >= _SHORTEST_BASELINE):
                return file
        return None

    def set_tasks(self, tasks: list[str]) -> None:
        """What was made with the former tasks keeps them."""
        if former := self.log["tasks"]:
            unknown = [file for file in self.files(*MODEL) if not self.model_of(file)]
            self.log["models"] += [{"file": file.name} for file in unknown]
            for entry in (*self.log["runs"], *self.log["models"]):
                entry.setdefault("tasks", former)
        self.log["tasks"] = tasks

    def save(self) -> None:
        self.path.mkdir(exist_ok=True)
        with _saving, replacing(self.path / "day.json") as file:
            # Copied in one step first, since a job's thread may be adding to it.
            content = {"format": _FORMAT, "version": _VERSION} | json.loads(json.dumps(self.log))
            file.write(json.dumps(content, indent=1, allow_nan=False).encode())

    def _numbered(self, kind: str, suffix: str) -> list[tuple[int, Path]]:
        numbers = {p: p.stem.removeprefix(f"{kind}-") for p in self.path.glob(f"{kind}-*{suffix}")}
        return sorted((int(number), p) for p, number in numbers.items() if number.isdecimal())


class UserFolder:
    """Held by one station at a time. Today's folder appears with its first file."""

    def __init__(self, path: Path, date: str | None) -> None:
        today = _checked_date(date)
        if path.exists() and not path.is_dir():
            raise NotADirectoryError(f"{path} is a file. Give a folder for the user's days.")
        path.mkdir(parents=True, exist_ok=True)
        self.path, self.user = path, path.resolve().name
        self._lock = _lock(path)
        try:
            days = sorted(p for p in path.iterdir() if p.is_dir() and _DATE.fullmatch(p.name))
            self.earlier = [DayFolder(day) for day in days if day.name < today]
            self.today = DayFolder(path / today)
        except (ValueError, OSError):
            self.close()
            raise

    @property
    def days(self) -> list[DayFolder]:
        """Today first."""
        return [self.today, *self.earlier[::-1]]

    def last_tasks(self) -> list[str]:
        return next((day.log["tasks"] for day in self.days if day.log["tasks"]), [])

    def begin(self, simulated: bool) -> None:
        for day in self.days:
            if day.log["runs"] and day.log["simulated"] != simulated:
                raise ValueError(
                    f"{day.path} holds {'real' if simulated else 'simulated'} EEG. Keep simulated "
                    "users in folders of their own."
                )
        self.today.log["simulated"] = simulated

    def close(self) -> None:
        self._lock.close()


def _checked_date(date: str | None) -> str:
    try:
        return (datetime.date.fromisoformat(date) if date else datetime.date.today()).isoformat()
    except ValueError:
        raise ValueError(f"The day must be a date such as 2025-03-31, not {date!r}.") from None


def _read_log(path: Path) -> dict[str, Any]:
    try:
        log = dict(json.loads(path.read_bytes()))
        version = int(log["version"])
        if version <= _VERSION and not _is_a_log(log):
            raise ValueError("it is not a day's log")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(
            f"{path} is damaged ({error}). Restore it from a copy, or move that day's folder away."
        ) from None
    require_version(path, version, _VERSION)
    return {key: log[key] for key in log if key not in ("format", "version")}


def _is_a_log(log: dict[str, Any]) -> bool:
    entries = [*log.get("runs", []), *log.get("models", [])]
    return (
        log["format"] == _FORMAT
        and all(isinstance(log.get(key, []), list) for key in ("runs", "races", "models"))
        and all(isinstance(entry["file"], str) for entry in entries)
        and all(isinstance(each.get("note", ""), str) for each in (log, *entries))
        and all(
            isinstance(name, str)
            for each in (log, *entries)
            for name in (*each.get("tasks", []), *each.get("excluded", []))
        )
        and all({"value", "file"} <= change.keys() for change in log.get("changes", {}).values())
    )


def _lock(folder: Path) -> BinaryIO:
    if (file := lock_file(folder / ".lock")) is None:
        raise FolderInUse(f"Another geobci train or home is using {folder}. Stop that one first.")
    return file
