"""The false commands that each threshold of intent gives, by replaying the ways to be idle."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._support import Floats, schedule
from ..record import TooLittleIdleTime
from ..scoring import least_rate
from ..stages import CLIP, Detector, Intent, IntentLevels, Timing, task_classes
from .held_out import HeldOut
from .rules import Rules

#: Seconds. With repeats, evidence that fell slowly would go on sending after the effort.
_SMOOTHING, _STEERING = 2.5, 1.0
#: In real rest, the log-odds shift every so many seconds, by so much of a window's own noise.
#: docs/accuracy.md has the data that these two were fitted to.
_SHIFT_SECONDS, _SHIFT = 3.5, 0.55
#: So few commands promise no lower rate, and so many need no longer replay.
_REST_MINUTES, _FEW, _AMPLE = 240, 12, 400


def tuned(fitted: Detector, held_out: HeldOut, rules: Rules) -> Detector:
    """With all that the intent rule needs, for any budget."""
    settings, _, timing = rules
    rule, idle = settings.rules.get("intent", Intent()), held_out.idle & ~held_out.gated
    if not idle.any():
        raise TooLittleIdleTime
    seconds = rule.smoothing or (_STEERING if rule.repeat else _SMOOTHING)
    detector = dataclasses.replace(
        fitted,
        # A day's reference starts at its first windows, whose tangent vectors are then zero.
        idle_log_odds=fitted.bias if settings.rebias else held_out.log_odds[idle].mean(axis=0),
        variance=held_out.log_odds[idle].var(axis=0),
        windows=np.array(float(max(1, round(timing.steps(seconds))))),
        stored=None,
    )
    over_all = detector.smoothing(timing, schedule(True, timing.steps(2), None))
    variance = _core.idle_variance(over_all, held_out.log_odds, ~idle)
    detector = dataclasses.replace(detector, variance=variance)

    deviations = np.linspace(CLIP - 0.25, 1, 11)
    thresholds = detector.idle_level + (1 - detector.idle_level) * deviations / CLIP
    levels = [IntentLevels(each, detector.idle_level) for each in thresholds]
    rest = detector.idle_log_odds + _long_rest(held_out.log_odds[idle], timing)
    rates = [
        list(_rates_at_rest(detector, rest, levels, rules)),
        *(
            _least_rates(detector, held_out, rows, levels, rules)
            for rows in _spells(held_out, rules)
        ),
    ]
    rising = np.maximum.accumulate(np.max(rates, axis=0))
    return dataclasses.replace(detector, thresholds=thresholds[::-1], rates=rising[::-1])


def _long_rest(idle: Floats, timing: Timing) -> Floats:
    """Hours of log-odds that vary as the user's idle ones do, and shift as real rest does.

    A few minutes of pauses hold too few commands to set a threshold, and are calmer than rest.
    """
    rng, tasks = np.random.default_rng(0), idle.shape[1]
    count, lag = round(timing.steps(60 * _REST_MINUTES)), math.ceil(timing.window / timing.hop)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(idle.T, bias=True)))
    root = axes * np.sqrt(variances.clip(min=0) / lag) @ axes.T
    sums = rng.normal(size=(count + lag, tasks)).cumsum(axis=0) @ root
    spells = np.cumsum(rng.random(count) < 1 / timing.steps(_SHIFT_SECONDS))
    # Laplace's quantiles in place of draws, since the few largest decide the strict thresholds.
    ranks = 2 * (rng.permutation(spells[-1] + 1) + 0.5) / (spells[-1] + 1) - 1
    shifts = _SHIFT * np.sign(ranks) * np.log1p(-np.abs(ranks))
    # Rest moves the rhythms as a whole, and so all tasks alike.
    log_odds = sums[lag:] - sums[:-lag] + np.outer(shifts[spells], idle.std(axis=0))
    return np.asarray(log_odds / math.sqrt(1 + 2 * _SHIFT**2))


def _rates_at_rest(
    detector: Detector, log_odds: Floats, levels: list[IntentLevels], rules: Rules
) -> Iterator[float]:
    """From the highest threshold down, each for only as long as it needs."""
    gated = np.zeros(len(log_odds), bool)
    evidence, length = rules.evidence(detector, log_odds, gated), len(gated)
    for each in levels:
        sent = max(_FEW, int(np.sum(rules.commands(evidence[:length], gated[:length], each) >= 0)))
        yield sent / length * rules.timing.steps(60)
        length = min(length, length * _AMPLE // sent)


def _spells(held_out: HeldOut, rules: Rules) -> Iterator[NDArray[np.bool_]]:
    """The windows of a long idle spell, and those of a long run of each task with its pauses."""
    yield held_out.idle
    cues, _, labels = held_out.trials
    latest = np.append(labels, -1)[np.searchsorted(cues, held_out.ends) - 1]
    for task in task_classes(rules.settings, rules.classes):
        yield (latest == task) & ~held_out.in_baseline


def _least_rates(
    detector: Detector,
    held_out: HeldOut,
    rows: NDArray[np.bool_],
    levels: list[IntentLevels],
    rules: Rules,
) -> list[float]:
    """What some of the user's own windows, joined into one spell, show to be likely."""
    log_odds, gated = held_out.log_odds[rows], held_out.gated[rows]
    if not (counted := held_out.idle[rows] & ~gated).any():
        return [0.0] * len(levels)
    if rules.settings.rebias:  # the reference ends up at the spell's own mean
        log_odds = log_odds - log_odds[~gated].mean(axis=0) + detector.bias
    evidence = rules.evidence(detector, log_odds, gated)
    minutes = counted.sum() / rules.timing.steps(60)
    sent = (np.sum(rules.commands(evidence, gated, each)[counted] >= 0) for each in levels)
    return [least_rate(int(count), minutes) for count in sent]
