"""Scores and a calibration's verdict, in the words of the commands and the station."""

from collections.abc import Mapping
from typing import Any

from .model import Model, parts_of


def describe_accuracy(scores: Mapping[str, Any]) -> str:
    return (
        f"{scores['trial_accuracy']:.1%} of {scores['n_trials']} trials (chance reaches "
        f"{scores['chance_level']:.1%})"
    )


def describe_hits(scores: Mapping[str, Any]) -> str:
    if scores["hit_rate"] is None:
        return "no task trial"
    return (
        f"{scores['hit_rate']:.0%} of task trials; {scores['wrong_rate']:.0%} wrong, "
        f"{scores['repeats_per_trial']:.2f} repeats a trial"
    )


def describe_false(scores: Mapping[str, Any]) -> str:
    rate = scores["false_per_idle_minute"]
    if rate is None:
        return "no idle time"
    words = f"{rate:.1f} an idle minute"
    if (ungated := scores.get("false_per_ungated_minute")) and f"{ungated:.1f}" != f"{rate:.1f}":
        words += f", or {ungated:.1f} if gated time is left out"
    if interval := scores.get("false_interval"):
        words += f" (95%: {interval[0]:.1f} to {interval[1]:.1f})"
        words += f", counted in {scores['idle_minutes']:.1f} ungated minutes"
    return words


def describe_verdict(model: Model) -> dict[str, str]:
    """Empty for a stored model that has none."""
    held_out, settings = model.report.get("held_out", {}), model.settings
    if "trial_accuracy" not in held_out:
        return {}
    false = describe_false(held_out)
    if "intent" in settings["rules"]:
        if "budget" not in held_out:  # a stored model's figure is no count
            false = "not counted"
        false += f". The budget is {settings['false_commands']:g}"
        if (detector := parts_of(model).detector) and detector.stored:
            false += ", but this older model may send twice that at rest. Calibrate again"
    elif settings["idle"]:
        false += ". The intent rule would keep them to a budget"
    else:
        option = "--idle rest" if "rest" in model.classes else "--idle pauses"
        false += f". To keep them to a budget, calibrate with {option}"
    chance = "" if held_out["above_chance"] else ": NOT ABOVE CHANCE"
    if not parts_of(model).calibrated:
        chance += ", of other people with the pool's whole cap"
    if len(days := held_out.get("days", [])) > 1:
        chance += f". On the latest day, {describe_accuracy(days[-1])}"
    return _describe_lost_trials(model.report) | {
        "Held-out accuracy": describe_accuracy(held_out) + chance,
        "Expected hits": describe_hits(held_out),
        "Expected false commands": false,
    }


def _describe_lost_trials(report: Mapping[str, Any]) -> dict[str, str]:
    cued, tested = report.get("cued_trials", 0), report["held_out"]["n_trials"]
    if cued <= tested:
        return {}
    return {
        "Trials used": f"{sum(report['trials'].values())} of {cued}; artifacts or gaps spoiled any "
        f"others. {tested} could be tested, each by a model that had not seen it"
    }
