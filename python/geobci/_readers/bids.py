"""BIDS: a recording's side files, and a data set's subjects and sessions."""

import contextlib
import csv
import math
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .._data import canonical_label
from .._support import decode_text, notice
from .common import is_break, natural_order

_RECORDING = re.compile(r"sub-\w+.*_i?eeg\.(edf|bdf|gdf|vhdr|set|fif)(\.gz)?", re.IGNORECASE)
_ONLY_REST = re.compile(
    r"(pre|post|rest(ing)?|state|baseline|eyes?|open(ed)?|closed?|e[oc]|\d)+", re.IGNORECASE
)
_SOME_REST = re.compile(
    r"(?i:(^|pre|post)(rest|baseline|eyes?(open|close)))|Rest|Baseline|Eyes?(Open|Close)"
)
_SOME_TASK = re.compile(r"imag|mot|vs|versus", re.IGNORECASE)
#: Where sessions go that have no times. Any other comes between the first two.
_STAGES = {"pre|before|base": -1, "post|after": 1, "follow|retention": 2}
_CLOSED = re.compile(r"close|(^|rest(ing)?)ec$", re.IGNORECASE)
_LABEL_COLUMNS = ("trial_type", "value", "event_type", "stim_type")
_TIME_COLUMNS = ("onset", "duration", "sample")
_MISSING = ("", "n/a")


class EventColumn(NamedTuple):
    name: str
    seconds: list[float]
    labels: list[str]


@dataclass
class SideFiles:
    """``events`` has the labels' column first. A break has an onset, a duration and a label."""

    types: dict[str, str] = field(default_factory=dict)
    bad: list[str] = field(default_factory=list)
    events: list[EventColumn] = field(default_factory=list)
    breaks: list[tuple[float, float, str]] = field(default_factory=list)
    session: str | None = None


@dataclass
class Session:
    name: str
    runs: list[Path] = field(default_factory=list)
    eyes_open: list[Path] = field(default_factory=list)
    eyes_closed: list[Path] = field(default_factory=list)


def side_files(path: Path, encoding: str | None = None) -> SideFiles:
    """Empty unless the recording is named as BIDS has it."""
    if not _RECORDING.fullmatch(path.name):
        return SideFiles()
    channels = _rows(path, "channels", "name", encoding)
    session = _entities(path).get("ses")
    rows = [row for row in _rows(path, "events", "onset", encoding) if row["onset"] not in _MISSING]
    return SideFiles(
        {
            row["name"]: row["type"].lower()
            for row in channels
            if row.get("type", "") not in _MISSING
        },
        [row["name"] for row in channels if row.get("status", "").lower() == "bad"],
        _event_columns([row for row in rows if not _break_in(row)], path.name),
        [
            (_onset(row["onset"], path.name), _duration(row, path.name), label)
            for row in rows
            if (label := _break_in(row))
        ],
        session and f"ses-{session}",
    )


def bids_subjects(folder: Path) -> dict[str, list[Session]]:
    """Those of a data set's folder, or of one subject's or session's. Empty for any other."""
    above = ("", "*/", "ses-*/*/", "sub-*/*/", "sub-*/ses-*/*/")
    files = {
        path
        for folders in above
        for path in folder.glob(f"{folders}sub-*eeg.*")
        if _RECORDING.fullmatch(path.name) and path.absolute().parent.name in ("eeg", "ieeg")
    }
    subjects: dict[str, dict[str, Session]] = {}
    for path in sorted(files, key=natural_order):
        entities = _entities(path)
        name, task = f"ses-{entities.get('ses', '1')}", entities.get("task", "")
        session = subjects.setdefault(f"sub-{entities['sub']}", {}).setdefault(name, Session(name))
        if not _is_baseline(path, task):
            session.runs.append(path)
        elif _CLOSED.search(task) or _CLOSED.search(entities.get("acq", "")):
            session.eyes_closed.append(path)
        else:
            session.eyes_open.append(path)
    return {name: _in_time(name, list(sessions.values())) for name, sessions in subjects.items()}


def bids_classes(runs: list[Path]) -> list[str]:
    """The labels that all the runs have, for want of the user's word. Empty unless they are few."""
    columns = [side_files(run).events for run in runs]
    each = [
        {s for s in events[0].labels if not re.match("(?i)bad[ _]", s)}
        for events in columns
        if events
    ]
    shared = sorted(set.intersection(*each)) if each else []
    if not 2 <= len(shared) <= 8:
        return []
    notice(f"The classes are taken to be {', '.join(shared)}. To choose, give --events.")
    return shared


