"""What sample counters and time columns tell: the rate, and where samples were lost."""

import math
from collections.abc import Iterable

import numpy as np

from ..._support import Floats, Integers, notice, plural
from .stamps_to_samples import LONGEST_PAUSE, find_gaps

#: For each sample that follows a gap, how many were lost before it; 0 if that is not known.
Losses = dict[int, int]

_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 1600, 2000, 2048]
)
_CLOCK_ERROR = 0.01  # between an amplifier and the computer that stamps its samples


def counter_losses(counter: Floats) -> Losses | None:
    """None if the values do not count.

    A counter may wrap around, count in twos (Cyton with Daisy), or count packets of several
    samples (Ganglion).
    """
    known = np.flatnonzero(np.abs(counter) < 2**53)
    if len(known) <= len(counter) / 2 or np.any(counter[known] % 1):
        return None
    values = np.rint(np.interp(np.arange(len(counter)), known, counter[known])).astype(np.int64)
    moves = np.flatnonzero(np.diff(values)) + 1
    if len(moves) < 2:
        return None
    packet = round(float(np.median(np.diff(moves))))
    if packet > 1 and values.max() <= 200 and not np.any((values > 0) & (values <= 100)):
        values = np.maximum(values - 100, 0)  # a Ganglion without accelerometer: 0, 101, ... 200
    steps = values[moves] - values[moves - 1]
    sizes, counts = np.unique(steps, return_counts=True)
    step = int(sizes[counts.argmax()])
    if step <= 0 or packet > 32:
        return None
    cycle = int(values.max() - values.min()) + step
    if 202 < cycle < 256:
        cycle = 256  # the last values were lost
    back = steps < 0
    if cycle <= 256 or cycle.bit_count() == 1 or np.sum(steps == step - cycle) > 1:
        steps[back] += cycle
    odd = steps != step
    if odd.mean() > 0.4:
        return None
    lost = np.maximum(steps[odd] // step - 1, 0) * packet
    return dict(zip(moves[odd].tolist(), lost.tolist(), strict=True))


def time_losses(times: Floats, counted: bool) -> Losses:
    """Times are in seconds. ``counted`` says that a counter already shows the short gaps."""
    steps = np.diff(times)
    if len(steps) < 2 or not np.any(steps > 0):
        return {}
    period = float(np.median(steps))
    long = steps > 1.6 * period
    gaps: Integers
    catching_up = (steps > -LONGEST_PAUSE) & (steps < 0.45 * period)
    steady = period > 0 and long.mean() < 0.2 and not catching_up.any()
    if steady and not counted:
        gaps = np.flatnonzero(long | (steps < 0))  # computed times, which show one lost sample
    else:  # stamped on arrival, in bursts
        # Stamps in whole seconds step by a second with nothing lost.
        pause = max(LONGEST_PAUSE, 1.5 * float(np.median(steps[steps > 0])))
        gaps = np.flatnonzero(np.abs(steps) > pause)
        period = float(np.delete(steps, gaps).mean())
        if period > 0 and not counted and pause == LONGEST_PAUSE and steps.min() > -pause:
            gaps = find_gaps(times, 1 / period) - 1
    return {int(i) + 1: max(0, round(steps[i] / period) - 1) if period > 0 else 0 for i in gaps}


def measured_rate(times: Floats, losses: Losses) -> float | None:
    """The roundest rate that the times allow; None if they are too few or too uneven to tell."""
    steps = np.delete(np.diff(times), [gap - 1 for gap in losses])
    if not len(steps) or not 0 < (span := float(steps.sum())) < math.inf:
        return None
    # The slope of parallel lines fitted to the stretches between gaps is this mean of the steps.
    lengths = np.diff([0, *sorted(losses), len(times)])
    weights = np.concatenate([np.arange(1.0, n) * np.arange(n - 1, 0, -1) for n in lengths])
    period, jitter = float(np.average(steps, weights=weights)), float(np.ptp(steps))
    error = jitter * math.sqrt(len(lengths)) / span + 1e-6
    if error > 0.05 or not period > 1e-12:
        return None
    # A logger may spread its stamps evenly over the samples that arrived. Then no gap is longer.
    lost, at_gaps = sum(losses.values()), np.diff(times)[[gap - 1 for gap in losses]]
    spread = bool(lost) and at_gaps.sum() < (len(at_gaps) + lost / 4) * period
    rate = (1 + spread * lost / (len(times) - 1)) / period
    usual = float(_USUAL_RATES[np.abs(_USUAL_RATES - rate).argmin()])
    stamped_on_arrival = spread or jitter * rate > 0.55
    if abs(usual / rate - 1) <= error + (_CLOCK_ERROR if stamped_on_arrival else 0):
        return usual
    return float(round(rate)) if abs(round(rate) / rate - 1) <= error else round(rate, 4)


def merged(sources: Iterable[Losses]) -> Losses:
    """Where two sources see one gap, the first that knows its size is believed."""
    losses: Losses = {}
    for source in sources:
        for gap, count in source.items():
            losses[gap] = losses.get(gap) or count
    return losses


def report_losses(name: str, losses: Losses, sfreq: float) -> None:
    if not losses:
        return
    lost = sum(losses.values())
    places = f"{len(losses)} {plural('gap', len(losses))}"
    amount = f"{'' if all(losses.values()) else 'at least '}{lost} {plural('sample', lost)}"
    what = f"lost {amount} in {places}" if lost else f"has {places}"
    notice(f"{name} {what}, the first at {min(losses) / sfreq:.1f} s. No window spans a gap.")
