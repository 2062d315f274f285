"""What MNE leaves out of EDF, BDF and GDF: cut files, mixed rates, and EDF+D's breaks."""

import re
import struct
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .._data import electrode, looks_like_eog
from .._support import notice
from .common import ELECTRODE, Events, Losses, ReadOptions, montage_of, named_columns, some_of

_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15[\d.]*)?\x14([^\0]*)\0")
_GDF_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}  # by type code
_DAMAGED = "its header is damaged or cut short"
#: Its place in the header, in all three formats.
RECORD_COUNT = 236


@dataclass(frozen=True)
class Records:
    """How a file's samples are laid out: in records of equal size, after the header."""

    start: int
    declared: int
    signal_bytes: list[int]
    whole: int
    bytes_over: int
    labels: list[str]
    units: list[str]  # empty for GDF

    @property
    def cut_short(self) -> bool:
        return self.whole < self.declared or (self.declared < 0 and self.bytes_over > 0)


def find_records(path: Path, name: str) -> Records:
    with path.open("rb") as file:
        fixed = file.read(256)
        if fixed.startswith(b"GDF"):
            old = float(fixed[4:8]) < 1.9
            (start,) = struct.unpack_from("<q" if old else "<H", fixed, 184)
            start *= 1 if old else 256
            (declared,) = struct.unpack_from("<q", fixed, RECORD_COUNT)
            (count,) = struct.unpack_from("<I" if old else "<H", fixed, 252)
            if not 256 * (count + 1) <= start <= path.stat().st_size:
                raise ValueError(_DAMAGED)
            labels, units = _texts(file, 256, 16, count), []
            file.seek(256 + 216 * count)
            samples, types = np.frombuffer(file.read(8 * count), "<u4").reshape(2, count).tolist()
            sizes = [n * _GDF_BYTES[kind] for n, kind in zip(samples, types, strict=True)]
        else:
            start, declared = _integer(fixed[184:192]), _integer(fixed[RECORD_COUNT:244])
            count, width = _integer(fixed[252:256]), 3 if fixed[0] == 255 else 2
            if count < 1:
                raise ValueError(_DAMAGED)
            labels, units = _texts(file, 256, 16, count), _texts(file, 256 + 96 * count, 8, count)
            file.seek(256 + 216 * count)
            sizes = [width * _integer(file.read(8)) for _ in range(count)]
    if labels and all(map(_holds_annotations, labels)):
        raise ValueError(
            f"{name} holds annotations and no signals. Open the recording that they belong to; in "
            "Python, join the two with MNE's set_annotations and pass the Raw."
        )
    if min(sizes, default=0) < 0 or not sum(sizes) or start < 256:
        raise ValueError(_DAMAGED)
    whole, over = divmod(path.stat().st_size - start, sum(sizes))
    if whole < 1:
        raise ValueError(f"{name} ends before its first samples. Copy it again.")
    return Records(start, declared, sizes, whole, over, labels, units)


def _texts(file: BinaryIO, start: int, width: int, count: int) -> list[str]:
    file.seek(start)
    return [file.read(width).strip().decode("latin-1") for _ in range(count)]


def _holds_annotations(label: str) -> bool:
    return "DF Annotations" in label


def off_rate_signals(
    records: Records, options: ReadOptions, name: str
) -> tuple[list[str], list[str]]:
    """Those to keep from MNE, which would bring all to the fastest rate, and their triggers."""
    signals = [i for i, label in enumerate(records.labels) if not _holds_annotations(label)]
    labels, units = [records.labels[i] for i in signals], [records.units[i] for i in signals]
    sizes = [records.signal_bytes[i] for i in signals]
    montage = montage_of(len(labels), labels, (), units, options)
    kept = named_columns(options.channels, labels, montage.columns) or montage.columns
    eeg = [i for i in kept if not looks_like_eog(labels[i])] or kept
    if not eeg or len(set(sizes)) == 1:
        return [], []
    on_scalp = [i for i in eeg if ELECTRODE.fullmatch(electrode(labels[i]))]
    counts = Counter(sizes[i] for i in on_scalp or eeg)
    usual = max(counts, key=lambda size: (counts[size], size))
    if slower := [labels[i] for i in kept if sizes[i] < usual]:
        notice(f"In {name}, {some_of(slower)} had a lower rate than the EEG, and are resampled.")
    apart = [i for i, size in enumerate(sizes) if size > usual or (size < usual and i not in kept)]
    return [labels[i] for i in apart], [labels[i] for i in apart if i in montage.triggers]


def _integer(field: bytes) -> int:
    try:
        return int(field.strip(b" \0"))
    except ValueError:
        raise ValueError(_DAMAGED) from None


def discontinuities(
    path: Path, records: Records, n_samples: int, sfreq: float
) -> tuple[Events, Losses] | None:
    """The events and gaps of an EDF+D or BDF+D file, whose records each say when they start.

    Labels are read as Latin-1, which keeps their bytes.
    """
    starts, marks = [], []
    with path.open("rb") as file:
        if file.read(256)[195:197] != b"+D":
            return None
        signals = [i for i, label in enumerate(records.labels) if _holds_annotations(label)]
        offsets = np.cumsum([0, *records.signal_bytes]).tolist()
        for record in range(records.whole):
            text = b""
            for i in signals:
                file.seek(records.start + record * offsets[-1] + offsets[i])
                text += file.read(records.signal_bytes[i]) + b"\0"
            annotations = _ANNOTATION.findall(text)
            if not annotations:
                raise ValueError(f"record {record + 1} does not say when it starts")
            starts.append(float(annotations[0][0]))
            marks += [(float(t), w) for t, words in annotations for w in words.split(b"\x14") if w]
    length = n_samples // records.whole
    skipped = np.rint(np.diff(starts) * sfreq - length).astype(int)
    losses = {int(i + 1) * length: max(0, int(skipped[i])) for i in np.flatnonzero(skipped)}
    events: Events = []
    for moment, label in marks:
        record = max(0, int(np.searchsorted(starts, moment + 0.5 / sfreq, "right")) - 1)
        if 0 <= (offset := round((moment - starts[record]) * sfreq)) <= length:
            events.append((record * length + offset, label.decode("latin-1")))
    if outside := len(marks) - len(events):
        notice(f"{outside} of the markers in {path.name} came while nothing was recorded.")
    return events, losses
