"""Receiving EEG and markers over LSL. Every wait has a time-out."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._arrays import Floats, Samples
from ..pipelines._events import canonical_label
from ._lsl import load_pylsl
from ._montage import Montage, describe_montage

_PATIENCE = 5.0  # seconds, for a stream that has answered once
_CHUNK_BYTES = 2**20


class StreamLost(Exception):
    """The other end has gone."""


class _Inlet:
    def __init__(self, info: Any) -> None:
        pylsl = load_pylsl()
        self.name: str = info.name()
        self.uid: str = info.uid()
        self._losses = (pylsl.util.LostError, pylsl.util.TimeoutError)
        # liblsl's own recovery is silent, and may come back with another rate.
        self._inlet = pylsl.StreamInlet(info, recover=False, processing_flags=pylsl.proc_clocksync)

    def open(self) -> None:
        with self._watching():
            self._inlet.time_correction(_PATIENCE)  # else the first pull waits for it
            self._inlet.open_stream(_PATIENCE)

    def close(self) -> None:
        self._inlet.close_stream()

    @contextmanager
    def _watching(self) -> Iterator[None]:
        try:
            yield
        except self._losses as error:
            raise StreamLost(self.name) from error


class EegInlet(_Inlet):
    def __init__(self, info: Any, unit: str | None = None) -> None:
        super().__init__(info)
        self.sfreq: float = info.nominal_srate()
        with self._watching():
            self.montage = _montage_of(self._inlet.info(_PATIENCE), unit)
        self._most = max(16, _CHUNK_BYTES // (8 * self.montage.width))
        self._buffer = np.empty((self._most, self.montage.width), self._inlet.np_dtype)

    def pull(self, timeout: float) -> tuple[Samples, Floats]:
        """All that has arrived, in microvolts, with stamps on this machine's clock.

        It returns at the first sample. The samples last only until the next pull.
        """
        try:
            samples, stamps = self._inlet.pull_chunk(
                timeout, self._most, self._buffer, min_samples=1, as_numpy=True
            )
        except self._losses as error:
            raise StreamLost(self.name) from error
        return self.montage.extract(samples), stamps


class MarkerInlet(_Inlet):
    def pull(self) -> list[tuple[float, str]]:
        """Stamps and labels, without waiting."""
        with self._watching():
            if not self._inlet.samples_available():
                return []
            values, stamps = self._inlet.pull_chunk(0.0, 64, as_numpy=True)
        return [
            (float(stamp), canonical_label(value[0]))
            for stamp, value in zip(stamps, values, strict=True)
        ]


def _montage_of(info: Any, unit: str | None) -> Montage:
    described = []
    channel = info.desc().child("channels").child("channel")
    while not channel.empty():
        described.append(channel)
        channel = channel.next_sibling("channel")
    labels, types, units = (
        [c.child_value(key) for c in described] for key in ("label", "type", "unit")
    )
    return describe_montage(info.channel_count(), labels, types, units, unit)
