"""Every trend in the report, with the false discovery rate controlled."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._support import Floats
from .._common import control_fdr, trend
from .._tables import DataFrame, frame
from .bad_days import SIGNAL_CAUSES
from .measuring import are_dates
from .outcome import LEAST_POINTS, first_band, primary_measure
from .races import race_outcome
from .report_tables import PATTERN_METRICS

#: In the first band, these say where a change comes from. The others cannot dilute their tests.
_MAIN = ("accuracy", "class_distinct", "adaptation")
_COLUMNS = ["over", "family", "measure", "band", "n", "first", "last", "slope", "r", "p"]


def find_trends(tables: Mapping[str, DataFrame]) -> DataFrame:
    """``q`` is adjusted within each family, over runs and over days separately.

    The primary outcome is a family of its own, and so are the races.
    """
    rows, primary = [], ("days", "main", primary_measure(tables))
    for over, family, measure, band, series in _series(tables):
        values = series.dropna()
        if len(values) >= LEAST_POINTS:
            times = _elapsed(list(values.index)) if over == "days" else values.index
            fit = trend(values, times)
            family = "primary" if (over, family, measure) == primary else family
            ends = (values.iloc[0], values.iloc[-1])
            rows.append((over, family, measure, band, fit.n, *ends, fit.slope, fit.r, fit.p))
    table = frame(rows, columns=_COLUMNS)
    table["q"] = table.groupby(["over", "family"])["p"].transform(control_fdr)
    return table.sort_values(["over", "family"], ignore_index=True)


def _series(tables: Mapping[str, DataFrame]) -> Iterator[tuple[str, str, str, str, DataFrame]]:
    for over, step in (("days", "day"), ("runs", "run")):
        fisher = tables["fisher"].groupby(["band", step], sort=False)["score"].mean()
        first = first_band(tables[over]).set_index(step)
        yield over, "main", "live_accuracy", "", first["live_accuracy"]
        yield over, "main", "runwise_accuracy", first["band"].iloc[0], first["runwise_accuracy"]
        for i, (band, rows) in enumerate(tables[over].groupby("band", sort=False)):
            for measure in ("accuracy", *PATTERN_METRICS):
                family = "main" if i == 0 and measure in _MAIN else "other"
                yield over, family, measure, band, rows.set_index(step)[measure]
            yield over, "other", "fisher_score", band, fisher[band]
        for (band, region), rows in tables["fisher_regions"].groupby(["band", "region"]):
            scores = rows.groupby(step, sort=False)["score"].mean()
            yield over, "region", f"fisher_score, {region}", band, scores
    days, bad = first_band(tables["days"]).set_index("day"), tables["bad_days"]
    if len(spoilt := bad["day"][bad["cause"].isin(SIGNAL_CAUSES)]):
        yield "days", "good signal", (name := primary_measure(tables)), "", days[name].drop(spoilt)
    if "races" in tables:
        name, means = race_outcome(tables["races"])
        yield "days", "race", name, "", means
    for name, scores in tables.get("questionnaires", frame()).items():
        yield "days", "questionnaire", name, "", scores


def _elapsed(days: list[str]) -> Floats:
    """Calendar days where there are dates, as in Hehenberger et al. 2021."""
    return (
        np.array(days, "datetime64[D]").astype(float)
        if are_dates(days)
        else np.arange(len(days), dtype=float)
    )
