"""Which days were bad, the likely cause of each, and what to try next."""

import math
from collections.abc import Mapping
from typing import Any

from .._common import ALPHA
from .._tables import DataFrame, frame
from .outcome import TRIAL_COUNTS, first_band, primary_measure

_USUAL_DAYS = 5
_LEAST_DROP = 0.1  # of accuracy
#: A cap never sits as it did, which costs a decoder some of its lead over guessing on ordinary
#: days, and a frozen one more. With nothing else amiss, it must lose this share of it.
_LEAD_LOST = {"live_accuracy": 2 / 3, "accuracy": 1.0}
#: How far each share must go from the usual days' toward 1, to count as a cause.
_EXCESS = {"faulty": 0.4, "drift": 0.5, "gated": 0.15}
_LOUD = 2  # times the usual amplitude; the gate gets used to artifacts that go on and on
_MOSTLY_GATED = 0.5
SIGNAL_CAUSES = ("electrodes", "drift", "artifacts")
_ADVICE = {
    "electrodes": "Re-gel or replace those electrodes, and check the traces before the first run.",
    "drift": (
        "Let the gel settle before starting, check that the cap and its cables stay put, and "
        "keep the room cool."
    ),
    "artifacts": (
        "Look for blinks, jaw or neck tension, spasms and moving cables, and offer more breaks."
    ),
    "patterns": (
        "Ask about sleep, pain, medication and strategy, and try shorter runs. Calibrating again "
        "is unlikely to help."
    ),
    "decoder": (
        "Check the cap's position and plugs, ask whether the strategy changed, and calibrate again."
    ),
    "unclear": "Record longer runs, and note how the user feels.",
}


def explain_bad_days(tables: Mapping[str, DataFrame]) -> DataFrame:
    """Each day is held against the last five that were not bad."""
    measure = primary_measure(tables)
    days = first_band(tables["days"]).merge(tables["signal"], on="day")
    days = days.assign(score=days[measure], trials=days[TRIAL_COUNTS[measure]])
    runs = first_band(tables["runs"]).dropna(subset=measure)
    runs = runs.assign(score=runs[measure], trials=runs[TRIAL_COUNTS[measure]])
    guessing = 1 / days.filter(regex="^bias_").shape[1]
    good: list[int] = []
    rows = []
    for place, day in days.iterrows():
        scored = days.loc[good].dropna(subset="score").tail(_USUAL_DAYS)
        usual = days.loc[good].tail(_USUAL_DAYS).median(numeric_only=True)
        usual["score"] = _pooled(scored) if len(scored) else math.nan
        cause, evidence = _cause(day, usual)
        culprit = _culprit(runs[runs["day"] == day["day"]], usual["score"], scored)
        lost = usual["score"] - (day if culprit is None else culprit)["score"]
        is_ordinary = (
            cause == "decoder"
            and not day["cap"]
            and lost < _LEAD_LOST[measure] * (usual["score"] - guessing)
        )
        if _is_low(day, usual["score"], scored) and not is_ordinary:
            loss = f"accuracy was {day['score']:.0%}, against the usual {usual['score']:.0%}"
            if culprit is not None:
                loss += f", because of one run, {culprit['file']}, with {culprit['score']:.0%}"
        elif day["gated"] >= _MOSTLY_GATED > usual["gated"] and _is_high(day, usual, "gated"):
            loss = f"no command could be sent for {day['gated']:.0%} of the time"
        else:
            good.append(place)
            continue
        rows.append((day["day"], loss, cause, evidence, _ADVICE[cause]))
    return frame(rows, columns=["day", "loss", "cause", "evidence", "advice"])


def _pooled(days: DataFrame) -> float:
    return float(days["score"] @ days["trials"] / days["trials"].sum())


def _culprit(runs: DataFrame, usual: float, earlier: DataFrame) -> Any:
    """The run that is low while the others together are not, if there is one."""
    if len(runs) < 2:
        return None
    worst, others = (ranked := runs.sort_values("score")).iloc[0], ranked.iloc[1:]
    return (
        worst if _is_low(worst, usual, earlier) and usual - _pooled(others) < _LEAST_DROP else None
    )


def _is_low(day: Any, usual: float, earlier: DataFrame) -> bool:
    """By ten points, and by more than its number of trials explains (Fisher's exact test)."""
    from scipy.stats import fisher_exact

    if not usual - day["score"] >= _LEAST_DROP - 1e-9:
        return False
    trials = day["trials"], earlier["trials"].sum()
    right = round(day["score"] * trials[0]), round(usual * trials[1])
    wrong = trials[0] - right[0], trials[1] - right[1]
    return bool(fisher_exact([right, wrong], alternative="less").pvalue <= ALPHA)


def _is_high(day: Any, usual: Any, share: str) -> bool:
    return bool(day[share] - usual[share] >= _EXCESS[share] * (1 - usual[share]))


def _cause(day: Any, usual: Any) -> tuple[str, str]:
    """The signal comes first, since a bad one also blurs the patterns and misleads the decoder."""

    def against(name: str) -> str:
        return f"{day[name]:.0%}, against the usual {max(0, usual[name]):.0%}"

    lost = usual["runwise_accuracy"] - day["runwise_accuracy"]
    # Swapped plugs can pass for failed electrodes, but leave the patterns whole.
    swapped = day["cap"] and lost < _LEAST_DROP and day["gated"] < _MOSTLY_GATED
    if _is_high(day, usual, "faulty") and not swapped:
        share = f"{day['faulty']:.0%} of the time"
        return "electrodes", f"Electrodes failed for {share}: {day['bad_channels']}."
    if _is_high(day, usual, "drift"):
        return (
            "drift",
            f"The signal drifted: slow change's share of its spread was {against('drift')}.",
        )
    if (loudness := day["amplitude"] / usual["amplitude"]) >= _LOUD:
        size = f"The signal was {loudness:.1f} times as large as usual"
        return "artifacts", f"{size}, as from artifacts or a poor reference."
    if _is_high(day, usual, "gated") and not swapped:
        return "artifacts", f"Artifacts spoiled the signal: the gated share was {against('gated')}."
    own = f"a classifier fitted within each run gets {against('runwise_accuracy')}"
    if lost >= (usual["score"] - day["score"]) / 2:
        return "patterns", f"The signal was as usual, but the patterns were less distinct: {own}."
    if lost < _LEAST_DROP or day["runwise_accuracy"] - day["score"] >= _LEAST_DROP:
        sentence = f"The decoder no longer fits, though the patterns are there: {own}."
        return "decoder", f"{sentence} {day['cap']}".strip()
    return "unclear", "The signal was as usual, and nothing else that is measured stands out."
