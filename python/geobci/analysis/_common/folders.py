"""Finding recordings in a user's folder of days, or in a plain folder."""

import datetime
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..._data import Recording, as_recordings, choose, with_days
from ..._readers import (
    RECORDING_SUFFIXES,
    bids_subjects,
    natural_order,
    read_recording,
    read_recordings,
)
from ..._support import PathLike, notice
from .station_days import DaySummary, LoggedRun, days_in

Sources = PathLike | Recording | Iterable[PathLike] | Iterable[Recording]

#: The station's runs that hold no cues, or other tasks than the user's.
_NOT_CUED = ("baseline-", "race-", "free-", "board-", "home-", "screening-")
_XDF_HEADER_BYTES = 1024


@dataclass
class History:
    """A user's cued runs, and what their folder says about them."""

    recordings: Sequence[Recording]
    files: list[Path] = field(default_factory=list)  # of the recordings, if they came from any
    days: list[DaySummary] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)  # the names that stand for the user
    bids_runs: list[Path] = field(default_factory=list)

    @property
    def tasks(self) -> list[str]:
        """Those of the latest cued run, which a day's last tasks need not be."""
        runs = filter(None, map(self.logged, reversed(range(len(self.files)))))
        latest = [*(run.tasks for run in runs), *(day.tasks for day in self.days[::-1])]
        return next(filter(None, latest), [])

    @property
    def simulated(self) -> bool:
        return any(day.simulated for day in self.days)

    @property
    def models(self) -> list[Path]:
        """Oldest first."""
        each = (sorted(day.folder.glob("model-*.geobci"), key=natural_order) for day in self.days)
        return [file for files in each for file in files]

    def logged(self, index: int) -> LoggedRun | None:
        """What the station noted of that recording."""
        days = (day for day in self.days if day.folder == self.files[index].parent)
        return next((day.runs.get(self.files[index].name) for day in days), None)


def recordings_in(folder: Path, pattern: str = "*") -> list[Path]:
    """By name, with run 10 after run 9. Text beside other recordings is taken to be notes."""
    files = sorted((p for p in folder.glob(pattern) if p.name[0] != "."), key=natural_order)
    files = [p for p in files if not (p.suffix == ".gz" and p.with_suffix("") in files)]
    kinds = ([p for p in files if p.name.lower().endswith(ends)] for ends in RECORDING_SUFFIXES)
    return next(filter(None, kinds), [])


def open_history(sources: Sources, days: Sequence[str] | None, **reading: Any) -> History:
    items: Any = [sources] if isinstance(sources, str | os.PathLike | Recording) else sources
    items = items if isinstance(items, Sequence) else list(items)
    history = History([])
    if items and isinstance(items[0], str | os.PathLike):
        runs: list[tuple[Path, str | None]] = []
        order: list[int] = []
        for item in items:
            found = _runs_at(Path(item), history, reading)
            order += [len(runs) + place for place in _time_order(found)]
            runs += found
        if len({path.resolve() for path, _ in runs}) < len(runs):
            raise ValueError("A recording is given twice. Name each file or folder once.")
        files = read_recordings([path for path, _ in runs], **reading)
        dated = with_days(files, [day for _, day in runs] if days is None else days)
        history.recordings, history.files = choose(dated, order), [runs[i][0] for i in order]
    elif given := [
        name for name, value in reading.items() if value is not None and name != "encoding"
    ]:
        raise ValueError(f"{given[0]}= is for reading files. Give it to read_recording instead.")
    else:
        history.recordings = with_days(as_recordings(items), days)
    return history


def _runs_at(
    path: Path, history: History, reading: dict[str, Any]
) -> list[tuple[Path, str | None]]:
    if not path.is_dir():
        return [(path, None)]
    days = days_in(path)
    history.days += days
    history.folders.append((days[0].folder.parent if days else path).resolve().name)
    runs: list[tuple[Path, str | None]] = [
        (file, day.folder.name)
        for day in days
        for file in _cued_runs_of(day)
        if file.name in day.completed or _has_begun(file, reading)
    ]
    if not days:
        runs = _bids_runs(path, history) or [(file, None) for file in _cued_runs(path)]
    if not runs:
        raise ValueError(
            f"{path} holds no cued run. Give a folder of recordings, or a user's folder from "
            "geobci train."
        )
    return runs


def _bids_runs(folder: Path, history: History) -> list[tuple[Path, str | None]]:
    """Each session is a day."""
    subjects = bids_subjects(folder)
    if len(subjects) > 1:
        raise ValueError(
            f"{folder} holds {len(subjects)} subjects, and a report is on one. Give that subject's "
            f"folder, as in {folder / next(iter(subjects))}."
        )
    sessions = [session for sessions in subjects.values() for session in sessions]
    history.bids_runs += [run for session in sessions for run in session.runs]
    return [(run, session.name) for session in sessions for run in session.runs]


def _has_begun(file: Path, reading: dict[str, Any]) -> bool:
    """One run that was cut short must not block the report on months of others."""
    try:
        if read_recording(file, **reading).events:
            return True
        notice(f"Left out {file}, which has no markers.")
    except ValueError as error:
        notice(f"Left out a run of {file.parent.name}: {error}")
    return False


def _cued_runs(folder: Path) -> list[Path]:
    return [file for file in recordings_in(folder) if not file.name.startswith(_NOT_CUED)]


def _cued_runs_of(day: DaySummary) -> list[Path]:
    """In the order of the log. Those that it lacks come last."""
    files = day.without_discarded(_cued_runs(day.folder))
    others = [(file, None) for file in files if file.name not in day.runs]
    logged = [run.file for run in day.runs.values() if run.file in files]
    return logged + [others[place][0] for place in _time_order(others)]


def _time_order(runs: Sequence[tuple[Path, str | None]]) -> list[int]:
    """Files that no log or data set has put in order go by their start, if each tells it."""
    starts = [start for file, day in runs if not day and (start := _start_of(file)) is not None]
    places = list(range(len(runs)))
    return sorted(places, key=starts.__getitem__) if len(starts) == len(runs) else places


def _start_of(file: Path) -> float | None:
    """From the header of an XDF file."""
    try:
        with file.open("rb") as stream:
            header = stream.read(_XDF_HEADER_BYTES)
        stamp = re.match(rb"XDF:.*?<datetime>([^<]+)<", header, re.DOTALL)
        return datetime.datetime.fromisoformat(stamp[1].decode()).timestamp() if stamp else None
    except (OSError, ValueError, OverflowError):  # reading the file will say what is wrong with it
        return None
