"""A study file: whose recordings, on which days, against which pipelines."""

import glob
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._data import Recording, class_of_label
from ..._pipeline import PRESETS, STARTER, Settings, resolve_settings
from ..._readers import bids_classes, bids_subjects, natural_order, read_recordings
from ..._support import (
    PathLike,
    SettingsSource,
    build,
    nested,
    one_of,
    option,
    optional,
    read_toml,
    several,
    table,
    text,
    whole,
)

SCHEMES = ("days", "runs", "single-day", "transfer", "combined", "people")
_USUAL_PIPELINES = ("fgmdm", "auto")  # for a data set that is given with no study


def _as_is(value: Any) -> Any:
    return value


def _pipelines(value: Any) -> dict[str, tuple[Settings, str | None]]:
    """Names of pipelines or presets, or a table from any name to its settings and its pool."""
    if not isinstance(value, Mapping):
        value = {
            name: {"preset" if name in PRESETS else "pipeline": name}
            for name in several(text)(value)
        }
    return {
        name: (
            resolve_settings({key: item for key, item in chosen.items() if key != "pool"}),
            optional(text)(chosen.get("pool")),
        )
        for name, chosen in table(table(_as_is))(value).items()
    }


@dataclass(frozen=True)
class _SubjectEntry:
    days: tuple[tuple[str, ...], ...] = option((), several(several(text)))
    baselines: tuple[str, ...] | None = option(None, optional(several(text)))
    events: Any = option(None, _as_is)
    reading: dict[str, Any] = option({}, table(_as_is))


@dataclass(frozen=True)
class _StudyFile:
    scheme: str = option("days", one_of(*SCHEMES))
    folds: int = option(10, whole(2, 1000))
    repeats: int = option(5, whole(1, 1000))
    events: Any = option(None, _as_is)
    pipelines: dict[str, tuple[Settings, str | None]] = option({}, _pipelines)
    bids: str | None = option(None, optional(text))
    subjects: dict[str, _SubjectEntry] = option({}, table(nested(_SubjectEntry, "subjects")))


@dataclass(frozen=True)
class StudyDay:
    name: str
    runs: list[Path]
    baseline: Path | None


@dataclass(frozen=True)
class Subject:
    name: str
    days: list[StudyDay]
    events: dict[str, str]
    reading: dict[str, Any]

    def read(self, days: Sequence[StudyDay]) -> Sequence[Recording]:
        names = [day.name for day in days for _ in day.runs]
        return read_recordings(
            [run for day in days for run in day.runs], days=names, **self.reading
        )


@dataclass(frozen=True)
class Study:
    subjects: list[Subject]
    pipelines: dict[str, Settings]
    scheme: str
    folds: int
    repeats: int
    pools: dict[str, Path | str]  # of the pipelines that have one


def read_study(
    source: SettingsSource, root: PathLike | None, overrides: Mapping[str, Any]
) -> Study:
    if not isinstance(source, Mapping) and Path(source).is_dir():
        source, root = {"bids": str(source), "pipelines": list(_USUAL_PIPELINES)}, None
    content = read_toml(source) | {key: value for key, value in overrides.items() if value}
    file = build(_StudyFile, content, "study")
    if not (file.subjects or file.bids) or not file.pipelines:
        raise ValueError(
            'A study needs pipelines = ["fgmdm", "auto"] or the like, and [subjects.NAME] tables.'
        )
    folder = Path(root or ("." if isinstance(source, Mapping) else Path(source).parent)).resolve()
    subjects = [_subject(name, entry, file.events, folder) for name, entry in file.subjects.items()]
    if file.bids:  # a subject's own table comes first
        in_data_set = _subjects_in(folder / file.bids, file.events)
        subjects += [subject for subject in in_data_set if subject.name not in file.subjects]
    pipelines = {name: settings for name, (settings, _) in file.pipelines.items()}
    pools: dict[str, Path | str] = {
        name: pool if pool == STARTER else folder / pool
        for name, (_, pool) in file.pipelines.items()
        if pool
    }
    return Study(subjects, pipelines, file.scheme, file.folds, file.repeats, pools)


def _subjects_in(data_set: Path, events: Any) -> list[Subject]:
    """Each session with a task is a day."""
    people = {
        name: [StudyDay(session.name, session.runs, None) for session in sessions if session.runs]
        for name, sessions in bids_subjects(data_set).items()
    }
    if not (runs := [run for days in people.values() for day in days for run in day.runs]):
        raise ValueError(
            f"{data_set} is no BIDS data set with EEG of a task, as in sub-01/eeg/"
            "sub-01_task-mi_eeg.edf. Give such a folder, or a study's TOML file."
        )
    if not (events := events or bids_classes(runs)):
        raise ValueError("Say which events start which class, as in --events left,right.")
    return [Subject(name, days, class_of_label(events), {}) for name, days in people.items()]


def _subject(name: str, entry: _SubjectEntry, events: Any, folder: Path) -> Subject:
    if not (entry.events or events):
        raise ValueError(
            f'The subject {name} needs events, as in events = {{ 2 = "left", 3 = "right" }}.'
        )
    if entry.baselines and len(entry.baselines) != len(entry.days):
        raise ValueError(
            f"The subject {name} has {len(entry.baselines)} baselines for {len(entry.days)} days. "
            "Give one a day."
        )
    days = [
        StudyDay(
            f"day {i + 1}",
            _files(patterns, folder),
            _files([entry.baselines[i]], folder)[0] if entry.baselines else None,
        )
        for i, patterns in enumerate(entry.days)
    ]
    runs = [run for day in days for run in day.runs]
    if repeated := next((run for run in runs if runs.count(run) > 1), None):
        raise ValueError(
            f"The subject {name} lists {repeated.name} twice, so it could be tested on what it "
            "was trained on."
        )
    return Subject(name, days, class_of_label(entry.events or events), entry.reading)


def _files(patterns: Sequence[str], folder: Path) -> list[Path]:
    files = []
    for pattern in patterns:
        names = [pattern] if (folder / pattern).exists() else glob.glob(pattern, root_dir=folder)  # noqa: PTH207
        if not names:
            raise FileNotFoundError(
                f"No file in {folder} matches {pattern}. Check it, or name the data's folder with "
                "--root."
            )
        files += [(folder / name).resolve() for name in sorted(names, key=natural_order)]
    return files
