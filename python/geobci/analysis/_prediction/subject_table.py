"""The table of predictors, with one row for each subject's folder."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..._data import EventNames
from ..._readers import bids_classes, bids_subjects, read_recording, read_recordings
from ..._support import PathLike, Progress, notice
from .._common import days_in, recordings_in
from .._tables import DataFrame, as_table, frame, join_tables, listed
from .calibration_features import calibration_predictors
from .next_day import next_day_row
from .resting_features import Laplacian, resting_predictors


def predictor_table(
    folders: Iterable[PathLike],
    tables: Iterable[DataFrame | PathLike] = (),
    *,
    events: EventNames | None = None,
    eyes_open: str = "baseline-open*",
    eyes_closed: str = "baseline-closed*",
    calibration: str = "calibration*",
    interval: tuple[float, float] = (0.5, 3.5),
    band_selection: str = "free",
    laplacian: Laplacian | None = None,
    ica: bool = False,
    progress: Progress | None = None,
    after_day: int | None = None,
    days_ahead: float | None = None,
    **reading: Any,
) -> DataFrame:
    """Extracts :func:`resting_predictors` and :func:`calibration_predictors` for each subject.

    Args:
        folders: One for each subject, named after them. In a folder from ``geobci train``, the
            first day with recordings is used. A BIDS data set stands for all its subjects, each
            with their first session.
        tables: Your own columns, as files or ``DataFrame`` objects, joined by the subject's name.
        events: The two classes. By default the day's tasks, or "left" and "right" among more.
        eyes_open, eyes_closed: The pattern of that baseline's file name. Of several files, the last
            is used.
        calibration: The pattern of the calibration runs' names.
        interval, band_selection: As in :func:`calibration_predictors`.
        laplacian, ica: As in :func:`resting_predictors`. The first is used for calibration too.
        progress: Called with the name of a stage and the share of it that is done.
        after_day: To predict the next day from this one, counted from 1 over the days with
            feedback in a folder from ``geobci train``; -1 is the last. The columns are then that
            day's live ``accuracy`` in percent, the ``days_between`` it and the next, and the
            ``next_accuracy``, and no EEG is read.
        days_ahead: ``days_between`` if the next day is yet to come. By default the median so far.
        reading: The options of :func:`geobci.read_recording`, such as ``channels``.

    Returns:
        A ``DataFrame`` with one row a subject, for :func:`fit_performance`. What a subject lacks is
        NaN.

    Raises:
        FileNotFoundError: If a folder or table is missing.
        ValueError: If there are no subjects, two share a name, two tables share a column, or a
            subject's recordings cannot be used; it names the subject.

    Warns:
        DataWarning: Of subjects who lack a recording, or a row in a table.
    """

    if after_day == 0 or (days_ahead is not None and not (after_day and days_ahead > 0)):
        raise ValueError(
            "after_day counts from 1, or back from -1, and days_ahead is a positive number that "
            "goes with it."
        )

    def extract(folder: Path) -> dict[str, float]:
        if after_day:
            return next_day_row(folder, after_day, days_ahead)
        *baselines, runs, tasks = _files_of(folder, (eyes_open, eyes_closed, calibration))
        rests = [read_recording(files[-1], **reading) if files else None for files in baselines]
        row = resting_predictors(*rests, laplacian=laplacian, ica=ica) if any(rests) else {}
        if runs:
            row |= calibration_predictors(
                read_recordings(runs, **reading),
                events or _two_tasks(tasks or bids_classes(runs)),
                interval=interval,
                band_selection=band_selection,
                laplacian=laplacian,
            )
        return row

    # A bad table should not wait for the extraction.
    parts = [as_table(table, reading.get("encoding")) for table in tables]
    paths = [path for folder in folders for path in _subject_folders(Path(folder))]
    rows: dict[str, dict[str, float]] = {}
    for done, folder in enumerate(paths, 1):
        name = folder.resolve().name
        if name in rows:
            raise ValueError(f"Two subjects' folders are named {name}. Rename one.")
        try:
            rows[name] = extract(folder)
        except ValueError as error:
            raise ValueError(f"Subject {name}: {error}") from error
        if progress:
            progress("Extracting", done / len(paths))
    if rows:
        parts.insert(0, frame(list(rows.values()), index=list(rows)))
        for name, row in rows.items():
            if absent := [column for column in parts[0] if column not in row]:
                notice(f"{name} lacks the recordings for {listed(absent, 2)}.")
    if not parts:
        raise ValueError("There are no subjects. Give their folders, or a table.")
    return join_tables(parts)


def _subject_folders(folder: Path) -> list[Path]:
    return [folder / name for name in bids_subjects(folder) if (folder / name).is_dir()] or [folder]


def _files_of(folder: Path, patterns: Sequence[str]) -> list[Any]:
    """The files that match each pattern, then the day's tasks."""
    if not folder.is_dir():
        raise FileNotFoundError(f"There is no folder {folder}. Check the path.")
    if any(not pattern or Path(pattern).is_absolute() for pattern in patterns):
        raise ValueError("A pattern is a name inside the subject's folder, as in '*R01.edf'.")
    for day in days_in(folder):
        if any(files := [day.without_discarded(recordings_in(day.folder, p)) for p in patterns]):
            return [*files, day.tasks]
    files = [recordings_in(folder, pattern) for pattern in patterns]
    if any(files) and not (folder / "day.json").exists():
        return [*files, []]
    for session, *_ in bids_subjects(folder).values():
        every = [*session.eyes_open, *session.eyes_closed, *session.runs]
        named = [[file for file in every if file.match(pattern)] for pattern in patterns]
        others = [run for run in session.runs if run not in (*named[0], *named[1])]
        by_task = (session.eyes_open, session.eyes_closed, others)
        return [*(files or usual for files, usual in zip(named, by_task, strict=True)), []]
    raise ValueError(
        f"{folder} has no recording named {' or '.join(patterns)}. Give each subject's own "
        "folder, and name its files with --eyes-open, --eyes-closed or --calibration."
    )


def _two_tasks(tasks: list[str]) -> list[str]:
    if {"left", "right"} <= set(tasks):
        return ["left", "right"]
    if len(tasks) != 2:
        raise ValueError("Say which markers start the two classes, as in --events 2=left,3=right.")
    return tasks
