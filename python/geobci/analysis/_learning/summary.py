"""The plain sentences that open the report."""

import math
from collections.abc import Mapping
from typing import Any

from .._common import ALPHA
from .._tables import DataFrame, listed
from .outcome import ACCURACY_NAMES, LEAST_POINTS, first_band, primary_measure
from .races import race_outcome

_COURSES = {1: "rises", 0: "shows no reliable trend", -1: "falls"}


def summarize(tables: Mapping[str, DataFrame]) -> list[str]:
    """The verdict, what the user got, what the frozen decoder and the patterns add, bad days."""
    days, primary = first_band(tables["days"]), primary_measure(tables)
    told = tables["trends"].query("family in ('primary', 'main', 'race')")
    by_day, by_run = (told[told["over"] == over].set_index("measure") for over in ("days", "runs"))
    sentences = [
        _verdict(by_day, primary, int(days[primary].count())),
        _without_spoilt_days(tables["trends"], by_day, primary),
        _live(days.dropna(subset="live_accuracy")),
        _races(tables["races"], by_day) if "races" in tables else "",
        _frozen(days, by_day, primary),
        _route(by_day, primary) if primary in by_day.index else _hint(by_run, primary),
        _bad_days(tables["bad_days"]),
    ]
    return [sentence for sentence in sentences if sentence]


def _direction(trends: DataFrame, measure: str) -> int:
    if measure not in trends.index or trends.at[measure, "q"] > ALPHA:
        return 0
    return 1 if trends.at[measure, "r"] > 0 else -1


def _evidence(trends: DataFrame, measure: str) -> str:
    if measure not in trends.index:
        return "(too few to test)"
    r, q, family = trends.loc[measure, ["r", "q", "family"]]
    letter = "q" if family == "main" else "p"  # the others stand alone
    return f"(r = {r:.2f}, {letter} {'< 0.001' if q < 0.001 else f'= {q:.3f}'})"


def _ends(days: DataFrame) -> list[Any]:
    return list(days.iloc[sorted({0, len(days) - 1})].itertuples())


def _verdict(trends: DataFrame, primary: str, count: int) -> str:
    if count < LEAST_POINTS:
        return (
            "There is too little data to say whether control is improving: that takes "
            f"{LEAST_POINTS} days with scored runs, and there {'is' if count == 1 else 'are'} "
            f"{count}."
        )
    direction = _direction(trends, primary)
    opening = {
        1: "Control is improving",
        0: "There is no clear sign that control is changing",
        -1: "Control is getting worse",
    }[direction]
    course = f"{ACCURACY_NAMES[primary]} {_COURSES[direction]}"
    return f"{opening}: {course} over {count} days {_evidence(trends, primary)}."


def _without_spoilt_days(trends: DataFrame, by_day: DataFrame, primary: str) -> str:
    sound = trends.query("family == 'good signal'").set_index("measure")
    if sound.empty or (direction := _direction(sound, primary)) == _direction(by_day, primary):
        return ""
    return (
        f"Without the bad days on which the signal failed, it {_COURSES[direction]} "
        f"{_evidence(sound, primary)}. Leaving out low days flatters, so that is only a hint."
    )


def _accuracies(days: DataFrame, prefix: str) -> str:
    parts = []
    for day in _ends(days):
        accuracy, chance = (getattr(day, prefix + name) for name in ("accuracy", "chance"))
        doubt = "" if accuracy > chance else f" (within chance, which reaches {chance:.0%})"
        parts.append(f"{accuracy:.0%} on {day.day}{doubt}")
    return " and ".join(parts)


def _commands(days: DataFrame, prefix: str) -> str:
    days = days.dropna(subset=f"{prefix}hit_rate")
    if days.empty:
        return ""
    last = days.iloc[-1]
    hits, wrong, false = (
        last[prefix + name] for name in ("hit_rate", "wrong_rate", "false_per_idle_minute")
    )
    idle = "" if math.isnan(false) else f", with {false:.1f} false commands an idle minute"
    return (
        f" On {last['day']}, {hits:.0%} of the task trials {'got' if prefix else 'would have got'} "
        f"the right command and {wrong:.0%} a wrong one{idle}."
    )


