"""Which days were bad, the likely cause of each, and what to try next."""

from collections.abc import Mapping
from typing import Any

from .._common import ALPHA
from .._tables import DataFrame, frame
from .outcome import TRIAL_COUNTS, first_band, primary_measure

_USUAL_DAYS = 5
_LEAST_DROP = 0.1  # of accuracy
#: By how much each share must pass the usual days' to count as a cause.
_EXCESS = {"faulty": 0.25, "drift": 0.15, "gated": 0.15}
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
    """A day is bad if it lies clearly below the last five that were not."""
    measure = primary_measure(tables)
    days = first_band(tables["days"]).merge(tables["signal"], on="day")
    days = days.assign(score=days[measure], trials=days[TRIAL_COUNTS[measure]])
    good, rows = [], []
    for place, day in days.iterrows():
        earlier = days.loc[good]
        scored = earlier.dropna(subset="score").tail(_USUAL_DAYS)
        if not _is_bad(day, scored):
            good.append(place)
            continue
        usual = earlier.tail(_USUAL_DAYS).median(numeric_only=True)
        usual["score"] = scored["score"].median()
        cause, evidence = _cause(day, usual)
        rows.append((day["day"], day["score"], usual["score"], cause, evidence, _ADVICE[cause]))
    return frame(rows, columns=["day", "accuracy", "usual", "cause", "evidence", "advice"])


def _is_bad(day: Any, usual: DataFrame) -> bool:
    """By ten points, and by more than its number of trials explains (Fisher's exact test)."""
    from scipy.stats import fisher_exact

    if usual.empty or not usual["score"].median() - day["score"] >= _LEAST_DROP - 1e-9:
        return False
    right = round(day["score"] * day["trials"]), round(usual["score"] @ usual["trials"])
    counts = [right, (day["trials"] - right[0], usual["trials"].sum() - right[1])]
    return bool(fisher_exact(counts, alternative="less").pvalue <= ALPHA)


def _cause(day: Any, usual: Any) -> tuple[str, str]:
    """The signal comes first, since a bad one also blurs the patterns and misleads the decoder."""

    def against(name: str) -> str:
        return f"{day[name]:.0%}, against the usual {usual[name]:.0%}"

    high = {name: day[name] - usual[name] >= excess for name, excess in _EXCESS.items()}
    if high["faulty"]:
        share = f"{day['faulty']:.0%} of the time"
        return "electrodes", f"Electrodes failed for {share}: {day['bad_channels']}."
    if high["drift"]:
        return "drift", (
            "The signal drifted within the runs: slow change made up "
            f"{day['drift']:.0%} of its spread, against the usual {max(0, usual['drift']):.0%}."
        )
    if high["gated"]:
        return "artifacts", f"Artifacts spoiled the signal: the gated share was {against('gated')}."
    own = f"a classifier fitted within each run gets {against('runwise_accuracy')}"
    lost = usual["runwise_accuracy"] - day["runwise_accuracy"]
    if lost >= (usual["score"] - day["score"]) / 2:
        return "patterns", (
            f"The signal was as usual, but the tasks' patterns were less distinct: even {own}."
        )
    if lost < _LEAST_DROP or day["runwise_accuracy"] - day["score"] >= _LEAST_DROP:
        sentence = f"The decoder no longer fits, though the patterns are there: {own}."
        return "decoder", f"{sentence} {day['cap']}".strip()
    return "unclear", "The signal was as usual, and nothing else that is measured stands out."
