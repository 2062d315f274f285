"""What to make of a calibration: a grade, a verdict, maps, and hints of artifacts."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._data import Recording, head_positions
from ..._pipeline import Model, chance_level, describe_verdict, parts_of
from .task_power import TaskPower

_CLEARLY = 0.99  # the confidence at which the calibration itself stops warning
#: Shares of the way from guessing to being always right: 60% and 80% for two tasks.
_FAIR, _GOOD = 0.2, 0.6
_GOOD_HITS = 0.6


def review_model(model: Model, recordings: Sequence[Recording]) -> dict[str, Any]:
    """The maps and hints are of the last day among the recordings, which is the one to mend."""
    held_out = model.report.get("held_out", {})
    latest = list(itertools.takewhile(lambda r: r.day == recordings[-1].day, recordings[::-1]))
    power = TaskPower.of(model, latest) if latest else None
    hints = power.hints() if power else []
    grade, reason = _judge(model, held_out)
    if hints and grade != "poor":
        reason += " But what tells the tasks apart may not be the brain."
    return {
        "grade": grade,
        "verdict": f"{grade.capitalize()}. {reason}",
        "facts": describe_verdict(model),
        "accuracy": held_out.get("trial_accuracy"),
        "chance": held_out.get("chance_level"),
        "trials": held_out.get("n_trials"),
        "classes": model.classes,
        "confusion": held_out.get("confusion", []),
        "hints": hints,
        "maps": power.maps() if power else [],
        "positions": head_positions(parts_of(model).source.eeg),
    }


def _judge(model: Model, held_out: Mapping[str, Any]) -> tuple[str, str]:
    if "confusion" not in held_out or not parts_of(model).calibrated:
        return "fair", "The model has not been tested on this user. A feedback run will tell."
    confusion, accuracy = np.array(held_out["confusion"]), held_out["trial_accuracy"]
    skill, today = _skill(held_out), _skill((held_out.get("days") or [held_out])[-1])
    if accuracy <= chance_level(confusion.sum(axis=1).tolist(), _CLEARLY) or skill < _FAIR:
        return "poor", (
            "The tasks are not told apart clearly better than by guessing. Check the signal, and "
            "record more trials or screen other tasks."
        )
    if today < _FAIR:
        return "poor", (
            "The tasks are told apart on earlier days, but not in today's trials. Check the cap "
            "and the signal, and record another run."
        )
    if min(skill, today) < _GOOD:
        first, second = _most_confused(confusion, model.classes)
        return "fair", (
            f"That will do for training, but expect mistakes, most of all between {first} and "
            f"{second}. More trials may help."
        )
    if (hits := held_out.get("hit_rate")) is not None and hits < _GOOD_HITS:
        return "fair", (
            f"The tasks are told apart well, but only {hits:.0%} of efforts would send the right "
            "command. More trials, or allowing more false commands, may help."
        )
    return "good", "The tasks are told apart well."


def _skill(scores: Mapping[str, Any]) -> float:
    counts = np.sum(scores["confusion"], axis=1)
    guessing = counts.max() / counts.sum()
    return float((scores["trial_accuracy"] - guessing) / (1 - guessing)) if guessing < 1 else 0.0


def _most_confused(confusion: Any, classes: list[str]) -> tuple[str, str]:
    shares = confusion / np.maximum(confusion.sum(axis=1, keepdims=True), 1)
    pairs = itertools.combinations(range(len(classes)), 2)
    first, second = max(pairs, key=lambda pair: shares[pair] + shares[pair[::-1]])
    return classes[first], classes[second]
