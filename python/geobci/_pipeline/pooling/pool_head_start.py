"""A pool's discriminants, laid over the channels, bands and classes of a user's calibration."""

import functools
from collections.abc import Sequence

import numpy as np

from ..._support import Floats, PathLike, notice
from ..fitting import Guide, HeadStart, HeadStartSource, Readout
from ..stages import Settings, task_classes
from .parts import PoolParts, tell_lacking
from .pool_file import Pool, pool_parts
from .sites import features_of

_LEARNED = "so the user's own trials alone speak there"


def head_start_source(pool: Pool | PathLike) -> HeadStartSource:
    return functools.partial(_head_start_of, pool_parts(pool))


def _head_start_of(
    pool: PoolParts, channels: Sequence[str], classes: Sequence[str], settings: Settings
) -> HeadStart:
    shared, rows = pool.match(channels), pool.rows_of(classes)
    if not (known := [name for name, row in zip(classes, rows, strict=True) if row is not None]):
        raise ValueError(
            f"The pool has none of the classes {', '.join(classes)}. It holds "
            f"{', '.join(pool.classes)}. Use those names in events, or do without the pool."
        )
    readout, directions = _laid_over(pool, shared, len(channels), settings)

    used = [channels[place] for place in shared]
    tell_lacking("channel", channels, used, _LEARNED)
    tell_lacking("class", classes, known, _LEARNED)
    served = [row for row in rows if row is not None]
    if len(served) > 1 and not pool.strangers.tells_apart(served):
        notice(
            f"The pool is not used, since it does not tell {', '.join(known)} apart in its own "
            "people. Check their markers, or add more people."
        )
        return HeadStart(None, None, pool.report(used, known))
    intent = None
    if settings.idle and pool.knows_idling:
        tasks = [rows[k] for k in task_classes(settings, classes)]
        intent = Guide(_chosen(readout, [*tasks, len(pool.classes)]), directions)
    return HeadStart(Guide(_chosen(readout, rows), directions), intent, pool.report(used, known))


def _laid_over(
    pool: PoolParts, shared: dict[int, int], n_channels: int, settings: Settings
) -> Guide:
    """With a row for each of the pool's classes."""
    places, overlaps = list(shared.values()), _overlaps(settings.band, pool.settings.band)
    statistics = pool.statistics.restricted(places)

    def lay(weights: Floats) -> Floats:
        laid = np.zeros((len(weights), len(overlaps), n_channels * (n_channels + 1) // 2))
        by_band = weights.reshape(len(weights), overlaps.shape[1], -1)
        laid[:, :, features_of(list(shared), n_channels)] = overlaps @ by_band
        return laid

    weights, bias = statistics.readout()
    patterns = pool.patterns[features_of(places, len(pool.contents.sites))].T
    directions = statistics.solve(np.repeat(patterns[:, None], overlaps.shape[1], axis=1))
    usual = Readout(lay(weights).reshape(len(bias), -1), bias * overlaps.sum() / overlaps.shape[1])
    return Guide(usual, lay(directions).transpose(1, 2, 0))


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
