"""Receiving EEG and markers over LSL. Every wait has a time-out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._data import are_named
from ..._readers import (
    ANALOG,
    SLOWEST_SAMPLED,
    MarkerColumn,
    Montage,
    are_among,
    describe_montage,
    is_analog,
    known_labels,
    marker_columns,
    some_of,
    trigger_codes,
)
from ..._support import Floats, Samples
from .direct_pull import DirectPull
from .library import load_pylsl

_PATIENCE = 5.0  # seconds, for a stream that has answered once
# At once, so that a flood cannot hold up the EEG. A sampled stream is mostly idle, but never rests.
_MOST_MARKERS, _MOST_SAMPLED = 64, 1024
_JUDGED = 128  # samples
_NO_INT64 = "is of 64-bit integers, which pylsl cannot receive on this system"


class StreamLost(Exception):
    """The other end has gone."""


class StreamUnreadable(ValueError):
    """pylsl takes no int64 on Windows, and says so only at the first pull."""


@dataclass(frozen=True)
class StreamDescription:
    """What a stream says of itself. ``channels`` has every column's label, type and unit."""

    name: str
    sfreq: float
    dtype: np.dtype[Any]
    channels: list[dict[str, str]]
    montage: Montage


class _Inlet:
    def __init__(self, info: Any) -> None:
        pylsl = load_pylsl()
        self.name: str = info.name()
        self.kind: str = info.type()
        self.uid: str = info.uid()
        self._losses = (pylsl.util.LostError, pylsl.util.TimeoutError)
        # liblsl's own recovery is silent, and may come back with another rate.
        self._inlet = pylsl.StreamInlet(
            info, recover=False, processing_flags=pylsl.proc_clocksync, as_numpy=True
        )

    def open(self) -> None:
        with self._watching():
            self._inlet.time_correction(_PATIENCE)  # else the first pull waits for it
            self._inlet.open_stream(_PATIENCE)

    def close(self) -> None:
        self._inlet.close_stream()

    def _channels(self) -> list[dict[str, str]]:
        """A channel that is not described has empty fields."""
        with self._watching():
            info = self._inlet.info(_PATIENCE)
        described = []
        channel = info.desc().child("channels").child("channel")
        for _ in range(info.channel_count()):
            described.append({key: channel.child_value(key) for key in ("label", "type", "unit")})
            channel = channel.next_sibling("channel")
        return described

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except self._losses as error:
            raise StreamLost(self.name) from error


class EegInlet(_Inlet):
    """A stream of samples.

    Attributes:
        counts_its_stamps: It is OpenViBE's, which go by the nominal rate and not by any clock.
    """

    def __init__(self, info: Any, unit: str | None = None, chosen: Sequence[str] = ()) -> None:
        super().__init__(info)
        self.chosen, self.counts_its_stamps = chosen, self.name.lower().startswith("openvibe")
        channels = self._channels()
        labels, types, units = ([c[key] for c in channels] for key in ("label", "type", "unit"))
        labels = known_labels(self.name, self.kind, info.nominal_srate(), labels, len(labels))
        montage = describe_montage(len(labels), labels, types, units, unit)
        # Names that the stream lacks, or that go by place, overrule nothing.
        if are_named(chosen) and are_among(chosen, montage.labels):
            montage = describe_montage(len(labels), labels, types, units, unit, chosen)
        for column, channel in enumerate(channels):
            channel["label"] = labels[column]
            if unit is not None and column in montage.columns:
                channel["unit"] = unit
        self.description = StreamDescription(
            self.name,
            info.nominal_srate(),
            np.result_type(self._inlet.np_dtype, np.float32),
            channels,
            montage,
        )
        self._direct = DirectPull(self._inlet)
        self._as_sent = self.description.dtype == self._inlet.np_dtype

    def pull(self, timeout: float) -> tuple[Samples, Floats]:
        """All that has arrived, stamped by this machine's clock. It returns at the first sample."""
        try:
            samples, stamps = self._direct.pull(timeout)
        except self._losses as error:
            raise StreamLost(self.name) from error
        except NotImplementedError:
            raise StreamUnreadable(
                f"The stream {self.name!r} {_NO_INT64}. Have its program send float32 or int32."
            ) from None
        return samples if self._as_sent else samples.astype(self.description.dtype), stamps


class MarkerInlet(_Inlet):
    """``column`` names the one that alone gives the labels."""

    def __init__(
        self, info: Any, column: str | None = None, report: Callable[[str], None] = lambda _: None
    ) -> None:
        super().__init__(info)
        self._labels = [channel["label"] for channel in self._channels()]
        self._is_text = info.channel_format() == load_pylsl().cf_string
        # Streams of words often declare a rate that they do not keep.
        self._sampled = info.nominal_srate() >= SLOWEST_SAMPLED and not self._is_text
        self._column, self._report = column, report
        self._columns: list[MarkerColumn] | None = None
        self._previous: list[tuple[Any, float]] = []

    def pull(self) -> list[tuple[float, str]]:
        """Stamps and labels, without waiting."""
        if not (fresh := self._samples()):
            return []
        # Earlier samples show whether a code is new or held, and whether it is a code at all.
        samples, start = self._previous + fresh, len(self._previous)
        self._previous = samples[-_JUDGED:] if self._sampled else []
        if self._sampled and not any(row.any() for row, _ in fresh):
            return []
        rows = np.array([row for row, _ in samples], object if self._is_text else None)
        stamps = np.array([stamp for _, stamp in samples])
        if self._columns is None:
            self._columns = self._choose_columns(rows)
        for column in list(self._columns) if self._sampled else ():
            if is_analog(trigger_codes(rows[:, column.index])):
                self._columns.remove(column)
                self._report(f"{self.name}:{column.name} {ANALOG}, and gives no more markers.")
        markers = [m for c in self._columns for m in c.markers(rows, stamps, self._sampled)]
        markers.sort(key=lambda marker: marker[0])
        return [(samples[row][1], label) for row, label in markers if row >= start]

    def _samples(self) -> list[tuple[Any, float]]:
        samples: list[tuple[Any, float]] = []
        try:
            while len(samples) < (_MOST_SAMPLED if self._sampled else _MOST_MARKERS):
                values, stamp = self._inlet.pull_sample(0.0)
                if stamp is None:
                    break
                row = list(map(_as_text, values)) if self._is_text else np.array(values)
                samples.append((row, stamp))
        except self._losses as error:
            if not samples:  # else the next pull tells
                raise StreamLost(self.name) from error
        except NotImplementedError:
            raise StreamUnreadable(f"The marker stream {self.name!r} {_NO_INT64}.") from None
        return samples

    def _choose_columns(self, rows: NDArray[Any]) -> list[MarkerColumn]:
        columns = marker_columns(self.kind, self._labels, rows)
        if named := [c for c in columns if c.name.casefold() == (self._column or "").casefold()]:
            return named
        taken = [column for column in columns if not column.doubt]
        if self._column or len(taken) < len(columns):
            self._report(
                f"Of the columns of {self.name!r} ({some_of([c.name for c in columns])}), the "
                f"labels come from {some_of([c.name for c in taken]) or 'none'}. To choose, give "
                f"--markers {self.name}:COLUMN."
            )
        return taken


def _as_text(value: bytes | str) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else value