def _is_baseline(path: Path, task: str) -> bool:
    """Where rest is only a part of the task's name, cues of several classes tell against it."""
    if _ONLY_REST.fullmatch(task):
        return True
    if not _SOME_REST.search(task) or _SOME_TASK.search(task):
        return False
    counts = Counter(label for column in side_files(path).events[:1] for label in column.labels)
    return sum(count >= 3 for count in counts.values()) < 2


def _in_time(subject: str, sessions: list[Session]) -> list[Session]:
    """By acq_time, from scans.tsv or sessions.tsv. Runs are put in order too."""
    starts = {}
    for session in sessions:
        files = [*session.runs, *session.eyes_open, *session.eyes_closed]
        times = {file: _acquired(file, "scans", "filename", file.name) for file in files}
        if all(times[run] for run in session.runs):
            session.runs.sort(key=times.__getitem__)
        listed = _acquired(files[0], "sessions", "session_id", session.name)
        starts[session.name] = min(filter(None, times.values()), default=listed)
    if all(starts.values()):
        return sorted(sessions, key=lambda session: starts[session.name])
    sessions.sort(
        key=lambda s: next(
            (n for words, n in _STAGES.items() if re.search(words, s.name.lower())), 0
        )
    )
    order = ", ".join(session.name for session in sessions)
    if len({re.sub(r"\d+", "", name) for name in starts}) > 1:
        notice(
            f"The sessions of {subject} are taken in the order {order}, "
            f"going by their names. To settle it, give their acq_time in {subject}_sessions.tsv."
        )
    return sessions


def _acquired(path: Path, kind: str, key: str, name: str) -> str:
    """ISO 8601, which sorts as text. Empty if it is not told, or the list is damaged."""
    with contextlib.suppress(ValueError):
        rows = (row for row in _rows(path, kind, key, None) if row[key].rpartition("/")[2] == name)
        return next((row["acq_time"] for row in rows if row.get("acq_time", "")[:1].isdigit()), "")
    return ""


def _break_in(row: dict[str, str]) -> str | None:
    return next(filter(is_break, (row.get(key, "") for key in _LABEL_COLUMNS)), None)


def _duration(row: dict[str, str], name: str) -> float:
    return 0.0 if row.get("duration", "") in _MISSING else _onset(row["duration"], name)


def _entities(path: Path) -> dict[str, str]:
    pairs = (part.partition("-") for part in path.name.split("_")[:-1])
    return {key.lower(): value for key, _, value in pairs}


def _side_file(path: Path, kind: str) -> Path | None:
    """The nearest whose name says nothing that the recording's does not: BIDS's inheritance."""
    entities = _entities(path).items()
    for folder in path.absolute().parents:
        fitting = [
            file
            for file in (*folder.glob(f"*_{kind}.tsv"), *folder.glob(f"{kind}.tsv"))
            if _entities(file).items() <= entities and not file.name.startswith(".")
        ]
        if fitting:
            return max(fitting, key=lambda file: len(_entities(file)))
        if not re.fullmatch(r"i?eeg|(sub|ses)-.*", folder.name):
            break
    return None


def _rows(path: Path, kind: str, key: str, encoding: str | None) -> list[dict[str, str]]:
    if (file := _side_file(path, kind)) is None:
        return []
    lines = [line for line in decode_text(file.read_bytes(), encoding).split("\n") if line.strip()]
    header, *rows = [[cell.strip() for cell in row] for row in csv.reader(lines, "excel-tab")] or [
        []
    ]
    if rows and key not in header:
        raise ValueError(
            f"{path.name} has the side file {file.name}, which lacks a column {key}. Separate its "
            "cells by tabs, under a row of names."
        )
    return [dict(zip(header, row + [""] * len(header), strict=False)) for row in rows]


def _event_columns(rows: list[dict[str, str]], name: str) -> list[EventColumn]:
    onsets = [_onset(row["onset"], name) for row in rows]
    keys = [key for key in (rows[0] if rows else ()) if key not in _TIME_COLUMNS]
    keys.sort(key=lambda key: [*_LABEL_COLUMNS, key].index(key))
    columns = []
    for key in keys:
        if filled := [i for i, row in enumerate(rows) if row[key] not in _MISSING]:
            labels = [canonical_label(rows[i][key]) for i in filled]
            columns.append(EventColumn(key, [onsets[i] for i in filled], labels))
    return columns


def _onset(text: str, name: str) -> float:
    try:
        if math.isfinite(seconds := float(text)):
            return seconds
    except ValueError:
        pass
    raise ValueError(f"{name} has the time {text!r} in its events.tsv. Give it in seconds.")