def _live(days: DataFrame) -> str:
    if days.empty:
        return ""
    return f"Live, the user's accuracy was {_accuracies(days, 'live_')}.{_commands(days, 'live_')}"


def _frozen(days: DataFrame, trends: DataFrame, primary: str) -> str:
    scored = days.dropna(subset="accuracy")
    if scored.empty:
        return "No run is left to score after calibrating a classifier. Record another."
    replay = (
        f"A decoder frozen after the first runs gets {_accuracies(scored, '')}. It is never "
        "refitted, so it shows changes in the user or the cap, and none from recalibrating."
    )
    if days["live_accuracy"].isna().all():
        return f"No live scores were recorded. {replay}{_commands(scored, '')}"
    if primary == "accuracy" or "accuracy" not in trends.index:
        return replay
    live, frozen = _direction(trends, primary), _direction(trends, "accuracy")
    meaning = ""
    if live > 0 and frozen > 0:
        meaning = ", so the user is learning"
    elif live > 0 and _direction(trends, "runwise_accuracy") > 0:
        meaning = ", yet the tasks grow easier to tell apart: the user is learning new patterns"
    elif live > 0:
        meaning = ", so the live gain may be the decoder's and not the user's"
    elif live == 0 and frozen < 0:
        meaning = ", so keep recalibrating"
    return f"{replay} It {_COURSES[frozen]} {_evidence(trends, 'accuracy')}{meaning}."


def _changes(trends: DataFrame) -> str:
    distinct = {1: "grow more distinct", 0: "show no reliable change in distinctness"}.get(
        _direction(trends, "class_distinct"), "grow less distinct"
    )
    match = {-1: "come closer to", 0: "come no reliably closer to", 1: "drift away from"}[
        _direction(trends, "adaptation")
    ]
    return (
        f"patterns {distinct} {_evidence(trends, 'class_distinct')}, and {match} what the "
        f"classifier expects {_evidence(trends, 'adaptation')}. The accuracy within single runs "
        f"{_COURSES[_direction(trends, 'runwise_accuracy')]} "
        f"{_evidence(trends, 'runwise_accuracy')}."
    )


def _route(trends: DataFrame, primary: str) -> str:
    if _direction(trends, primary) <= 0:
        return f"The {_changes(trends)}"
    routes = []
    if max(_direction(trends, "class_distinct"), _direction(trends, "runwise_accuracy")) > 0:
        routes.append("more distinct patterns")
    if _direction(trends, "adaptation") < 0:
        routes.append("a closer match to the classifier")
    lead = f"goes with {' and '.join(routes)}" if routes else "has no clear cause"
    return f"The gain {lead}: the {_changes(trends)}"


def _hint(trends: DataFrame, primary: str) -> str:
    if primary not in trends.index:
        return ""
    return (
        f"Over the {trends.at[primary, 'n']} scored runs, {ACCURACY_NAMES[primary]} "
        f"{_COURSES[_direction(trends, primary)]} {_evidence(trends, primary)}. Runs of one day "
        "share the cap's placement and the user's state, so this is a hint at most."
    )


def _races(races: DataFrame, trends: DataFrame) -> str:
    measure, means = race_outcome(races)
    first, last = means.iloc[0], means.iloc[-1]
    course = {-1: "a reliable fall", 0: "no reliable trend", 1: "a reliable rise"}
    span = f"over {len(means)} days: {course[_direction(trends, measure)]}"
    span = f"{span} {_evidence(trends, measure)}" if measure in trends.index else "so far"
    if measure == "race_seconds":
        if len(means) == 1:
            return f"Races took {last:.0f} s on average on {means.index[0]}."
        return (
            f"Race times went from {first:.0f} s to {last:.0f} s {span}, if the track was the same."
        )
    scores = (
        f"was {last:z.0%}" if len(means) == 1 else f"went from {first:z.0%} to {last:z.0%} {span}"
    )
    return f"The race score {scores}. It is 0% for sending nothing, and 100% for a perfect race."


def _bad_days(bad: DataFrame) -> str:
    if bad.empty:
        return ""
    last, others = bad.iloc[-1], list(bad["day"].iloc[:-1])
    sentence = f"{last['day']} was a bad day: {last['loss']}. {last['evidence']} {last['advice']}"
    return sentence + (f" Earlier bad days: {listed(others, 4)}." if others else "")
