"""Recording EEG, markers, probabilities and commands to XDF as they come."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._data import COMMANDS, INTENT, MARKERS, PROBABILITIES
from .._pipeline import Model, parts_of
from .._readers import xdf_format as xdf
from .._support import Floats, PathLike, Samples
from .background_file import BackgroundFile
from .lsl import Chunk, StreamDescription, load_pylsl
from .outputs import Decision

_BOUNDARY_EVERY = 10.0  # seconds of EEG


@dataclass
class _Stream:
    id: int
    count: int = 0
    first: float = 0.0
    last: float = 0.0

    def note(self, count: int, first: float, last: float) -> None:
        self.first = self.first if self.count else first
        self.count, self.last = self.count + count, last


class Recorder:
    """The file is claimed at once, and :meth:`begin` comes before all else."""

    def __init__(self, path: PathLike, report: Callable[[str], None]) -> None:
        self._clock = load_pylsl().local_clock
        self._file = BackgroundFile(path, report)
        self._streams: list[_Stream] = []
        self._texts: dict[str, _Stream] = {}
        self._paused_after = 0  # samples

    @property
    def trouble(self) -> str:
        return self._file.trouble

    @property
    def seconds(self) -> float:
        """Of EEG."""
        return self._eeg.count / self._sfreq

    def begin(self, description: StreamDescription, model: Model | None = None) -> None:
        writer = {"version": xdf.RECORDING_VERSION, "written_by": _core.version}
        began = (
            datetime.datetime.now().astimezone().strftime("%Y-%m-%dT%H:%M:%S%z")
        )  # as LabRecorder
        self._file.add(xdf.file_header({"datetime": began, "geobci": writer}))
        self._sfreq, self._next_boundary = description.sfreq, _BOUNDARY_EVERY
        precision = "float32" if description.dtype == np.float32 else "double64"
        self._eeg = self._declare(
            description.name, "EEG", _described(description), precision, description.sfreq
        )
        self._gaps = self._declare(xdf.GAPS, "Gaps", [{"label": "sample"}], "double64")
        if model is not None:
            labels = [{"label": name} for name in model.classes]
            self._probabilities = self._declare(PROBABILITIES, "Probabilities", labels, "double64")
            self._artifact = self._declare("geobci-artifact", "Artifact", [{}], "double64")
            self._texts[COMMANDS] = self._declare(COMMANDS, "Markers", [{}], "string")
            if parts_of(model).settings.idle:
                self._intent = self._declare(INTENT, "Intent", labels, "double64")

    def add(self, chunk: Chunk) -> None:
        if chunk.after_gap and self._eeg.count:
            self._add_numbers(self._gaps, np.array([[self._eeg.count]], float), chunk.stamps[:1])
        self._add_numbers(self._eeg, chunk.samples, chunk.stamps)
        if self.seconds >= self._next_boundary:
            self._next_boundary = self.seconds + _BOUNDARY_EVERY
            self._file.add(xdf.boundary())

    def pause(self) -> None:
        """Notes that the gap which begins here is meant."""
        if self._eeg.count > self._paused_after:
            self._paused_after = self._eeg.count
            self.mark(self._eeg.last, xdf.PAUSED)

    def mark(self, stamp: float, label: str, stream: str = MARKERS) -> None:
        if stream not in self._texts:
            self._texts[stream] = self._declare(stream, "Markers", [{}], "string")
        self._texts[stream].note(1, stamp, stamp)
        self._file.add(xdf.text(self._texts[stream].id, label, stamp))

    def send(self, decision: Decision) -> None:
        stamps = np.array([decision.time])
        self._add_numbers(self._probabilities, decision.probabilities[None], stamps)
        self._add_numbers(self._artifact, np.array([[decision.artifact]]), stamps)
        if decision.intent is not None:
            self._add_numbers(self._intent, decision.intent[None], stamps)
        if decision.command is not None:
            self.mark(decision.time, decision.command, COMMANDS)

    def close(self) -> None:
        for stream in self._streams:
            totals = {
                "first_timestamp": stream.first,
                "last_timestamp": stream.last,
                "sample_count": stream.count,
            }
            self._file.add(xdf.stream_footer(stream.id, totals))
        self._file.close()

    def _declare(
        self, name: str, kind: str, channels: list[Any], precision: str, rate: float = 0
    ) -> _Stream:
        self._streams.append(stream := _Stream(len(self._streams) + 1))
        fields = {
            "name": name,
            "type": kind,
            "channel_count": len(channels),
            "nominal_srate": rate,
            "channel_format": precision,
            "created_at": (now := self._clock()),
            "desc": {"channels": {"channel": [c or {"label": name} for c in channels]}},
        }
        self._file.add(xdf.stream_header(stream.id, fields, now))
        return stream

    def _add_numbers(self, stream: _Stream, values: Samples, stamps: Floats) -> None:
        stream.note(len(stamps), float(stamps[0]), float(stamps[-1]))
        self._file.add(xdf.numbers(stream.id, values, stamps))


def _described(description: StreamDescription) -> list[dict[str, str]]:
    """The channels as geobci took them, and with no empty field, at which MNELAB stops."""
    montage, channels = description.montage, []
    for i, sent in enumerate(description.channels):
        channel = {"label": f"ch{i + 1}"} | {k: value for k, value in sent.items() if value.strip()}
        if i in montage.columns:
            kind = "EOG" if montage.labels[i] in montage.eog else "EEG"
            channel = {"unit": "microvolts"} | channel | {"type": kind}
        channels.append(channel)
    return channels
