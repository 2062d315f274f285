"""The last seconds of EEG, as traces, as spectra and as a verdict on each electrode."""

import time
from collections import deque
from typing import Any

import numpy as np
import scipy

from .._live import StreamDescription
from .._support import Floats, Samples
from ..filters import BandPass
from .review import head_positions

_SHOWN, _JUDGED, _SETTLING = 4.0, 3, 1.0  # seconds
_REFRESH = 0.2
_POINTS = 400  # of a trace
_FLAT, _NOISY, _MAINS = 0.1, 75.0, 30.0  # microvolts RMS
_FLOOR = 1.0  # microvolts RMS; with every channel under it, only the amplifier is heard
_HIGHEST = 70  # Hz of a spectrum, so that either mains shows
_OUTLIER = 5  # times the median channel


class SignalQuality:
    """``add`` is cheap. The work is in ``view``, which another thread may call."""

    def __init__(self, description: StreamDescription) -> None:
        self._sfreq, self._montage = description.sfreq, description.montage
        band = 1, min(40, 0.4 * description.sfreq)
        self._band = BandPass(band, description.sfreq, len(description.montage.names), order=2)
        self._positions = head_positions(self._montage.names)
        self._chunks: deque[Samples] = deque()
        self._length = 0
        self._view: dict[str, Any] | None = None
        self._stale_at = 0.0

    def add(self, samples: Samples) -> None:
        self._chunks.append(samples)
        self._length += len(samples)
        while self._length - len(self._chunks[0]) >= (_SHOWN + _SETTLING) * self._sfreq:
            self._length -= len(self._chunks.popleft())

    def view(self) -> dict[str, Any] | None:
        if (began := time.monotonic()) >= self._stale_at and self._length > _JUDGED * self._sfreq:
            self._view = self._describe(self._montage.extract(np.vstack(self._chunks.copy())))
            self._stale_at = began + max(_REFRESH, 10 * (time.monotonic() - began))
        return self._view

    def _describe(self, raw: Samples) -> dict[str, Any]:
        second = round(self._sfreq)
        self._band.reset()
        filtered = np.nan_to_num(self._band.process(raw)[-round(_SHOWN * self._sfreq) :])
        recent = raw[-second:].astype(float)
        missing = ~np.isfinite(recent).all(axis=0)
        recent[:, missing] = 0
        # The median of three seconds, so that a blink condemns no electrode.
        seconds = np.array_split(filtered[-_JUDGED * second :], _JUDGED)
        levels = np.median([part.std(axis=0) for part in seconds], axis=0)
        flat = (recent.std(axis=0) < _FLAT) | (levels.max() < _FLOOR)
        repeats = not flat.all() and len(np.unique(recent, axis=0)) <= second / 4
        noisy = levels > min(_NOISY, _OUTLIER * np.median(levels[~flat]) if not flat.all() else 0)
        verdicts = np.select(
            [missing | repeats, flat, self._mains(recent) > _MAINS, noisy],
            ["no data", "flat", "mains", "noisy"],
            "good",
        )
        traces = np.clip(filtered[:: -(-len(filtered) // _POINTS)], -999, 999)
        return {
            "names": self._montage.names,
            "verdicts": verdicts.tolist(),
            "levels": np.nan_to_num(levels).round(1).tolist(),
            "traces": traces.T.round().astype(int).tolist(),
            "spectra": self._spectra(np.nan_to_num(raw, posinf=0, neginf=0)).T.tolist(),
            "positions": self._positions,
        }

    def _spectra(self, raw: Samples) -> Floats:
        """In dB of 1 µV²/Hz, at each hertz from 1 on."""
        _, power = scipy.signal.welch(
            raw.astype(float), self._sfreq, nperseg=round(self._sfreq), axis=0
        )
        return np.asarray(10 * np.log10(np.maximum(power[1 : _HIGHEST + 1], 1e-6))).round()

    def _mains(self, second: Floats) -> Floats:
        """The RMS at 50 or 60 Hz."""
        spectrum = np.abs(np.fft.rfft(second - second.mean(axis=0), axis=0))
        lines = [line for line in (50, 60) if line < len(spectrum)]
        return np.asarray(spectrum[lines].max(axis=0, initial=0) * np.sqrt(2) / len(second))
