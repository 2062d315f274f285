"""Compares the start of a day with the calibration: swapped plugs, and a changed reference."""

import dataclasses
from collections.abc import Collection

import numpy as np

from .. import _core, geometry
from .._support import Floats, Integers
from .model_parts import ModelParts
from .stages import CAUSES, regularized

CAP_CHECK_SECONDS = 15.0
_LEAST_WINDOWS, _MOST_SECONDS = 8, 60.0
_LEAST_CHANNELS = 4
_LIKE_A_SWAP = [CAUSES.index(cause) for cause in ("", "noisy", "popping")]
_SWAP_GAIN = 0.5  # in the log-likelihood of one sample, twice over
_NOISY = 10  # of a channel's error of prediction to the typical one's
_COMMON = 4  # a change by this factor in the variance that all channels share


def check_baseline(model: ModelParts, samples: Floats, excluded: Collection[str]) -> list[str]:
    """The cap check, after the channels that were repaired, which nothing else would name."""
    faults = [
        f"{name} is bad ({CAUSES[history.max()]}) in the baseline, and is repaired from the other "
        "channels there. Check its electrode."
        for name, history in zip(model.source.eeg, _faults(model, samples).T, strict=True)
        if history.any() and name not in excluded
    ]
    return faults + check_cap(model, samples, excluded)


def check_cap(model: ModelParts, samples: Floats, excluded: Collection[str] = ()) -> list[str]:
    """Sentences on what seems wrong. ``samples`` holds the model's channels, in its order."""
    try:
        with np.errstate(all="ignore"):
            return _compare(model, samples, excluded)
    except ValueError:  # samples too wild to have a mean; advice must not end a run
        return []


def _compare(model: ModelParts, samples: Floats, excluded: Collection[str]) -> list[str]:
    if (frames := model.sensor_frames) is None or not model.calibrated:
        return []
    signal, references = model.signal.sparse(), frames @ frames.swapaxes(1, 2)
    samples = np.ascontiguousarray(samples[: round(_MOST_SECONDS * model.source.sfreq)], float)
    usable = np.isin(_faults(model, samples), _LIKE_A_SWAP)
    kept = [i for i, name in enumerate(signal.eeg) if usable[:, i].all() and name not in excluded]
    while len(kept) >= max(_LEAST_CHANNELS, len(signal.eeg) * 2 / 3):
        names = [signal.eeg[i] for i in kept]
        windows = dataclasses.replace(signal, eeg=names).sound_windows(samples[:, kept])
        if windows.shape[1] < _LEAST_WINDOWS:
            break
        seen = np.array([geometry.mean(band, tol=0.03) for band in regularized(windows, 1e-3)])
        expected = regularized(_select(references, kept), 1e-3)
        order = _best_order(expected, seen)
        ordered = _select(seen, order)
        misfits = _misfits(expected, ordered)
        if misfits.max() > _NOISY:  # noise would pass for a swap
            del kept[order[misfits.argmax()]]
        elif not _each_move_helps(expected, seen, order):  # and so would hiding it in a noisy place
            del kept[_misfits(expected, seen).argmax()]
        elif max(_common_growth(expected, ordered), _common_growth(ordered, expected)) > _COMMON:
            return [  # and then no swap can be trusted
                "The reference seems to have changed since the calibration. Check the reference "
                "electrode and the amplifier's setting for it, or calibrate again."
            ]
        else:
            return _describe_swaps(names, order)
    return []


def _faults(model: ModelParts, samples: Floats) -> Integers:
    """For each window and channel, a place in ``CAUSES``."""
    chain = _core.FeatureChain(model.signal.sparse().core(), [], model.core_repair(True), [], None)
    pieces = np.array_split(samples, 1 + len(samples) // 2**14)
    return np.vstack([chain.push(np.ascontiguousarray(piece), False)[-1] for piece in pieces])


def _select(matrices: Floats, channels: list[int]) -> Floats:
    return np.asarray(matrices[:, channels][:, :, channels])


def _misfits(expected: Floats, seen: Floats) -> Floats:
    precision = np.linalg.inv(expected.sum(axis=0))
    ratios = np.diag(precision @ seen.sum(axis=0) @ precision) / np.diag(precision)
    return np.asarray(ratios / np.median(ratios))


def _best_order(expected: Floats, seen: Floats) -> list[int]:
    """For each of the model's channels, the one that seems to carry it now."""
    order = list(range(expected.shape[1]))
    for _ in order:
        gains = _swap_gains(expected, _select(seen, order)) + _swap_gains(
            _select(seen, order), expected
        )
        i, j = np.unravel_index(gains.argmax(), gains.shape)
        if gains[i, j] / 2 < _SWAP_GAIN:
            break
        order[i], order[j] = order[j], order[i]
    return order


def _each_move_helps(expected: Floats, seen: Floats, order: list[int]) -> bool:
    """Whether each channel that is moved fits its new place better, among those that stay."""
    stay = [place for place, channel in enumerate(order) if place == channel]

    def mismatch(place: int, channel: int) -> float:
        model, data = _select(expected, [*stay, place]), _select(seen, [*stay, channel])
        both_ways = [np.linalg.solve(model, data), np.linalg.solve(data, model)]
        return float(np.log(np.trace(both_ways, axis1=2, axis2=3)).sum())

    moves = [(place, channel) for place, channel in enumerate(order) if place != channel]
    return all(mismatch(place, channel) <= mismatch(channel, channel) for place, channel in moves)


def _swap_gains(model: Floats, data: Floats) -> Floats:
    """For each pair, how far swapping it lowers ``n log tr(inv(model) data)``, over the bands.

    No swap changes a determinant, so this is the Gaussian likelihood's gain at the best scale.
    """

    def spread(matrix: Floats) -> Floats:
        diagonal = np.diag(matrix)
        return np.asarray(diagonal[:, None] + diagonal - matrix - matrix.T)

    gains = []
    for precision, covariance in zip(np.linalg.inv(model), data, strict=True):
        product = precision @ covariance
        change = spread(precision) * spread(covariance) - 2 * spread(product)
        gains.append(-len(product) * np.log1p(change / np.trace(product)))
    return np.asarray(np.mean(gains, axis=0))


def _common_growth(model: Floats, data: Floats) -> float:
    """How the signal that is common to all channels has grown, against their differences.

    A reference adds to every channel alike, so a new one changes this and no difference.
    """
    precision = np.linalg.inv(model)
    weights = precision.sum(axis=1)
    common = np.einsum("bi,bij,bj->b", weights, data, weights) / weights.sum(axis=1)
    others = (np.sum(precision * data, axis=(1, 2)) - common) / (model.shape[1] - 1)
    return float(np.exp(np.mean(np.log(common / others))))


def _describe_swaps(names: list[str], order: list[int]) -> list[str]:
    findings, left = [], {i for i in range(len(order)) if order[i] != i}
    while left:
        cycle = [min(left)]
        while order[cycle[-1]] != cycle[0]:
            cycle.append(order[cycle[-1]])
        left -= set(cycle)
        *first, last = (names[i] for i in sorted(cycle))
        findings.append(
            f"{', '.join(first)} and {last} seem to be swapped since the calibration. Check their "
            "plugs; geobci does not reorder channels."
        )
    return findings
