"""Finds bad channels in a calibration, where there is no model yet to hold them against.

A channel's misfit is the variance that its best-correlated neighbour leaves unexplained, over the
median channel's. One neighbour is enough to see noise, and no other bad channel can disturb that.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._support import Floats, Samples
from ...filters import BandPass

_BLOCK_SECONDS = 2.0
_BAND = (8.0, 30.0)
_OVER_ITSELF = 16  # of a channel's misfit to the lower quartile of its own
_OVER_OTHERS = 40  # of a channel's misfit, if it also shares under half its variance
_NOTABLE, _HOPELESS = 0.1, 0.4  # shares of the time for which a channel is bad


def screen_channels(
    excerpts: Sequence[Samples], columns: Sequence[Sequence[int]], sfreq: float
) -> dict[int, float]:
    """The channels to leave out, with the share of the time for which each is bad.

    Where another is bad, the excerpts are set to NaN, so that no gate or reference learns from it.
    """
    blocks = _bad_blocks(
        (x.take(used, axis=1) for x, used in zip(excerpts, columns, strict=True)), sfreq
    )
    if not len(everything := np.vstack(blocks)):
        return {}
    shares, length = everything.mean(axis=0), round(_BLOCK_SECONDS * sfreq)
    hopeless = shares >= _HOPELESS
    if hopeless.sum() > len(shares) / 2:  # then the stream is at fault, and no electrode
        return {}
    repairable = (shares >= _NOTABLE) & ~hopeless
    if everything[:, repairable].any(axis=1).mean() < 0.5:
        for excerpt, bad in zip(excerpts, blocks, strict=True):
            for block in np.flatnonzero(bad[:, repairable].any(axis=1)):
                excerpt[block * length : (block + 1) * length] = np.nan
    return {int(channel): float(shares[channel]) for channel in np.flatnonzero(hopeless)}


def _bad_blocks(excerpts: Iterable[Samples], sfreq: float) -> list[NDArray[np.bool_]]:
    """For each excerpt, ``(n_blocks, n_channels)``: where a channel is dead or noisy."""
    measures = [_measure(excerpt, sfreq) for excerpt in excerpts]
    misfits = np.vstack([misfit for misfit, _ in measures])
    usual = [np.quantile(x[x > 0], 0.25) if np.any(x > 0) else 1.0 for x in misfits.T]
    limit = _OVER_ITSELF * np.maximum(usual, 1)
    return [
        (misfit == 0) | (misfit > limit) | ((misfit > _OVER_OTHERS) & (shared < 0.5))
        for misfit, shared in measures
    ]


def _measure(samples: Samples, sfreq: float) -> tuple[Floats, Floats]:
    """The misfit, which is 0 for a dead channel, and the share of variance that is explained."""
    length, n = round(_BLOCK_SECONDS * sfreq), samples.shape[1]
    count = len(samples) // max(1, length)
    misfit, shared = np.ones((count, n)), np.ones((count, n))
    if n < 3 or sfreq < 4 * _BAND[0]:
        return misfit, shared
    band_pass = BandPass((_BAND[0], min(_BAND[1], 0.45 * sfreq)), sfreq, n)
    for block, raw in enumerate(samples[: count * length].reshape(count, length, n)):
        filtered = band_pass.process(raw)
        with np.errstate(over="ignore", invalid="ignore"):
            products = filtered.T @ filtered
        size = np.sqrt(products.diagonal())
        live = (size > 0) & np.isfinite(size) & (raw != raw[0]).any(axis=0)
        if live.sum() < 2:  # the stream's fault, and no electrode's
            continue
        correlations = products[live][:, live] / size[live] / size[live, None]
        shared[block, live] = np.max((correlations - np.eye(live.sum())) ** 2, axis=0)
        left = (size[live] / size[live].max()) ** 2 * np.maximum(1 - shared[block, live], 1e-3)
        misfit[block] = 0
        misfit[block, live] = left / max(np.median(left), 1e-300)
    return misfit, shared
