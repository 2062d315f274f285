"""Ranking the candidate tasks of a day's screening runs."""

from collections.abc import Collection
from typing import Any

from ..._readers import read_recording
from ..review import screen_tasks
from .folder import DayFolder
from .settings import REACTION


def rank_candidates(day: DayFolder, excluded: Collection[str]) -> dict[str, Any]:
    """Those of the last run that is kept, from all the kept runs that had the same."""
    runs = {file: run for file in day.kept("screening") if (run := day.run_of(file)).get("trials")}
    if not runs:
        raise ValueError("No screening run with a trial is kept. Record one.")
    tasks = day.tasks_of([*runs.values()][-1])
    files = [file for file, run in runs.items() if set(day.tasks_of(run)) == set(tasks)]
    seconds = min(runs[file]["settings"]["protocol"]["task"] for file in files)
    recordings = [read_recording(file) for file in files]
    last = recordings[-1]
    channels = [name for name in last.channels if name not in (*last.eog, *excluded)]
    ranking = screen_tasks(recordings, tasks, (REACTION, seconds - REACTION), channels)
    return ranking | {"runs": [file.name for file in files]}
