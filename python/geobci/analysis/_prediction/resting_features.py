"""Predictors of performance from resting baselines (Benaroch's thesis, 6.2)."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..._data import Recording, channel_levels
from ..._pipeline import Settings, laplacian_weights, require_live_laplacian
from ..._support import Floats, notice
from .eye_artifacts import remove_eye_artifacts
from .spectrum import fit_spectrum

Laplacian = Mapping[str, Sequence[str]]

#: Gamma stops short of the thesis's 50 Hz, where the mains would count as brain activity.
_BANDS = {"theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 48)}
_MIDDLE, _EPOCH, _HOP, _SEGMENT = 120, 10, 7, 2  # seconds
_NOISY = 4  # times the median epoch's power
_LEAST_EPOCHS = 3


def resting_predictors(
    eyes_open: Recording | None = None,
    eyes_closed: Recording | None = None,
    *,
    laplacian: Laplacian | None = None,
    ica: bool = False,
) -> dict[str, float]:
    """Predictors of a user's performance, from their EEG at rest (Benaroch's thesis, 6.2).

    Each is a mean over the Laplacians: C3 and C4, each less the mean of its neighbours.
    The spectrum from 2 to 30 Hz, over epochs of 10 s that overlap by 3 s, goes to
    :func:`fit_spectrum`. All names but the last two end in ``_open`` or ``_closed``.

    - ``smr_predictor``, ``beta_predictor``: The fit's greatest height above its floor, at 5-15 and
      15-30 Hz, in dB.
    - ``noise_exponent``: λ. The fit is in decibels, so λ is the floor's bend: near 0 for any pure
      power law.
    - Those three with ``_variance``: Their variance across the epochs.
    - ``theta``, ``alpha``, ``beta``, ``gamma``: Shares of the power at 4-8, 8-13, 13-30 and 30-48
      Hz.
    - ``alpha_theta``: Their ratio.
    - ``pp_factor``: ``(alpha + beta) / (theta + gamma)``, eyes open.
    - ``rsp``: ``(alpha_open + alpha_closed) / (theta_open + beta_open + beta_closed)``.

    Unlike in the thesis, gamma ends at 48 Hz, to keep the mains out. An epoch with four times the
    median power is dropped, in place of Autoreject and RANSAC. Peaks are bounded in place and
    width.

    Args:
        eyes_open, eyes_closed: Resting baselines; at least one. The middle two minutes are used,
            and 24 s is the least that works.
        laplacian: Each centre's neighbours, if not the thesis's four around C3 and C4.
        ica: Apply :func:`remove_eye_artifacts` first.

    Returns:
        Each predictor by name, such as ``"smr_predictor_open"``, the height in decibels of the
        sensorimotor rhythm's peak.

    Raises:
        ValueError: If there is no baseline, or one is too short, too noisy, sampled below 96 Hz, or
            has a Laplacian's channel missing or flat.

    Warns:
        DataWarning: Of epochs that are left out.

    Examples:
        >>> rest = geobci.SimulatedUser().record_rest(seconds=30)
        >>> resting_predictors(rest)["smr_predictor_open"] > 3
        True
    """
    given = {"open": eyes_open, "closed": eyes_closed}
    features: dict[str, float] = {}
    for state, recording in given.items():
        if recording is not None:
            what = recording.name or f"The eyes-{state} baseline"
            weights = laplacian_weights(laplacian or Settings().laplacian, recording.channels, what)
            require_live_laplacian(
                channel_levels(recording.data), weights, recording.channels, what
            )
            cleaned = remove_eye_artifacts(recording) if ica else recording
            of_state = _describe(*_epoch_spectra(cleaned, weights, what))
            features |= {f"{name}_{state}": value for name, value in of_state.items()}
    if not features:
        raise ValueError("There is no baseline. Pass eyes_open, eyes_closed or both.")
    if eyes_open is not None:
        theta, alpha, beta, gamma = (features[f"{band}_open"] for band in _BANDS)
        features["pp_factor"] = (alpha + beta) / (theta + gamma)
        if eyes_closed is not None:
            features["rsp"] = (alpha + features["alpha_closed"]) / (
                theta + beta + features["beta_closed"]
            )
    return features


def _epoch_spectra(recording: Recording, weights: Floats, what: str) -> tuple[Floats, Floats]:
    """Frequencies, and the power of the clean epochs as ``(epochs, centres, frequencies)``."""
    from scipy.signal import welch

    rate, total = recording.sfreq, len(recording.data)
    if rate < 2 * _BANDS["gamma"][1]:
        raise ValueError(f"{what} is sampled at {rate:g} Hz. The gamma band needs at least 96.")
    used = np.flatnonzero(weights.any(axis=1))
    signal, length = recording.data[:, used] @ weights[used], round(_EPOCH * rate)
    margin = max(0, total - round(_MIDDLE * rate)) // 2
    starts = range(margin, total - margin - length + 1, round(_HOP * rate))
    whole = [s for s in starts if not any(s < gap < s + length for gap in recording.gaps)]
    epochs = np.array([signal[s : s + length].T for s in whole])
    epochs = epochs.reshape(-1, weights.shape[1], length)
    epochs = epochs[np.isfinite(epochs).all(axis=(1, 2))]
    epochs = epochs[np.all(np.ptp(epochs, axis=2) > 0, axis=1)]
    if len(epochs) < _LEAST_EPOCHS:
        raise ValueError(
            f"{what} has too few whole epochs of {_EPOCH} s without NaN or flat channels: "
            f"{len(epochs)} of the {_LEAST_EPOCHS} needed. Record two minutes of rest."
        )
    frequencies, power = welch(epochs, rate, nperseg=round(_SEGMENT * rate), detrend="linear")
    level = power[..., (frequencies >= 2) & (frequencies < _BANDS["gamma"][1])].sum(axis=2)
    clean = np.all(level <= _NOISY * np.median(level, axis=0), axis=1)
    if clean.sum() < _LEAST_EPOCHS:
        raise ValueError(f"{what} is too noisy around the Laplacians. Check those electrodes.")
    if lost := len(starts) - int(clean.sum()):
        notice(f"Left out {lost} of {len(starts)} epochs of {what} as noisy or broken.")
    return frequencies, power[clean]


def _describe(frequencies: Floats, power: Floats) -> dict[str, float]:
    def fitted(spectra: Floats) -> Floats:
        fits = [fit_spectrum(frequencies, 10 * np.log10(spectrum + 1e-300)) for spectrum in spectra]
        return np.asarray(np.mean([(f.smr, f.beta, f.noise_exponent) for f in fits], axis=0))

    names, mean = ("smr_predictor", "beta_predictor", "noise_exponent"), power.mean(axis=0)
    features = dict(zip(names, fitted(mean), strict=True))
    variances = np.var([fitted(epoch) for epoch in power], axis=0, ddof=1)
    features |= {f"{name}_variance": value for name, value in zip(names, variances, strict=True)}
    bands = np.array(
        [mean[:, (frequencies >= a) & (frequencies < b)].sum(axis=1) for a, b in _BANDS.values()]
    )
    features |= dict(zip(_BANDS, np.mean(bands / bands.sum(axis=0), axis=1), strict=True))
    features["alpha_theta"] = features["alpha"] / features["theta"]
    return {name: float(value) for name, value in features.items()}
