"""The public continuous EEG, split into calibration and test runs. docs/accuracy.md credits it.

Each loader takes the folder that holds the sets and yields one ``Split`` a person, so that only
one person is in memory at a time.
"""

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import geobci

_BCI4ALS_EVENTS = {"1": "rest", "2": "left", "3": "right"}
_OPENBCI_EVENTS = {"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}
_PHYSIONET_EVENTS = {"T1": "left", "T2": "right"}  # T0 marks the rest between two trials


class Split(NamedTuple):
    """One person's runs. All those of ``test`` were recorded after those of ``calibration``.

    Attributes:
        events: Marker to class, as ``calibrate`` takes them.
        task_seconds: From a cue to the end of its trial.
    """

    name: str
    calibration: list[geobci.Recording]
    test: list[geobci.Recording]
    events: dict[str, str]
    task_seconds: float


class Baselines(NamedTuple):
    eyes_open: geobci.Recording
    eyes_closed: geobci.Recording


def forty_people(folder: Path, people: Iterable[int] = range(1, 41)) -> Iterator[Split]:
    """Imagined left against right fist, on 33 channels: from runs 4 and 8 to run 12."""
    for person in people:
        yield _physionet(folder / "forty_people", person)


def eegmmidb(folder: Path) -> Iterator[Split]:
    """The first of the forty people, split alike, on all 64 channels."""
    yield _physionet(folder / "eegmmidb", 1)


def eegmmidb_baselines(folder: Path) -> Baselines:
    """A minute of each kind of rest, from the person of ``eegmmidb``."""
    return Baselines(*_read(folder / "eegmmidb", "S001R0[12].edf"))


def two_days(folder: Path) -> Iterator[Split]:
    """Rest, left and right: from one day's five runs to the next day's five."""
    first, second = (_read(folder / "two_days", f"day{day}_run*.xdf") for day in (1, 2))
    yield Split("two_days", first, second, dict(_BCI4ALS_EVENTS), 5.5)


def later_day(folder: Path) -> Iterator[Split]:
    """From the first day of ``two_days`` to five runs of the same person, ten days later."""
    first = _read(folder / "two_days", "day1_run*.xdf")
    later = _read(folder / "later_day", "run*.xdf")
    yield Split("later_day", first, later, dict(_BCI4ALS_EVENTS), 5.5)


def mi_openbci(folder: Path) -> Iterator[Split]:
    """Imagined grasp against rest, for four people: from runs 1 and 2 to runs 3 and 4."""
    for person in range(1, 5):
        early, late = (
            _read(folder / "mi_openbci", f"subject{person}_run[{runs}].edf") for runs in (12, 34)
        )
        yield Split(f"mi_openbci {person}", early, late, dict(_OPENBCI_EVENTS), 4.0)


def _physionet(folder: Path, person: int) -> Split:
    name = f"S{person:03}"
    calibration, test = _read(folder, f"{name}R0[48].edf*"), _read(folder, f"{name}R12.edf*")
    return Split(name, calibration, test, dict(_PHYSIONET_EVENTS), 4.1)


def _read(folder: Path, pattern: str) -> list[geobci.Recording]:
    """In the order of their names, and without the notices of what these known files lack."""
    if not (paths := sorted(folder.glob(pattern))):
        raise FileNotFoundError(f"{folder} has no {pattern}. Give the folder of the public EEG.")
    with warnings.catch_warnings(action="ignore", category=geobci.DataWarning):
        return [geobci.read_recording(path) for path in paths]
