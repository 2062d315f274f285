"""From time stamps to sample indices."""

import numpy as np

from ..._support import Floats, Integers

_LONGEST_BURST = 2.0  # seconds
_SURELY_NEARER = 0.005  # of the declared rate
#: Seconds between two stamps that no amplifier's bursts explain.
LONGEST_PAUSE = 0.75


def sample_period(stamps: Floats, sfreq: float) -> float:
    """The real time between samples. Medians, so that gaps do not count, even if they are many."""
    steps = np.diff(stamps)
    steps = steps[steps <= LONGEST_PAUSE]
    if len(steps) < 4:
        return 1 / sfreq
    usual, unbroken = float(np.median(steps)), np.concatenate([[0], np.cumsum(steps)])
    if usual > 0 and np.mean(steps < 0.45 * usual) < 0.001 and np.mean(steps > 2.5 * usual) < 0.1:
        return float(steps[steps <= 2.5 * usual].mean())  # no stamp was late, or one would catch up
    spans = (max(1, min(round(seconds * sfreq), len(steps) // 4)) for seconds in (2, 10))
    short, long = (float(np.median(unbroken[n:] - unbroken[:-n])) / n for n in spans)
    # The long span is the more exact, unless most such spans hold a loss.
    period = short if abs(long * sfreq - 1) > abs(short * sfreq - 1) + _SURELY_NEARER else long
    return period if period > 0 else 1 / sfreq


def sample_times(stamps: Floats, sfreq: float) -> Floats:
    """When each sample was taken.

    Samples are often stamped on arrival, in bursts: late, but never early. So the times follow the
    lower edge of the stamps. Unlike a fitted line, that edge steps up where samples were lost.
    """
    from scipy.ndimage import minimum_filter1d

    steady = np.arange(len(stamps)) * sample_period(stamps, sfreq)
    half = max(1, round(_LONGEST_BURST * sfreq / 2))
    delay = minimum_filter1d(stamps - steady, 2 * half + 1, origin=-half, mode="nearest")
    return np.asarray(np.maximum.accumulate(steady + delay))


def find_gaps(stamps: Floats, sfreq: float) -> Integers:
    """The samples before which the stream broke off: stamps step further than its bursts do."""
    steps = np.diff(stamps)
    if not len(steps):
        return np.empty(0, np.int64)
    usual = np.quantile(steps, 0.995, method="lower")
    candidates = np.flatnonzero(steps > max(min(LONGEST_PAUSE, 2.5 * usual), 2.5 / sfreq))
    # A late delivery is made up for by the samples after it. A loss is not.
    lasting = np.diff(sample_times(stamps, sfreq))[candidates] > steps[candidates] / 2
    return candidates[lasting | (steps[candidates] > LONGEST_PAUSE)].astype(np.int64) + 1


def nearest_samples(times: Floats, moments: Floats) -> Integers:
    return np.searchsorted((times[:-1] + times[1:]) / 2, moments).astype(np.int64)
