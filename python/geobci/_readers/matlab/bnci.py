"""BNCI Horizon 2020's layout: runs with X, trial, y and fs."""

from typing import Any

import numpy as np

from ..._support import Floats, notice, plural
from ..common import Events, MarkerSource, trigger_events
from .content import Content, Struct, as_columns, numbers_in, starts_of, words_in

_EYES = ["EOG1", "EOG2", "EOG3"]
_CAP_2A = "Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz"
#: By channels, rate and classes: the set, its channels, and the seconds from a trial to its cue.
_COMPETITION_SETS = {
    (25, 250, 4): ("IV 2a", [*_CAP_2A.split(), *_EYES], 2),
    (6, 250, 2): ("IV 2b", ["C3", "Cz", "C4", *_EYES], 3),
}


def bnci_content(variables: Struct, name: str) -> Content | None:
    if not (runs := _runs_in(variables.get("data", variables))):
        return None
    signals = [as_columns(run["X"]) for run in runs]
    if len(rates := {float(run.get("fs", 0)) for run in runs}) > 1:
        raise ValueError(f"{name} has runs that differ in rate. Save them apart.")
    events = [
        (start + sample, label)
        for start, run, signal in zip(starts_of(signals), runs, signals, strict=True)
        for sample, label in _trials(run, signal)
    ]
    labels = _explain(name, runs, signals[0].shape[1], sfreq := rates.pop(), bool(events))
    return Content(signals, sfreq, labels, [MarkerSource("y", events)])


def _runs_in(data: Any) -> list[Struct]:
    if isinstance(data, list | np.ndarray):
        return [run for item in data if isinstance(item, dict) for run in _runs_in(item)]
    if not isinstance(data, dict) or "X" not in data:
        return []
    if isinstance(data["X"], list):  # an array of structs
        return [dict(zip(data, run, strict=True)) for run in zip(*data.values(), strict=True)]
    return [data] if np.ndim(data["X"]) in (1, 2) else []


def _trials(run: Struct, signal: Floats) -> Events:
    starts, classes = (numbers_in(run, key) for key in ("trial", "y"))
    if len(classes) == len(signal) != len(starts):  # a class for each sample
        return trigger_events(np.nan_to_num(classes))
    if len(classes) and len(classes) != len(starts):
        raise ValueError(f"a run has {len(starts)} trials and {len(classes)} classes")
    # MATLAB counts from 1. A competition's test trials have no class.
    return [
        (int(start) - 1, label if np.isfinite(label) else "unknown")
        for start, label in zip(starts, classes if len(classes) else starts * np.nan, strict=True)
        if 1 <= start <= len(signal)
    ]


def _explain(
    name: str, runs: list[Struct], width: int, sfreq: float, has_trials: bool
) -> list[str]:
    """Says what the file leaves to its description, and returns the channels' names."""
    classes = max((words_in(run, "classes") for run in runs), key=len)
    labels, facts = words_in(runs[0], "channels"), []
    if known := _COMPETITION_SETS.get((width, round(sfreq), len(classes))):
        title, labels, delay = known[0], labels or known[1], known[2]
        facts.append(
            f"It is laid out as BCI Competition {title}, so its channels get that set's names "
            f"(--channels gives others). There the cue comes {delay} s after an event: give "
            f"--interval {delay + 0.5:g}-{delay + 3.5:g}."
        )
    elif has_trials and classes:
        facts.append("If the cue comes later than a trial's start, allow for that with --interval.")
    if flagged := sum(int(np.count_nonzero(run.get("artifacts", []))) for run in runs):
        facts.append(f"It flags {flagged} {plural('trial', flagged)} for artifacts; all are kept.")
    if facts:
        meanings = ", ".join(f"{i} is {word}" for i, word in enumerate(classes, 1))
        notice(" ".join([f"The events of {name} start its trials: {meanings}.", *facts]))
    return labels
