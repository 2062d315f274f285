"""Factors such as mood and agency, from the answers to a questionnaire's items."""

import math
from typing import NamedTuple

from ..._support import PathLike, notice
from .._tables import DataFrame, as_table, find_column, frame, listed

_LIKERT = {"lowest": 1.0, "highest": 5.0}  # Benaroch et al. 2021, 2.3.2
_YES, _NO = ("1", "1.0", "yes", "y", "true", "x"), ("0", "0.0", "no", "n", "false", "", "nan")


class _Item(NamedTuple):
    factor: str
    reversed: bool
    lowest: float
    highest: float


def score_factors(
    answers: DataFrame, items: DataFrame | PathLike, encoding: str | None
) -> DataFrame:
    """Each factor is the mean of its items, if half are answered. Other columns are kept."""
    key = _read_items(items, encoding)
    columns = {find_column(answers, name): item for name, item in key.items()}
    turned: dict[str, dict[str, DataFrame]] = {}
    for name, item in columns.items():
        values = answers[name]
        if len(outside := values[(values < item.lowest) | (values > item.highest)]):
            raise ValueError(
                f"{name} is {outside.iloc[0]:g} on {outside.index[0]}, but its scale runs from "
                f"{item.lowest:g} to {item.highest:g}. Correct it, or give the items the columns "
                "lowest and highest."
            )
        of_factor = turned.setdefault(item.factor, {})
        of_factor[name] = item.lowest + item.highest - values if item.reversed else values
    scores = answers.drop(columns=list(columns))
    if taken := [factor for factor in turned if factor in scores]:
        raise ValueError(f"{taken[0]} is both a factor and a column of the answers. Rename one.")
    for factor, of_factor in turned.items():
        table = frame(of_factor)
        share = table.notna().mean(axis=1)
        scores[factor] = table.mean(axis=1).where(share >= 0.5)
        if len(partial := share.index[(share >= 0.5) & (share < 1)]):
            notice(f"{factor} of {listed(partial)} is the mean of the items that were answered.")
    return scores


def _read_items(items: DataFrame | PathLike, encoding: str | None) -> dict[str, _Item]:
    table = as_table(items, encoding)
    table = table.reset_index(drop=table.index.name is None).rename(columns=str.casefold)
    if not {"item", "factor"} <= set(table.columns):
        raise ValueError(
            "The items need the columns item and factor, and may have reversed, lowest and "
            f"highest. They have: {listed(table.columns)}."
        )
    if unknown := [name for name in table if name.startswith("rever") and name != "reversed"]:
        raise ValueError(f"The items have a column {unknown[0]}. Name it reversed.")
    key = {}
    for row in table.to_dict("records"):
        name, factor = str(row["item"]), row["factor"]
        turn = str(row.get("reversed", "")).strip().casefold()
        ends = [row.get(end, math.nan) for end in _LIKERT]
        ends = [
            usual if end != end else end for end, usual in zip(ends, _LIKERT.values(), strict=True)
        ]
        if not isinstance(factor, str) or not factor or name in key:
            raise ValueError(f"The item {name} needs one factor. Give it one row, with its name.")
        if turn not in _YES + _NO:
            raise ValueError(f"reversed is {row['reversed']!r} for {name}. Write yes or no.")
        if any(isinstance(end, str) for end in ends) or not ends[0] < ends[1]:
            raise ValueError(f"The scale of {name} needs two numbers, with lowest below highest.")
        key[name] = _Item(factor, turn in _YES, *ends)
    return key
