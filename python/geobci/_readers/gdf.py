"""What MNE leaves out of GDF: the events' own rate, a third header, cut files and true labels."""

import shutil
import struct
from pathlib import Path

import numpy as np

from .._data import Recording
from .._support import notice
from .common import UNKNOWN_CUE, Events
from .edf import RECORD_COUNT, Records
from .matlab import class_labels

_HEADER_SIZE = 184  # its place in the header
_BEFORE_CLASSES = 768  # so that class 1 has the code 769


def plain_gdf(path: Path, records: Records, folder: Path) -> Path:
    """The file if MNE can open it; else a copy of its whole records, with no events."""
    size, end = 256 * (len(records.labels) + 1), _end_of(records)
    if records.start == size and _count(records) == records.declared and _table(path, records):
        return path
    with path.open("rb") as file, (copy := folder / f"plain-{path.name}").open("wb") as plain:
        header = bytearray(file.read(size))
        struct.pack_into("<q", header, RECORD_COUNT, _count(records))
        kind, unit = ("<q", 1) if float(header[4:8]) < 1.9 else ("<H", 256)
        struct.pack_into(kind, header, _HEADER_SIZE, size // unit)
        plain.write(header)
        file.seek(records.start)
        shutil.copyfileobj(file, plain)
        plain.truncate(plain.seek(end - records.start + size))
        plain.write(b"\1" + bytes(7))
    return copy


def gdf_events(path: Path, records: Records, sfreq: float, length: int) -> Events:
    if (table := _table(path, records)) is None:
        with path.open("rb") as file:
            file.seek(_end_of(records))
            if any(file.read(8)) or _count(records) != records.declared:
                notice(
                    f"{path.name} is cut short, and GDF keeps its events at the end: they are lost."
                )
        return []
    rate, places, codes = table
    samples = np.rint((places - 1.0) * (sfreq / rate if 0 < rate < np.inf else 1))
    inside = (samples >= 0) & (samples <= length)
    if outside := np.sum(~inside):
        notice(f"{outside} of the events of {path.name} lie outside its samples.")
    return list(zip(samples[inside].astype(int).tolist(), codes[inside].tolist(), strict=True))


def with_true_labels(recording: Recording, path: Path) -> Recording:
    """The test sessions of BCI Competition IV withhold their classes, which a second file has."""
    cues = [i for i, (_, label) in enumerate(recording.events) if label == UNKNOWN_CUE]
    if not cues:
        return recording
    name = f"{path.name.partition('.')[0]}.mat"
    places = (folder / name for folder in (path.parent, path.parent / "true_labels"))
    file = next((each for each in places if each.is_file() and each != path), None)
    if file is None or (classes := class_labels(file)) is None:
        notice(
            f"{len(cues)} cues of {path.name} have the code {UNKNOWN_CUE}, and so no class. To "
            f"give them their true labels, put {name}, with its classlabel, beside it."
        )
    elif len(classes) != len(cues):
        notice(
            f"{name} is not used: it has {len(classes)} labels, and {path.name} {len(cues)} cues."
        )
    else:
        for i, number in zip(cues, classes, strict=True):
            recording.events[i] = recording.events[i][0], str(_BEFORE_CLASSES + number)
        notice(f"The cues of {path.name} take their classes from {name}: 1 is 769, and so on.")
    return recording


def _count(records: Records) -> int:
    return records.whole if records.declared < 0 else min(records.whole, records.declared)


def _end_of(records: Records) -> int:
    return records.start + _count(records) * sum(records.signal_bytes)


def _table(path: Path, records: Records) -> tuple[float, np.ndarray, np.ndarray] | None:
    """The events' rate, places and codes. None if they are absent or cut."""
    with path.open("rb") as file:
        old = float(file.read(8)[4:]) < 1.94
        file.seek(_end_of(records))
        head = file.read(8)
        if len(head) < 8 or not head[0] or _count(records) != records.declared:
            return None
        small = int.from_bytes(head[1:4], "little")
        rate, count = (
            (small, *struct.unpack("<I", head[4:]))
            if old
            else (*struct.unpack("<f", head[4:]), small)
        )
        if path.stat().st_size < file.tell() + count * (12 if head[0] & 2 else 6):
            return None
        return rate, np.fromfile(file, "<u4", count), np.fromfile(file, "<u2", count)
