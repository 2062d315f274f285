"""The first days against the last, and the measures against each other (Hehenberger et al. 2021,
"Statistics")."""

import itertools
from collections.abc import Mapping, Sequence

from .._common import control_fdr, trend, two_sample_test
from .._tables import DataFrame, frame
from .outcome import LEAST_POINTS, first_band, primary_measure
from .races import race_outcome

_PERIOD = 8  # days
_SHORTEST_TESTED = 4  # with fewer, not even a clean split is rarer than one in twenty
_MEASURES = ("live_accuracy", "accuracy", "distance_ratio", "class_distinct")


def period_of(days: Sequence[str]) -> dict[str, str]:
    """The first eight and the last eight, or with fewer than 16 days each half."""
    size = _period_length(len(days))
    names = ["first"] * size + ["middle"] * (len(days) - 2 * size) + ["last"] * size
    return dict(zip(days, names if size else ["first"], strict=True))


def compare_periods(tables: Mapping[str, DataFrame]) -> DataFrame:
    rows = []
    for name, series in _by_day(tables, _MEASURES).items():
        if (size := _period_length(len(series))) >= _SHORTEST_TESTED:
            first, last = series.to_numpy()[:size], series.to_numpy()[-size:]
            rows.append((name, size, first.mean(), last.mean(), *two_sample_test(last, first)))
    table = frame(rows, columns=["measure", "days", "first", "last", "t", "p"])
    return table.assign(q=control_fdr(table["p"]))


def correlate_measures(tables: Mapping[str, DataFrame]) -> DataFrame:
    series, rows = _by_day(tables, (primary_measure(tables), "distance_ratio")), []
    for first, second in itertools.combinations(series, 2):
        both = frame({name: series[name] for name in (first, second)}).dropna()
        if len(both) >= LEAST_POINTS and both[second].nunique() > 1:
            fit = trend(both[first], both[second])
            rows.append((first, second, fit.n, fit.r, fit.p))
    table = frame(rows, columns=["first", "second", "n", "r", "p"])
    return table.assign(q=control_fdr(table["p"]))


def _period_length(days: int) -> int:
    return min(_PERIOD, days // 2)


def _by_day(tables: Mapping[str, DataFrame], measures: Sequence[str]) -> dict[str, DataFrame]:
    days = first_band(tables["days"]).set_index("day")
    races = dict([race_outcome(tables["races"])]) if "races" in tables else {}
    return races | {name: days[name].dropna() for name in measures}
