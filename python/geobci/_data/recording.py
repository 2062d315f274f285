"""Continuous EEG with its events."""

import hashlib
import itertools
import math
import os
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._support import Floats, Samples, as_samples, notice
from .channels import default_names, looks_like_eog
from .events import canonical_label

_RATE_TOLERANCE = 0.005
_USUAL_MICROVOLTS = 5  # from one sample to the next
_UNITS = {-2: "volts", -1: "millivolts", 0: "microvolts", 1: "nanovolts"}
_OTHER_UNIT = 200  # no change of cap, day or room makes EEG this many times larger or smaller
_TRANSPOSED_ROWS = 256  # at once; so few stay in cache


class Recording:
    """One run of continuous EEG, with its events.

    :func:`read_recording` makes one from a file. Each argument becomes an attribute of its name.

    Args:
        data: ``(n_samples, n_channels)``, in microvolts. float32 is kept; all else becomes float64.
        sfreq: The sampling rate in Hz.
        channels: One name a column; ``ch1``, ``ch2``, ... if none are given.
        events: ``(sample index, label)``; they are put in time order. Labels become text, and
            numeric ones take their plainest spelling, so that ``"2.000"`` becomes ``"2"``.
        eog: The channels that record the eyes, which are not decoded. By default, those so named.
        gaps: The samples before which some were lost. No window spans one.
        day: Any name that the recordings of one day share, such as a date.
        name: What messages call this recording.

    Raises:
        ValueError: If the names do not fit the columns or repeat, ``eog`` names another channel,
            the rate is not positive, or an event is not at a sample of the recording.

    Examples:
        >>> run = Recording(np.zeros((500, 3)), 250, ["C3", "C4", "EOG"], [(125, 2.0)])
        >>> run.duration, run.events, run.eog
        (2.0, [(125, '2')], ['EOG'])
    """

    def __init__(
        self,
        data: ArrayLike,
        sfreq: float,
        channels: Sequence[str] | None = None,
        events: Iterable[tuple[int, object]] = (),
        *,
        eog: Iterable[str] | None = None,
        gaps: Iterable[int] = (),
        day: str | None = None,
        name: str = "",
    ) -> None:
        self.data: Samples = as_samples("data", data)
        self.sfreq = float(sfreq)
        if not (math.isfinite(self.sfreq) and self.sfreq > 0):
            raise ValueError(f"sfreq must be a positive rate in Hz, not {sfreq}.")
        width = self.data.shape[1]
        self.channels = [str(c) for c in (default_names(width) if channels is None else channels)]
        if len(self.channels) != width:
            raise ValueError(
                f"data has shape {self.data.shape}, but there are {len(self.channels)} channel "
                "names. It must be (n_samples, n_channels); transpose data that comes from MNE."
            )
        if repeated := [c for c, count in Counter(self.channels).items() if count > 1]:
            raise ValueError(f"Several channels are named {repeated[0]}. Give each its own name.")
        self.eog = list(filter(looks_like_eog, self.channels) if eog is None else eog)
        if unknown := set(self.eog) - set(self.channels):
            raise ValueError(f"eog names {', '.join(sorted(unknown))}, which channels does not.")
        self.events = sorted((self._event(event) for event in events), key=lambda event: event[0])
        self.gaps = sorted({int(gap) for gap in gaps if 0 < gap < len(self.data)})
        self.day = None if day is None else str(day)
        self.name = name

    @property
    def duration(self) -> float:
        """The length of ``data`` in seconds. Samples lost in gaps do not count."""
        return len(self.data) / self.sfreq

    def __repr__(self) -> str:
        return (
            f"<Recording {self.name + ': ' if self.name else ''}{len(self.channels)} channels, "
            f"{self.duration:.1f} s at {self.sfreq:g} Hz, {len(self.events)} events>"
        )

    def _event(self, event: tuple[int, object]) -> tuple[int, str]:
        if len(event) != 2 or not float(event[0]).is_integer():
            raise ValueError(f"An event is (sample index, label), not {event!r}.")
        if not 0 <= event[0] <= len(self.data):
            raise ValueError(
                f"The event {event!r} lies outside the {len(self.data)} samples of the recording. "
                "Count samples from the first row of data."
            )
        return int(event[0]), canonical_label(event[1])


