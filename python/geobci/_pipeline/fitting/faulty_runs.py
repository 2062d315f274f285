"""The repair of channels that fail for part of a calibration, by the decoder's own front end."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from ... import _core, geometry
from ..._data import Recording, unbroken_stretches
from ..._support import Floats, notice
from ..stages import CAUSES, GATED, Signal, core_repair, regularized


class RunRepairs:
    """Holds each run against the mean of excerpts whose faulty stretches are NaN."""

    def __init__(self, signal: Signal, excerpts: Sequence[Floats], limit: float) -> None:
        self._signal, self._settings = signal.sparse(), None
        pieces = [sound_windows(self._signal, x) for x in excerpts]
        traces = [np.trace(bands, axis1=2, axis2=3) for bands in pieces]
        if count := sum(each.shape[1] for each in traces):
            typical = np.median(np.hstack(traces), axis=1, keepdims=True)
            means = np.sum(
                [
                    np.einsum("bw,bwij->bij", typical / each / count, bands)
                    for each, bands in zip(traces, pieces, strict=True)
                ],
                axis=0,
            )
            frames = geometry.sqrtm(regularized(means, 1e-3))
            self._settings = core_repair(frames, np.empty(0), signal.timing.sfreq, True, limit)

    def for_run(
        self, recording: Recording, columns: Sequence[int], gain: float, what: str
    ) -> _core.RepairSettings | None:
        """None if no channel fails, so that a sound run gives the windows that it would anyway."""
        if self._settings is None:
            return None
        signal, faults = self._signal, [np.empty((0, len(self._signal.eeg)), np.int64)]
        width = len(signal.channels)
        frontend = _core.Frontend(signal.core(width, range(width)), [], self._settings)
        for start, stop in unbroken_stretches(recording):
            frontend.restart()
            for chunk in signal.chunks(start, stop):
                samples = np.ascontiguousarray(recording.data[chunk, columns], dtype=float) * gain
                faults.append(frontend.push(samples)[-1])
        by_window = np.vstack(faults)
        for name, history in zip(signal.eeg, by_window.T, strict=True):
            if history.any():
                seconds = np.count_nonzero(history) * signal.timing.hop / signal.timing.sfreq
                notice(
                    f"{name} is bad ({CAUSES[history[history > 0][0]]}) for {seconds:.0f} s of "
                    f"{what}, and is repaired from the other channels there. To leave it out, "
                    "name the others in channels; to use it as it is, set repair=False."
                )
        return self._settings if by_window.any() else None


def sound_windows(signal: Signal, samples: Floats) -> Floats:
    """``(n_bands, n_windows, n, n)`` of those with no NaN and no flat channel."""
    signal = dataclasses.replace(signal, eog=())
    width = len(signal.eeg)
    frontend = _core.Frontend(signal.core(width, range(width)), [], None)
    _, _, covariances, artifact, *_ = frontend.push(np.ascontiguousarray(samples[:, :width]))
    return np.asarray(covariances if np.all(sound := artifact < GATED) else covariances[:, sound])
