"""The gates that watch how far a window's covariance lies from the clean ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ... import _core
from ..._classifier_arrays import fit_potato
from ..._data import find_channels
from ..._support import (
    Arrays,
    Floats,
    design_band_pass,
    flag,
    nested,
    number,
    option,
    optional,
    positive,
    schedule,
    several,
    span,
    text,
)
from ...covariance import covariances
from .frontend import Signal
from .gate_arrays import core_input, each_numbered, numbered, watched

_PATIENCE = 10.0  # seconds; no artifact lasts longer
_MOST_BYTES = 2**27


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
    sections = design_band_pass(view.band, timing.rate, 4, stop=view.stop)
    arrays = {"channels": np.array(places, float), "filter": sections}
    length, hop = timing.window // timing.decimation, timing.hop // timing.decimation
    window_bytes = 8 * len(places) * (len(places) + length)
    hop *= 1 + sum(map(len, excerpts)) // hop * window_bytes // _MOST_BYTES
    stacks = (
        sliding_window_view(x, length, axis=0)[::hop]
        for x in watched(arrays, excerpts)
        if len(x) >= length
    )
    matrices = np.concatenate([covariances(w[w.std(axis=2).min(axis=1) > 0]) for w in stacks])
    return arrays | fit_potato(matrices, threshold)


def _potato_gate(
    fitted: Sequence[Mapping[str, Floats]],
    significance: float,
    half_life: float | None,
    signal: Signal,
) -> list[Any]:
    potatoes = [_core.Potato(core_input(one), one["centre"], *one["spread"]) for one in fitted]
    adaptation = schedule(half_life is not None, np.inf, signal.timing.steps(half_life or 1))
    return [_core.PotatoGate(potatoes, significance, adaptation, signal.timing.steps(_PATIENCE))]


@dataclass(frozen=True)
class Potato(PotatoView):
    """Closes when the z-score of the log distance to the clean windows' mean is too high."""

    threshold: float = option(3.0, number(0.5, 30))
    half_life: float | None = option(60.0, optional(positive()))

    def fit(self, signal: Signal, excerpts: Sequence[Floats]) -> Arrays:
        return _fit_potato(self, self.threshold, signal, excerpts)

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return _potato_gate(
            [arrays], math.erfc(self.threshold / math.sqrt(2)) / 2, self.half_life, signal
        )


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
        return numbered(
            [_fit_potato(view, self.threshold, signal, excerpts) for view in self._views(signal)]
        )

    def core(self, signal: Signal, arrays: Mapping[str, Floats]) -> list[Any]:
        return _potato_gate(each_numbered(arrays), self.significance, self.half_life, signal)

    def _views(self, signal: Signal) -> Sequence[PotatoView]:
        """By default, pairs of channels watch for lost contact, and fours for all else."""

        def groups(size: int) -> list[tuple[str, ...]]:
            return [tuple(signal.eeg[i : i + size]) for i in range(0, len(signal.eeg), size)]

        outside = (8.0, min(38.0, 0.4 * signal.timing.rate))
        return self.potatoes or [
            *(PotatoView(pair) for pair in groups(2)),
            *(PotatoView(four, outside, True) for four in groups(4)),
        ]
