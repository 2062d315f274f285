"""The one measure on which the report's verdict rests."""

from collections.abc import Mapping

from .._tables import DataFrame

#: With fewer points, not even a perfect order is rarer than one in twenty.
LEAST_POINTS = 5
ACCURACY_NAMES = {"live_accuracy": "live accuracy", "accuracy": "accuracy with a frozen decoder"}
TRIAL_COUNTS = {"live_accuracy": "live_trials", "accuracy": "scored_trials"}


def first_band(table: DataFrame) -> DataFrame:
    return table[table["band"] == table["band"].iloc[0]]


def primary_measure(tables: Mapping[str, DataFrame]) -> str:
    """What the user got live, unless only the frozen decoder has days enough.

    The choice goes by which days have a score, and never by the scores.
    """
    live, frozen = first_band(tables["days"])[list(ACCURACY_NAMES)].count()
    enough = LEAST_POINTS if frozen >= LEAST_POINTS else max(1, min(2, frozen))
    return "live_accuracy" if live >= enough else "accuracy"
