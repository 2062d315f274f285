"""What the chain starts from: filters, gates and references, by a light pass over excerpts."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np

from ... import _core, geometry
from ..._data import marked_samples
from ..._support import Floats, Integers, begun, schedule
from ..stages import Settings, Signal, core_gates, core_repair, fit_gates, regularized
from .input_checks import CheckedInput
from .runs import Run

_WINDOWS_A_DAY = 32
_TOLERANCE = 0.3  # of a mean of so few windows, and well below its own noise


class FrontEnd:
    """``arrays`` are what a model keeps of it."""

    def __init__(
        self, checked: CheckedInput, settings: Settings, signal: Signal, baselines: Sequence[Run]
    ) -> None:
        self.signal, self._settings, self._level = signal, settings, checked.level
        excerpts = [
            run.excerpt.take(checked.columns(signal.channels, run.channels, run.name), axis=1)
            * np.float64(run.gain)
            for run in checked.runs
        ]
        by_day = [
            [x for x, run in zip(excerpts, checked.runs, strict=True) if run.day == day]
            for day in checked.used_days
        ]
        samples = begun(lambda: [_some_windows(signal, of_day) for of_day in by_day])
        self.arrays = {"prefilter": signal.prefilter, "bands": signal.bands}
        self.arrays |= fit_gates(settings.gates, signal, list(map(signal.preprocess, excerpts)))
        self.gates = core_gates(settings.gates, signal, self.arrays)
        self._samples = samples()
        self._repair = self._repair_for(np.hstack(self._samples)) if settings.repair else None

        # Each day's baseline goes to the identity (Benaroch et al. 2021, eq. 11).
        self._resting = [self._resting_means(run) for run in baselines]
        for day, means in enumerate(self._resting):
            frames = geometry.invsqrtm(means)[:, None]
            self._samples[day] = frames @ self._samples[day] @ frames
            identity = np.tile(np.eye(len(signal.eeg)), (len(means), 1, 1))
            self.arrays |= {"alignment.target": identity, "alignment.baseline": means}

    def chain(self, day: int, centering: _core.Centering | None) -> _core.FeatureChain:
        means = self._resting[day] if self._resting else ()
        alignment = [_core.Alignment(np.eye(len(mean)), mean) for mean in means]
        return _core.FeatureChain(*self._core_settings(), alignment, centering)

    def centering(self, day: int) -> _core.Centering:
        """As the decoder's, but from a start that is good enough for the first windows too."""
        settings, timing = self._settings, self.signal.timing
        windows = self._samples[day] if settings.rebias else np.hstack(self._samples)
        rows = np.arange(windows.shape[1])
        try:
            references = rough_means(windows, rows) if len(rows) else self._any_references()
        except ValueError as error:
            needy = "idle" if settings.pipeline.endswith("csp") else settings.pipeline
            raise ValueError(
                f'{needy} needs matrices of full rank: set estimator="lwf". {error}'
            ) from None
        worth = len(rows) * timing.window / timing.hop
        moving = schedule(settings.rebias, worth, settings.half_life_steps(timing))
        return _core.Centering(list(references), moving, settings.tracking(timing))

    def _any_references(self) -> Floats:
        return np.tile(
            self._level**2 * np.eye(len(self.signal.eeg)), (len(self.signal.bands), 1, 1)
        )

    def _core_settings(
        self,
    ) -> tuple[_core.SignalSettings, list[object], _core.RepairSettings | None]:
        return self.signal.core(), list(itertools.chain(*self.gates.values())), self._repair

    def _repair_for(self, windows: Floats) -> _core.RepairSettings | None:
        """Against their mean, in which no loud window outweighs the others."""
        if not windows.size:
            return None
        traces = np.trace(windows, axis1=2, axis2=3)
        shares = np.median(traces, axis=1, keepdims=True) / traces / traces.shape[1]
        frames = geometry.sqrtm(regularized(np.einsum("bw,bwij->bij", shares, windows), 1e-3))
        sfreq = self.signal.timing.sfreq
        return core_repair(frames, np.empty(0), sfreq, True, self._settings.repair_limit)

    def _resting_means(self, baseline: Run) -> Floats:
        samples = marked_samples(baseline.source[baseline.index], baseline.columns, baseline.gain)
        try:
            return np.array(_core.resting_means(samples, *self._core_settings()))
        except ValueError as error:
            raise ValueError(f"{baseline.name} cannot be used. {error}") from None


def rough_means(windows: Floats, rows: Integers) -> Floats:
    """Of each band, from a few of these rows that are spread evenly."""
    few = rows[:: max(1, len(rows) // _WINDOWS_A_DAY)]
    return np.array([geometry.mean(band[few], tol=_TOLERANCE) for band in windows])


def _some_windows(signal: Signal, excerpts: Sequence[Floats]) -> Floats:
    """In pairs that are spread evenly, so that little needs filtering."""
    timing = dataclasses.replace(signal.timing, hop=signal.timing.window)
    apart = max(2 * timing.window, 2 * sum(map(len, excerpts)) // _WINDOWS_A_DAY)
    pairs = (x[i : i + 2 * timing.window] for x in excerpts for i in range(0, len(x), apart))
    return dataclasses.replace(signal, timing=timing).sound_windows(*pairs)
