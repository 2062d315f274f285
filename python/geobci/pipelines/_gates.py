"""Artifact gates: each one's settings, what it learns in calibration, and its form in the core."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import _core, geometry
from .._arrays import Floats
from ..classifiers._parts import NOTHING, Arrays, schedule
from ..covariance import covariances
from ..filters import SosFilter, _design_band_pass
from ._channels import find_channels
from ._options import flag, nested, number, option, optional, positive, several, span, spans, text
from ._signal import Signal

#: The band-passed EEG of a scalp, in microvolts, lies well inside this.
_PLAUSIBLE_RMS = (0.05, 2000.0)
#: The calibration's variances count for this many seconds of a new day.
_VARIANCE_PRIOR = 5.0
_POTATO_PATIENCE = 10.0  # seconds; no artifact lasts longer
_MOST_POTATO_BYTES = 2**27


class Gate(Protocol):
    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        """Learns from preprocessed stretches of all the signal's channels."""

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]: ...


def _within(arrays: Mapping[str, Floats], prefix: str) -> Arrays:
    return {key.removeprefix(prefix): a for key, a in arrays.items() if key.startswith(prefix)}


def _numbered(parts: Sequence[Arrays]) -> Arrays:
    return {f"{i}.{key}": array for i, part in enumerate(parts) for key, array in part.items()}


def _each_numbered(arrays: Mapping[str, Floats]) -> list[Arrays]:
    return [_within(arrays, f"{i}.") for i in range(len({key.split(".")[0] for key in arrays}))]


def _input(arrays: Mapping[str, Floats]) -> _core.GateInput:
    channels = arrays["channels"].astype(int).tolist()
    return _core.GateInput(channels, arrays.get("mixing", NOTHING), arrays["filter"])


def _watched(arrays: Arrays, excerpts: Sequence[Floats]) -> list[Floats]:
    """The signals that a gate with this input sees."""
    picked = (excerpt[:, arrays["channels"].astype(int)] for excerpt in excerpts)
    mixed = (x @ arrays["mixing"].T if "mixing" in arrays else x for x in picked)
    return [SosFilter(arrays["filter"], x.shape[1]).process(x) for x in mixed]


def _finite(signals: Sequence[Floats]) -> Floats:
    samples = np.vstack(signals)
    return np.asarray(samples[np.isfinite(samples).all(axis=1)])


def _eeg_input(signal: Signal, band: tuple[float, float], order: int) -> Arrays:
    return {
        "channels": np.arange(len(signal.eeg), dtype=float),
        "filter": _design_band_pass(band, signal.timing.rate, order),
    }


@dataclass(frozen=True)
class Amplitude:
    """Benaroch et al. 2021, section 2.4.1."""

    limit: float = option(70.0, positive())
    band: tuple[float, float] = option((8.0, 24.0), span)

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        arrays = _eeg_input(signal, self.band, 4)
        typical = 1.48 * float(np.median(np.abs(_finite(_watched(arrays, excerpts)))))
        if not _PLAUSIBLE_RMS[0] < typical < _PLAUSIBLE_RMS[1]:
            raise ValueError(
                f"The amplitude gate works in microvolts, but the filtered EEG is typically "
                f"{typical:.2g}, so its unit must be another. Give the right one with --unit, "
                "or unit= in read_recording, or use the variance gate, which needs none."
            )
        return arrays

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return [_core.AmplitudeGate(_input(arrays), self.limit)]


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
            "filter": _design_band_pass(self.band, signal.timing.rate, 4),
        }
        if len(places) == 3:
            arrays["mixing"] = np.array([[1, 0, -1], [-0.5, 1, -0.5]])
        magnitudes = np.abs(_finite(_watched(arrays, excerpts)))
        return arrays | {
            "limits": magnitudes.mean(axis=0) + self.deviations * magnitudes.std(axis=0)
        }

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return [_core.MeanMagnitudeGate(_input(arrays), arrays["limits"])]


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
        rate = signal.timing.rate
        bands = [(low, min(high, 0.45 * rate)) for low, high in self.band if low < 0.4 * rate]
        fitted = []
        for band in bands or self.band:
            arrays = _eeg_input(signal, band, 2)
            arrays["filter"] = np.vstack([arrays["filter"], *_mains_filters(rate)])
            powers = _finite(_watched(arrays, excerpts)) ** 2
            blocks = np.array_split(
                powers, max(1, int(len(powers) / max(1, self.smoothing * rate)))
            )
            reference = np.median([block.mean(axis=0) for block in blocks], axis=0)
            fitted.append(arrays | {"reference": np.maximum(reference, 1e-12 * reference.max())})
        return _numbered(fitted)

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        timing = signal.timing
        weight = 1 - 0.1 ** (1 / (self.smoothing * timing.rate))  # nine tenths within `smoothing`
        adaptation = schedule(True, timing.steps(_VARIANCE_PRIOR), timing.steps(self.half_life))
        return [
            _core.VarianceGate(_input(own), own["reference"], weight, self.threshold, adaptation)
            for own in _each_numbered(arrays)
        ]


