"""NumPy's .npy, which holds numbers and nothing else."""

from pathlib import Path

import numpy as np

from .._data import Recording
from .._support import notice
from .common import ASK_UNIT, ReadOptions, as_recording


def read_array(path: Path, name: str, options: ReadOptions) -> Recording:
    """The longer of two axes is time. Three are epochs, channels and samples, as in MNE."""
    array = np.load(path, mmap_mode="r", allow_pickle=False)  # which checks it against its size
    if array.dtype.kind not in "iuf" or not array.size or not 1 <= array.ndim <= 3:
        raise ValueError(
            f"{name} holds {array.dtype} in the shape {array.shape}. Save numbers, with a row for "
            "each sample and a column for each channel."
        )
    samples, gaps = np.array(array, np.float32 if array.dtype == np.float32 else float), []
    if array.ndim == 3:
        samples, gaps = (
            np.hstack(list(samples)).T,
            [i * array.shape[2] for i in range(1, len(array))],
        )
    elif len(samples := samples.reshape(len(array), -1)) < samples.shape[1]:
        samples = samples.T
    recording = as_recording(name, samples, None, [], [], options, gaps)
    if array.ndim > 1 and samples.shape != array.shape:
        notice(f"{name}, of the shape {array.shape}, is taken to have {samples.shape[1]} channels.")
    if options.unit is None:
        notice(f"{name} does not tell its unit, so it is taken to be in microvolts. {ASK_UNIT}")
    return recording
