"""What a calibration can be expected to do, by its held-out trials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._support import Arrays, Floats, Integers, notice
from ..scoring import (
    chance_level,
    confusion_of,
    count_commands,
    rate_range,
    trial_accuracy,
    trial_answers,
)
from ..stages import Detector, Settings, Timing
from .held_out import HeldOut
from .rules import Rules
from .thresholds import tuned

_ADVICE = (
    "Check that the markers and channels are the right ones, record more trials, or try tasks "
    "that differ more."
)
#: Folds share their training trials, so noise passes the 95% limit in one calibration of eight.
_CLEARLY = 0.99


def judge_classes(
    held_out: HeldOut, timing: Timing, advice: str = _ADVICE, days: Sequence[str | None] = ()
) -> dict[str, Any]:
    """Gives a notice unless they are told apart clearly. ``days`` names each trial's."""
    cues, ends, labels = held_out.trials
    trials = np.where(held_out.gated, -1, timing.trial_of(held_out.ends, cues, ends))
    answers = trial_answers(trials, held_out.probabilities, np.zeros(len(trials)))
    scores = _scores(confusion_of(answers, labels, held_out.n_classes))
    by_day = []
    for day in dict.fromkeys(days):
        if of_day := {trial: answer for trial, answer in answers.items() if days[trial] == day}:
            name = None if day is None else str(day)  # it may be a date, and a report is JSON
            by_day.append({"day": name} | _scores(confusion_of(of_day, labels, held_out.n_classes)))
    counts = np.sum(scores["confusion"], axis=1).tolist()
    if scores["trial_accuracy"] <= chance_level(counts, _CLEARLY):
        standing = "not clearly above chance" if scores["above_chance"] else "not above chance"
        notice(f"The model is {standing}: {_in_words(scores)}. {advice}")
    elif by_day and not by_day[-1]["above_chance"]:
        notice(
            f"On its latest day, the model is not above chance: {_in_words(by_day[-1])}. {advice}"
        )
    return scores | {"days": by_day}


def _scores(confusion: Integers) -> dict[str, Any]:
    accuracy, chance = trial_accuracy(confusion), chance_level(confusion.sum(axis=1).tolist())
    return {
        "trial_accuracy": accuracy,
        "chance_level": chance,
        "above_chance": accuracy > chance,
        "n_trials": int(confusion.sum()),
        "confusion": confusion.tolist(),
    }


def _in_words(scores: Mapping[str, Any]) -> str:
    return (
        f"it gets {scores['trial_accuracy']:.0%} of {scores['n_trials']} held-out trials right, "
        f"and guessing reaches {scores['chance_level']:.0%}"
    )


def judge_commands(
    arrays: Mapping[str, Floats],
    settings: Settings,
    classes: Sequence[str],
    timing: Timing,
    retune: bool = True,
) -> tuple[Arrays, dict[str, Any]]:
    """The model's arrays with all that its rules need, and the commands that those sent."""
    held_out = HeldOut.from_arrays(arrays, len(classes)).at_every_step(timing)
    rules, budget = Rules(settings, classes, timing), None
    by_class, levels = held_out.probabilities, None
    if settings.idle:
        detector = tuned(Detector.of(arrays), held_out, rules) if retune else Detector.of(arrays)
        arrays = detector.among(arrays)
        if "intent" in settings.rules and (budget := settings.false_commands):
            detector.check_budget(budget)
            by_class = rules.evidence(detector, held_out.log_odds, held_out.gated)
            levels = detector.levels(budget)

    ends, gated = held_out.ends, held_out.gated
    tasks = held_out.trials.without(list(map(classes.index, settings.silent_classes)))
    commands, span = rules.commands(by_class, gated, levels), (ends[0] - timing.window, ends[-1])
    counts = count_commands(ends, commands, gated, tasks, span, timing.sfreq)
    return dict(arrays), counts.rates() | {
        # Gated time sends nothing, and so is no idle time here.
        "false_per_idle_minute": counts.ungated_rate,
        "false_interval": rate_range(counts.false, counts.ungated_minutes),
        "idle_minutes": counts.ungated_minutes,
        "gated_minutes": counts.gated_minutes,
        "budget": budget,
    }
