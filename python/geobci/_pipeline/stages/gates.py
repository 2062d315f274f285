"""Artifact gates: each one's settings, what it learns in calibration, and its form in the core."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ... import _core
from ..._data import find_channels
from ..._support import (
    Arrays,
    Floats,
    design_band_pass,
    option,
    optional,
    positive,
    schedule,
    several,
    span,
    spans,
    text,
)
from .frontend import Signal
from .gate_arrays import core_input, each_numbered, numbered, watched, within
from .potato_gates import Potato, PotatoField

#: From this artifact probability on, a window sends no command and adapts no classifier.
GATED = _core.gated
#: The band-passed EEG of a scalp, in microvolts, lies well inside this.
_PLAUSIBLE_RMS = (0.05, 2000.0)
#: The calibration's variances count for this many seconds of a new day.
_VARIANCE_PRIOR = 5.0


class Gate(Protocol):
    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        """Learns from preprocessed stretches of all the signal's channels."""

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]: ...


def _finite(signals: Iterable[Floats]) -> Floats:
    samples = np.vstack(list(signals))
    return np.asarray(samples[np.isfinite(samples).all(axis=1)])


def _eeg_input(signal: Signal, band: tuple[float, float], order: int) -> Arrays:
    return {
        "channels": np.arange(len(signal.eeg), dtype=float),
        "filter": design_band_pass(band, signal.timing.rate, order),
    }


@dataclass(frozen=True)
class Amplitude:
    """Benaroch et al. 2021, section 2.4.1."""

    limit: float = option(70.0, positive())
    band: tuple[float, float] = option((8.0, 24.0), span)

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        arrays = _eeg_input(signal, self.band, 4)
        typical = 1.48 * float(np.median(np.abs(_finite(watched(arrays, excerpts)))))
        if not _PLAUSIBLE_RMS[0] < typical < _PLAUSIBLE_RMS[1]:
            raise ValueError(
                f"The amplitude gate works in microvolts, but the filtered EEG is typically "
                f"{typical:.2g}, so its unit must be another. Give the right one with --unit, "
                "or unit= in read_recording, or use the variance gate, which needs none."
            )
        return arrays

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return [_core.AmplitudeGate(core_input(arrays), self.limit)]


@dataclass(frozen=True)
class Eog:
    """Benaroch et al. 2021, eq. 1 to 5. Three channels lie above, beside and below one eye; any
    other number are watched as they are."""

    channels: tuple[str, ...] | None = option(None, optional(several(text)))
    deviations: float = option(3.0, positive())
    band: tuple[float, float] = option((1.0, 10.0), span)

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        places = find_channels(self.channels or signal.eog, signal.channels, "The recording")
        arrays = {
            "channels": np.array(places, float),
            "filter": design_band_pass(self.band, signal.timing.rate, 4),
        }
        if len(places) == 3:
            arrays["mixing"] = np.array([[1, 0, -1], [-0.5, 1, -0.5]])
        magnitudes = np.abs(_finite(watched(arrays, excerpts)))
        return arrays | {
            "limits": magnitudes.mean(axis=0) + self.deviations * magnitudes.std(axis=0)
        }

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return [_core.MeanMagnitudeGate(core_input(arrays), arrays["limits"])]


@dataclass(frozen=True)
class Variance:
    """HEAR, as in Hehenberger et al. 2021: running variances against slowly adapting ones.

    By default it watches the eyes' band and the muscles', and not the rhythms that tasks change.
    """

    threshold: float = option(4.0, positive())
    smoothing: float = option(1.0, positive())
    half_life: float = option(30.0, positive())
    band: tuple[tuple[float, float], ...] = option(((1.0, 8.0), (20.0, 100.0)), spans)

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        fitted, length = [], max(1, round(self.smoothing * signal.timing.rate))
        for arrays in self._inputs(signal):
            powers = _finite([_block_powers(x, length) for x in watched(arrays, excerpts)])
            reference = np.median(powers, axis=0) if len(powers) else np.ones(len(signal.eeg))
            fitted.append(arrays | {"reference": np.maximum(reference, 1e-12 * reference.max())})
        return numbered(fitted)

    def assume(self, signal: Signal, variances: Floats) -> Arrays:
        """In place of ``fit``, where there is no recording."""
        return numbered([arrays | {"reference": variances} for arrays in self._inputs(signal)])

    def _inputs(self, signal: Signal) -> list[Arrays]:
        rate = signal.timing.rate
        bands = [(low, min(high, 0.45 * rate)) for low, high in self.band if low < 0.4 * rate]
        inputs = [_eeg_input(signal, band, 2) for band in bands or self.band]
        return [a | {"filter": np.vstack([a["filter"], *_mains_filters(rate)])} for a in inputs]

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        timing = signal.timing
        weight = 1 - 0.1 ** (1 / (self.smoothing * timing.rate))  # nine tenths within `smoothing`
        adaptation = schedule(True, timing.steps(_VARIANCE_PRIOR), timing.steps(self.half_life))
        return [
            _core.VarianceGate(
                core_input(band), band["reference"], weight, self.threshold, adaptation
            )
            for band in each_numbered(arrays)
        ]


def _block_powers(samples: Floats, length: int) -> Floats:
    count = max(1, len(samples) // length)
    blocks = samples[: count * length].reshape(count, -1, samples.shape[1])
    return np.asarray(np.einsum("bij,bij->bj", blocks, blocks) / max(1, blocks.shape[1]))


def _mains_filters(rate: float) -> list[Floats]:
    """Hum can hide a blink. The notches are wide, since a narrow one rings at each lost sample."""
    from scipy.signal import iirnotch

    notches = [np.concatenate(iirnotch(hum, 2.5, fs=rate)) for hum in (50, 60) if hum < rate / 2]
    return 2 * notches


GATES: dict[str, type] = {
    "amplitude": Amplitude,
    "eog": Eog,
    "variance": Variance,
    "potato": Potato,
    "potato_field": PotatoField,
}


def fit_gates(gates: Mapping[str, Gate], signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
    return {
        f"gate.{name}.{key}": array
        for name, gate in gates.items()
        for key, array in gate.fit(signal, excerpts).items()
    }


def core_gates(
    gates: Mapping[str, Gate], signal: Signal, arrays: Mapping[str, Floats]
) -> dict[str, list[Any]]:
    """One gate of the settings may be several in the core."""
    return {
        name: gate.core(signal, within(arrays, f"gate.{name}.")) for name, gate in gates.items()
    }
