"""The most discriminant frequency band (Benaroch's thesis, algorithms 1 and 2)."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from ..._data import Recording, find_channels
from ..._support import Floats, Integers
from ..stages import Settings, Timing
from .input_checks import CheckedInput

_BIN = 0.5  # Hz
_SEARCHED = {"free": (5.0, 35.0), "constrained": (5.0, 20.0)}
_PEAK = (8.0, 16.0)
_NARROWEST = 3.5
_EDGE = 0.05  # of the peak's score


def laplacian_weights(
    laplacian: Mapping[str, Sequence[str]], channels: Sequence[str], what: str
) -> Floats:
    """``(n_channels, n_centres)``: each centre less the mean of its neighbours."""
    weights = np.zeros((len(channels), len(laplacian)))
    for column, (centre, around) in zip(weights.T, laplacian.items(), strict=True):
        try:
            middle, *others = find_channels([centre, *around], channels, what)
        except ValueError as error:
            raise ValueError(
                f"For the Laplacian around {centre}: {str(error).partition(' Use the same')[0]} "
                "Name the neighbours that you have in the laplacian setting."
            ) from None
        column[others] = -1 / max(1, len(others))
        column[middle] = 1
    return weights


def require_live_laplacian(
    levels: Floats, weights: Floats, channels: Sequence[str], what: str
) -> None:
    if dead := np.flatnonzero(weights.any(axis=1) & (levels == 0)).tolist():
        raise ValueError(
            f"{what} is flat or NaN at {', '.join(channels[i] for i in dead)}. Name other "
            "neighbours in the laplacian setting."
        )


def trial_spectra(
    recording: Recording, weights: Floats, cues: Integers, timing: Timing
) -> tuple[Floats, Floats, Integers]:
    """Frequencies, log power ``(n_trials, n_centres, n_frequencies)``, and which cues gave them."""
    from scipy.signal import welch

    begin, end = timing.interval
    used = np.flatnonzero(weights.any(axis=1))
    inside = np.flatnonzero((cues + begin >= 0) & (cues + end <= len(recording.data)))
    epochs = np.array(
        [recording.data[cue + begin : cue + end, used] @ weights[used] for cue in cues[inside]]
    )
    epochs = epochs.reshape(len(inside), end - begin, weights.shape[1])
    sound = epochs.std(axis=1).min(axis=1) > 0
    length = round(recording.sfreq / _BIN)
    frequencies = np.arange(length // 2 + 1, dtype=np.float64) * _BIN
    if not sound.any():
        return frequencies, np.empty((0, weights.shape[1], len(frequencies))), inside[sound]
    power = welch(
        epochs[sound], nperseg=min(length // 2, end - begin), nfft=length, detrend="linear", axis=1
    )[1]
    return frequencies, np.log(power).swapaxes(1, 2), inside[sound]


def band_scores(log_power: Floats, labels: Integers) -> Floats:
    """For each frequency, how well power on the Laplacian channels correlates with the class.

    More than two classes give the mean over their pairs.
    """
    scores = []
    for pair in itertools.combinations(np.unique(labels), 2):
        chosen = np.isin(labels, pair)
        x, y = (
            log_power[chosen] - log_power[chosen].mean(axis=0),
            labels[chosen] - labels[chosen].mean(),
        )
        correlation = np.tensordot(y, x, 1) / np.sqrt(y @ y * np.sum(x**2, axis=0))
        # With signed sums, opposite effects at C3 and C4 would cancel at the very peak.
        peak = np.abs(correlation).sum(axis=0).argmax()
        scores.append(np.sign(correlation[:, peak]) @ correlation)
    return np.asarray(np.mean(scores, axis=0))


def choose_band(
    frequencies: Floats, log_power: Floats, labels: Integers, algorithm: str
) -> tuple[float, float]:
    from scipy.signal import savgol_filter

    lowest, highest = _SEARCHED[algorithm]
    searched = (frequencies >= lowest) & (frequencies <= min(highest, frequencies[-1] - 2 * _BIN))
    frequencies, scores = frequencies[searched], band_scores(log_power[:, :, searched], labels)
    constrained, last = algorithm == "constrained", len(frequencies) - 1
    allowed = np.ones(len(scores), bool)
    if constrained:
        scores = savgol_filter(scores, 7, 2)
        allowed = (frequencies >= _PEAK[0]) & (frequencies <= _PEAK[1])
    low = high = peak = int(np.where(allowed, scores, -np.inf).argmax())
    while low > 0 and scores[low - 1] >= _EDGE * scores[peak]:
        low -= 1
    while high < last and scores[high + 1] >= _EDGE * scores[peak]:
        high += 1
    if not constrained:  # a single bin is half a hertz wide
        half = _BIN / 2 if low == high else 0.0
        return float(frequencies[low] - half), float(frequencies[high] + half)
    while frequencies[high] - frequencies[low] < _NARROWEST and high - low < last:
        if high == last or (low > 0 and scores[low] > scores[high]):
            low -= 1
        else:
            high += 1
    while low > 0 and frequencies[low] + frequencies[high] > 2 * _PEAK[1]:
        low -= 1
    while high < last and frequencies[low] + frequencies[high] < 2 * _PEAK[0]:
        high += 1
    return float(frequencies[low]), float(frequencies[high])


def laplacian_spectra(
    recordings: Sequence[Recording], checked: CheckedInput, settings: Settings
) -> tuple[Floats, Floats, Integers]:
    """As :func:`trial_spectra` over all runs, with each trial's label."""
    powers, labels = [], []
    for run in checked.runs:
        weights = laplacian_weights(settings.laplacian, run.channels, run.name) * run.gain
        require_live_laplacian(run.levels, weights, run.channels, run.name)
        timing = settings.timing(run.sfreq)
        frequencies, power, used = trial_spectra(recordings[run.index], weights, run.cues, timing)
        powers.append(power)
        labels.append(run.labels[used])
    if len(np.unique(np.concatenate(labels))) < 2:
        raise ValueError(
            "The Laplacian channels are flat or NaN in the trials. Choose others in the "
            "laplacian setting."
        )
    return frequencies, np.concatenate(powers), np.concatenate(labels)
