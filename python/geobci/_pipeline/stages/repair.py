"""The repair of channels: what a model holds for it, and its form in the core."""

from collections.abc import Mapping

import numpy as np

from ... import _core, geometry
from ..._support import Floats

CAUSES = _core.fault_names
_RIDGE = 1e-6  # of the mean variance; CSP takes average-referenced EEG with no shrinkage


def regularized(matrices: Floats, ridge: float = _RIDGE) -> Floats:
    result = np.array(matrices, float, order="C")
    diagonal = np.einsum("...ii->...i", result)
    diagonal += ridge * diagonal.mean(axis=-1, keepdims=True)
    return result


def aligned_references(arrays: Mapping[str, Floats]) -> Floats | None:
    """The calibration's mean in each band, as the classifier sees it."""
    for name in ("references", "alignment.target", "repair.references"):
        if name in arrays:
            return regularized(arrays[name])
    return None


def sensor_frames(arrays: Mapping[str, Floats]) -> Floats | None:
    """For each band a matrix M, so that M T M' takes a recentered T back to the electrodes."""
    if (references := aligned_references(arrays)) is None:
        return None
    frames = geometry.sqrtm(references)
    if "alignment.baseline" not in arrays:
        return frames
    baseline, target = arrays["alignment.baseline"], arrays["alignment.target"]
    return np.asarray(geometry.sqrtm(baseline) @ geometry.invsqrtm(target) @ frames)


def core_repair(
    frames: Floats,
    contrasts: Floats,
    sfreq: float,
    automatic: bool,
    limit: float,
    own_cap: bool = True,
) -> _core.RepairSettings:
    """``contrasts`` are recentered, and shaped ``(n_classes, n_bands, n, n)``."""
    transposed = frames.swapaxes(1, 2)
    by_class = [list(frames @ bands @ transposed) for bands in contrasts]
    return _core.RepairSettings(
        list(frames @ transposed), sfreq, automatic, limit, by_class, own_cap
    )