def _mains_filters(rate: float) -> list[Floats]:
    """Hum can hide a blink. The notches are wide, since a narrow one rings at each lost sample."""
    from scipy.signal import iirnotch

    notches = [np.concatenate(iirnotch(hum, 2.5, fs=rate)) for hum in (50, 60) if hum < rate / 2]
    return 2 * notches


@dataclass(frozen=True)
class PotatoView:
    """The channels and frequencies that one potato looks at."""

    channels: tuple[str, ...] | None = option(None, optional(several(text)))
    band: tuple[float, float] = option((1.0, 20.0), span)
    stop: bool = option(False, flag)


def _fit_potato(
    view: PotatoView, threshold: float, signal: Signal, excerpts: Sequence[Floats]
) -> Arrays:
    timing = signal.timing
    places = find_channels(view.channels or signal.eeg, signal.channels, "The recording")
    sections = _design_band_pass(view.band, timing.rate, 4, stop=view.stop)
    arrays = {"channels": np.array(places, float), "filter": sections}
    length, hop = timing.window // timing.decimation, timing.hop // timing.decimation
    hop *= (
        1
        + sum(map(len, excerpts))
        // hop
        * 8
        * len(places)
        * (len(places) + length)
        // _MOST_POTATO_BYTES
    )
    stacks = (
        sliding_window_view(x, length, axis=0)[::hop]
        for x in _watched(arrays, excerpts)
        if len(x) >= length
    )
    matrices = np.concatenate([covariances(w[w.std(axis=2).min(axis=1) > 0]) for w in stacks])
    for _ in range(100):  # drop outliers until none is left
        centre = geometry.mean(matrices)
        logs = np.log(geometry.distance(matrices, centre))
        inside = logs < logs.mean() + threshold * logs.std()
        if inside.all():
            break
        if inside.sum() < 3:
            raise ValueError(
                f"A potato with threshold {threshold:g} rejects every window. Raise it."
            )
        matrices = matrices[inside]
    return arrays | {"centre": centre, "spread": np.array([logs.mean(), logs.std()])}


def _potato_gate(
    fitted: Sequence[Mapping[str, Floats]],
    significance: float,
    half_life: float | None,
    signal: Signal,
) -> list[Any]:
    potatoes = [_core.Potato(_input(own), own["centre"], *own["spread"]) for own in fitted]
    adaptation = schedule(half_life is not None, np.inf, signal.timing.steps(half_life or 1))
    return [
        _core.PotatoGate(potatoes, significance, adaptation, signal.timing.steps(_POTATO_PATIENCE))
    ]


@dataclass(frozen=True)
class Potato(PotatoView):
    """Closes when the z-score of the log distance to the clean windows' mean is too high."""

    threshold: float = option(3.0, number(0.5, 30))
    half_life: float | None = option(60.0, optional(positive()))

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        return _fit_potato(self, self.threshold, signal, excerpts)

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return _potato_gate([arrays], NormalDist().cdf(-self.threshold), self.half_life, signal)


@dataclass(frozen=True)
class PotatoField:
    """Small potatoes whose evidence is joined (Ivanov and Chau 2023, section 2.4)."""

    potatoes: tuple[PotatoView, ...] | None = option(
        None, optional(several(nested(PotatoView, "potatoes")))
    )
    significance: float = option(0.01, positive(0.5))
    threshold: float = option(3.0, number(0.5, 30))
    half_life: float | None = option(60.0, optional(positive()))

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        return _numbered(
            [_fit_potato(view, self.threshold, signal, excerpts) for view in self._views(signal)]
        )

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return _potato_gate(_each_numbered(arrays), self.significance, self.half_life, signal)

    def _views(self, signal: Signal) -> Sequence[PotatoView]:
        """By default, pairs of channels watch for lost contact, and fours for all else."""

        def groups(size: int) -> list[tuple[str, ...]]:
            return [tuple(signal.eeg[i : i + size]) for i in range(0, len(signal.eeg), size)]

        outside = (8.0, min(38.0, 0.4 * signal.timing.rate))
        return self.potatoes or [
            *(PotatoView(pair) for pair in groups(2)),
            *(PotatoView(four, outside, True) for four in groups(4)),
        ]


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
        name: gate.core(signal, _within(arrays, f"gate.{name}.")) for name, gate in gates.items()
    }
