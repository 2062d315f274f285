"""A pool's discriminants, laid over the channels, bands and classes of a user's calibration."""

import functools
from collections.abc import Sequence

import numpy as np

from ..._support import Floats, PathLike
from ..fitting import Prior, PriorSource, Readout
from ..stages import Settings, task_classes
from .parts import PoolParts, tell_lacking
from .pool_file import Pool, pool_parts
from .sites import features_of

_LEARNED = "so the user's own trials alone speak there"


def prior_source(pool: Pool | PathLike) -> PriorSource:
    return functools.partial(_prior_of, pool_parts(pool))


def _prior_of(
    pool: PoolParts, channels: Sequence[str], classes: Sequence[str], settings: Settings
) -> Prior:
    shared, rows = pool.match(channels), pool.rows_of(classes)
    if not (known := [name for name, row in zip(classes, rows, strict=True) if row is not None]):
        raise ValueError(
            f"The pool has none of the classes {', '.join(classes)}. It holds "
            f"{', '.join(pool.classes)}. Use those names in events, or do without the pool."
        )
    weights, bias = pool.statistics.restricted(list(shared.values())).readout()
    overlaps, n = _overlaps(settings.band, pool.settings.band), len(channels)
    laid = np.zeros((len(weights), len(overlaps), n * (n + 1) // 2))
    by_band = weights.reshape(len(weights), overlaps.shape[1], -1)
    laid[:, :, features_of(list(shared), n)] = overlaps @ by_band
    readout = Readout(laid.reshape(len(laid), -1), bias * overlaps.sum() / overlaps.shape[1])

    used = [channels[place] for place in shared]
    tell_lacking("channel", channels, used, _LEARNED)
    tell_lacking("class", classes, known, _LEARNED)
    intent = None
    if settings.idle and pool.knows_idling:
        tasks = [rows[k] for k in task_classes(settings, classes)]
        intent = _chosen(readout, [*tasks, len(pool.classes)])
    return Prior(_chosen(readout, rows), intent, pool.report(used, known))


def _chosen(readout: Readout, rows: Sequence[int | None]) -> Readout:
    """A class that the pool lacks lies amid the known ones; beside a single one, amid the rest."""
    identity, known = np.eye(len(readout.bias)), [row for row in rows if row is not None]
    if len(known) == 1:
        known = [row for row in range(len(identity) - 1) if row not in known]
    amid = identity[known].mean(axis=0)
    mixing = np.array([amid if row is None else identity[row] for row in rows])
    mixing -= mixing.mean(axis=0)
    return Readout(mixing @ readout.weights, mixing @ readout.bias)


def _overlaps(ours: Sequence[tuple[float, float]], theirs: Sequence[tuple[float, float]]) -> Floats:
    """How much each of the pool's bands speaks for each of the user's."""
    (low, high), (lower, upper) = np.array(ours).T[:, :, None], np.array(theirs).T
    common = (np.minimum(high, upper) - np.maximum(low, lower)).clip(min=0)
    shares = common / (np.maximum(high, upper) - np.minimum(low, lower))
    if not shares.any():
        bands = ", ".join(f"{begin:g}-{end:g}" for begin, end in theirs)
        raise ValueError(
            f"No band overlaps the pool's, {bands} Hz. Choose other bands, or do without the pool."
        )
    same = shares == 1
    return np.asarray(np.where(same.any(axis=1, keepdims=True), same, shares))
