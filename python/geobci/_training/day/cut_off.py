"""Runs that did not end well: what the log lacks of them, and the word for what befell them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._data import canonical_label
from ..._readers import read_recording
from ..._support import collected_notices
from .folder import CUED, HOME, KINDS, DayFolder


def recover_runs(day: DayFolder) -> list[str]:
    """Fills in the log from the files of runs in which the station was killed, and names those.

    Of a run that was not saved whole, the log keeps only the trials that the file has.
    """
    names = []
    for kind in (*KINDS, HOME):
        for file in day.files(kind):
            if not (run := day.run_of(file)):
                day.log["runs"].append(run := {"file": file.name, "kind": kind})
            if run.get("intact"):
                continue
            seconds, trials = _content(file, day.tasks_of(run))
            if kind in CUED:
                run["trials"] = trials
            if "duration" not in run:
                run |= {"complete": False, "cut_off": True}
                run |= {"duration": round(seconds, 2), "intact": seconds > 0}
                names.append(file.name)
    return names


def fate_of(run: Mapping[str, Any]) -> str:
    """Empty for a run that ended well and is kept."""
    fates = {
        "cut off": run.get("cut_off"),
        "stopped": not run.get("complete") and not run.get("cut_off"),
        "not saved whole": not run.get("intact", True) and run.get("duration"),
        "discarded": run.get("discarded"),
    }
    return ", ".join(word for word, holds in fates.items() if holds)


def _content(file: Path, tasks: list[str]) -> tuple[float, int]:
    try:
        with collected_notices():  # that it is cut short is known
            recording = read_recording(file)
    except (ValueError, OSError):
        return 0.0, 0
    cues = set(map(canonical_label, tasks))
    return recording.duration, sum(label in cues for _, label in recording.events)
