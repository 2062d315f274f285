"""Designing Butterworth filters, with SciPy loaded only then."""

import functools

import numpy as np

from .arrays import Floats


def design_band_pass(
    band: tuple[float, float], sfreq: float, order: int, stop: bool = False
) -> Floats:
    if np.shape(band) != (2,) or not 0 < band[0] < band[1]:
        raise ValueError(f"The band must be (low, high) in Hz with 0 < low < high, not {band}.")
    if not band[1] < sfreq / 2:
        raise ValueError(
            f"The band {band[0]:g}-{band[1]:g} Hz reaches the Nyquist frequency, {sfreq / 2:g} Hz "
            f"at a rate of {sfreq:g} Hz. Lower its upper edge."
        )
    if order != int(order) or not 1 <= order <= 16:
        raise ValueError(f"The filter's order must be a whole number from 1 to 16, not {order}.")
    kind = "bandstop" if stop else "bandpass"
    return _sections(float(band[0]), float(band[1]), float(sfreq), int(order), kind).copy()


@functools.lru_cache(256)  # a study asks for the same few filters thousands of times
def _sections(low: float, high: float, sfreq: float, order: int, kind: str) -> Floats:
    from scipy.signal import butter

    return np.asarray(butter(order, (low, high), kind, fs=sfreq, output="sos"))
