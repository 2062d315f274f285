"""Causal filters for a stream of ``(n_samples, n_channels)`` chunks."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._support import Floats, as_floats, as_samples, design_band_pass

__all__ = ["BandPass", "SosFilter"]


class SosFilter:
    """A causal filter of second-order sections, which keeps its state from chunk to chunk.

    Args:
        sos: ``(n_sections, 6)``, as ``scipy.signal`` designs them with ``output="sos"``.
        n_channels: The stream's width. Each channel is filtered on its own.
        steady_start: Begin as if the first sample had always been there, so that an amplifier's
            offset causes no transient. Otherwise begin at rest, like ``scipy.signal.sosfilt``.

    Raises:
        ValueError: If ``sos`` has another shape, or a section is unstable or not finite.

    Examples:
        >>> mean_of_two = SosFilter([[0.5, 0.5, 0, 1, 0, 0]], n_channels=1)
        >>> mean_of_two.process([[2], [4], [8]]).ravel()
        array([2., 3., 6.])
    """

    def __init__(self, sos: ArrayLike, n_channels: int, *, steady_start: bool = True) -> None:
        sections = np.atleast_2d(as_floats("sos", sos))
        if sections.ndim != 2:
            raise ValueError(f"sos must be shaped (n_sections, 6), not {sections.shape}.")
        self._width = n_channels
        self._core = _core.SosFilter(sections, n_channels, steady_start)
        self._sos = sections.copy()

    @property
    def sos(self) -> Floats:
        """A copy of the sections, ``(n_sections, 6)``."""
        return self._sos.copy()

    def process(self, chunk: ArrayLike) -> Floats:
        """Filters the next samples. How the stream is cut into chunks makes no difference.

        Args:
            chunk: ``(n_samples, n_channels)``, of any length and in any unit.

        Returns:
            The filtered samples as float64, in that shape and unit. NaN or infinity gives NaN at
            that sample and channel only: the filter goes on as if the last good value had been
            held.

        Raises:
            ValueError: If the chunk has another shape.
        """
        return self._core.process(as_samples("chunk", chunk, self._width))

    def reset(self) -> None:
        """Forgets the stream so far."""
        self._core.reset()


class BandPass(SosFilter):
    """A causal Butterworth band-pass, as ``scipy.signal.butter`` designs it.

    It starts at the steady state of the first sample, so an offset causes no transient.

    Args:
        band: ``(low, high)`` in Hz, where the gain is down by 3 dB.
        sfreq: The sampling rate in Hz.
        n_channels: The stream's width.
        order: Of each edge, from 1 to 16.

    Raises:
        ValueError: Unless ``0 < low < high < sfreq / 2`` and the order is in range.

    Examples:
        >>> wave = np.sin(2 * np.pi * 15 * np.arange(1000) / 250)[:, None]
        >>> filtered = BandPass((8, 30), sfreq=250, n_channels=1).process(5000 + wave)
        >>> float(filtered[500:].max().round(1))  # 15 Hz passes, and the offset is gone
        1.0
    """

    def __init__(
        self, band: tuple[float, float], sfreq: float, n_channels: int, *, order: int = 4
    ) -> None:
        super().__init__(design_band_pass(band, sfreq, order), n_channels)
