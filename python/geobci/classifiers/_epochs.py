"""Epochs as arrays or as MNE's, and as the recordings that a calibration takes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._data import Recording
from .._support import Floats, Integers, as_floats


class Epochs(NamedTuple):
    """Only MNE's have more than ``data``, which is ``(n_epochs, n_channels, n_times)``."""

    data: Floats
    channels: list[str] | None = None
    sfreq: float | None = None
    labels: NDArray[np.str_] | None = None


def as_epochs(X: Any) -> Epochs:
    """scikit-learn may cut MNE's ``Epochs`` into a list of them."""
    parts = X if isinstance(X, list | tuple) else [X]
    if parts and all(hasattr(part, "get_data") and hasattr(part, "event_id") for part in parts):
        epochs = _from_mne(parts)
    else:
        epochs = Epochs(as_floats("X", X))
    if epochs.data.ndim != 3 or not epochs.data.size:
        raise ValueError(
            "X must be MNE's Epochs or be shaped (n_epochs, n_channels, n_times), but its shape is "
            f"{epochs.data.shape}."
        )
    if not (finite := np.isfinite(epochs.data).all(axis=2)).all():
        epoch, channel = np.argwhere(~finite)[0]
        raise ValueError(
            f"X[{epoch}] contains NaN or infinity in channel {channel}. Drop or repair that epoch."
        )
    if (flat := (epochs.data == epochs.data[:, :, :1]).all(axis=(1, 2))).any():
        raise ValueError(f"X[{flat.argmax()}] is flat in every channel. Drop that epoch.")
    return epochs


def _from_mne(parts: Sequence[Any]) -> Epochs:
    info = parts[0].info
    kinds = zip(info["ch_names"], info.get_channel_types(), strict=True)
    channels = [name for name, kind in kinds if kind in ("eeg", "csd") and name not in info["bads"]]
    if not channels:
        raise ValueError("The Epochs have no good EEG channel. Check their types and their bads.")
    data = np.concatenate([part.get_data(picks=channels, verbose="error") for part in parts])
    labels = []
    for part in parts:  # after get_data, which may drop some
        names = {code: name for name, code in part.event_id.items()}
        labels += [names[code] for code in part.events[:, 2]]
    return Epochs(as_floats("X", data), channels, info["sfreq"], np.array(labels))


def joined(
    data: Floats, labels: Integers, sfreq: float, channels: Sequence[str] | None, day: str | None
) -> Recording:
    """End to end, each with its cue at its first sample. The gaps start the filters anew."""
    starts = (np.arange(len(data)) * data.shape[2]).tolist()
    samples = data.swapaxes(1, 2).reshape(-1, data.shape[1])
    events = zip(starts, labels.tolist(), strict=True)
    name = "X" if day is None else f"The group {day}"
    return Recording(samples, sfreq, channels, events, gaps=starts, day=day, name=name)
