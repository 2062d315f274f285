"""A table of questionnaire scores, matched to the days of the recordings."""

import re
from collections.abc import Sequence

from ..._support import PathLike, notice
from .._tables import DataFrame, as_table, frame, listed, missing_cells, numbers, numeric_columns
from .questionnaire_items import score_factors


def read_scores(
    table: DataFrame | PathLike,
    days: Sequence[str],
    encoding: str | None = None,
    items: DataFrame | PathLike | None = None,
) -> DataFrame:
    """One row for each of ``days``, and one column for each score or factor of ``items``."""
    table = as_table(table, encoding)
    columns = numeric_columns(table)
    if not columns:
        raise ValueError("The questionnaires hold no scores. Give each a column of numbers.")
    matched = [_day_of(name, days) for name in table.index]
    scores = frame(numbers(table, columns, complete=False), index=matched, columns=columns)
    scores = scores[scores.index.notna()]
    if scores.empty:
        raise ValueError(
            f"The questionnaires' days ({listed(table.index, 3)}) match none of the recordings' "
            f"({listed(days)}). Use those, or count them 1, 2, ..., in a column called day."
        )
    if scores.index.has_duplicates:
        raise ValueError(
            f"The questionnaires have two rows for {scores.index[scores.index.duplicated()][0]}. "
            "Use one row a day, with columns such as mood_before and mood_after."
        )
    if strangers := [name for name, day in zip(table.index, matched, strict=True) if not day]:
        notice(f"Left out the questionnaires of {listed(strangers)}, with no recording that day.")
    scores = scores.reindex(days).rename_axis("day")
    if items is not None:
        scores = score_factors(scores, items, encoding)
    if scores.isna().any(axis=None):
        notice(f"The questionnaires give no {missing_cells(scores)}.")
    return scores


def _day_of(name: str, days: Sequence[str]) -> str | None:
    """By its name, its number, or its date in any order that fits just one of the days."""
    if name in days:
        return name
    if counted := re.fullmatch(r"(?:day ?)?(\d{1,3})", name, re.IGNORECASE):
        numbered = any(re.fullmatch(r"(day ?)?\d+", day, re.IGNORECASE) for day in days)
        if numbered:  # then 3 means the day of that name, not the third
            return next((d for d in days if re.findall(r"\d+", d) == [counted[1]]), None)
        return days[int(counted[1]) - 1] if 0 < int(counted[1]) <= len(days) else None
    date = re.match(r"(\d{1,4})([-./]) ?(\d{1,2})\2 ?(\d{1,4})(?!\d)", name)
    if not date:
        return None
    a, b, c = int(date[1]), int(date[3]), int(date[4])
    year = c if c > 99 else 2000 + c
    orders = [(a, b, c)] if a > 99 else [(year, b, a)]
    if a <= 99 and date[2] != ".":
        orders.append((year, a, b))
    fitting = {f"{y}-{m:02}-{d:02}" for y, m, d in orders} & set(days)
    if len(fitting) > 1:
        raise ValueError(f"{name} could be {' or '.join(sorted(fitting))}. Write it that way.")
    return next(iter(fitting), None)