def fingerprint_of(recording: Recording) -> str:
    """The same for the same EEG, under any name or labels. It gives none of the EEG away."""
    some = recording.data[:: max(1, len(recording.data) // 64)].astype(np.float32)
    return hashlib.sha256(np.sort(some, axis=1).tobytes()).hexdigest()[:16]


def unbroken_stretches(recording: Recording) -> list[tuple[int, int]]:
    return list(itertools.pairwise([0, *recording.gaps, len(recording.data)]))


def marked_samples(recording: Recording, columns: Sequence[int], gain: float) -> Floats:
    """Those columns in one piece, with a NaN after each gap so that no window spans it."""
    samples: Floats = np.ascontiguousarray(recording.data[:, columns], dtype=float) * gain
    samples[recording.gaps] = np.nan
    return samples


def require_rate(rate: float, expected: float, what: str) -> None:
    if abs(rate / expected - 1) > _RATE_TOLERANCE:
        raise ValueError(
            f"{what} is sampled at {rate:g} Hz, but {expected:g} Hz is expected. Use one rate "
            "for calibration and decoding."
        )


def unit_factor(level: float, expected: float) -> float:
    """The power of 1000 that brings data in another unit to the expected level."""
    if level == 0 or 1 / _OTHER_UNIT < level / expected < _OTHER_UNIT:
        return 1.0
    return 1000.0 ** round(math.log(expected / level, 1000))


def describe_unit(level: float, expected: float) -> str | None:
    """The rest of a sentence on data in another unit. The units go by the usual size of EEG."""
    if (factor := unit_factor(level, expected)) == 1:
        return None
    calibrated = round(math.log(expected / _USUAL_MICROVOLTS, 1000))
    found, wanted = (
        _UNITS.get(power, "another unit")
        for power in (calibrated - round(math.log(factor, 1000)), calibrated)
    )
    return (
        f"seems to be in {found}, but the calibration was in {wanted}. Multiply the samples by "
        f"{factor:g}."
    )


def unit_gain(levels: Floats, expected: float, what: str) -> float:
    if (gain := unit_factor(typical_level(levels), expected)) != 1:
        notice(
            f"{what} seems to be in another unit than the calibration, so it is multiplied by "
            f"{gain:g}."
        )
    return gain


def channel_levels(data: Samples) -> Floats:
    """Each channel's typical change between samples: blind to offsets, zero for a flat channel.

    It is an upper quartile, since a coarse converter repeats its values often.
    """
    stride = max(1, len(data) // 20_000)
    after, before = data[1::stride], data[:-1:stride]
    changes = np.empty(after.shape[::-1])
    with np.errstate(invalid="ignore", over="ignore"):
        for first in range(0, len(after), _TRANSPOSED_ROWS):
            rows = slice(first, first + _TRANSPOSED_ROWS)
            changes[:, rows] = np.subtract(after[rows], before[rows], dtype=float).T
    np.abs(changes, out=changes).sort()  # NaN and infinity go last
    counts = np.isfinite(changes).sum(axis=1)
    return np.array(
        [
            np.interp(0.75 * (count - 1), np.arange(count), row[:count]) if count else 0.0
            for row, count in zip(changes, counts, strict=True)
        ]
    )


def typical_level(levels: Floats) -> float:
    return float(np.median(levels[levels > 0])) if levels.any() else 0.0


def as_recordings(recordings: Recording | Iterable[Recording]) -> Sequence[Recording]:
    """A sequence is kept as it is, since it may read its files only when asked."""
    if isinstance(recordings, Recording | str | os.PathLike):
        recordings = [recordings]
    elif not isinstance(recordings, Sequence):
        recordings = list(recordings)
    if not recordings:
        raise ValueError("There are no recordings. Pass at least one.")
    if isinstance(recordings, list | tuple):
        for item in recordings:
            if not isinstance(item, Recording):
                raise TypeError(
                    f"Expected a Recording, not {type(item).__name__}. "
                    "Open files with geobci.read_recording(path)."
                )
    return recordings
