"""The tests that ``geobci predict`` makes on two columns of a table, as it prints them."""

from collections.abc import Sequence
from typing import Any

from ._arguments import split_list
from ._console import print_facts


def two_columns(text: str, option: str) -> list[str]:
    if len(set(names := split_list(text))) != 2 or len(names) != 2:
        raise ValueError(f"{option} takes two columns, as in first,second, not {text!r}.")
    return names


def print_comparison(comparison: Any, names: Sequence[str]) -> None:
    groups = zip(names, comparison.means, comparison.deviations, strict=True)
    print_facts(
        {name: f"{mean:.4g} ± {deviation:.3g}" for name, mean, deviation in groups}
        | {
            "Wilcoxon": f"W = {comparison.w:g} over {comparison.n} pairs",
            "p": f"{comparison.p:.2g} two-sided, "
            f"{comparison.p_greater:.2g} that the first is higher",
        }
    )


def print_spearman(table: Any, names: Sequence[str]) -> None:
    from ..analysis._prediction import rank_correlation

    r, p = rank_correlation(table, names)
    print_facts({"Spearman": f"r = {r:.3f} over {len(table)} subjects", "p": f"{p:.2g} two-sided"})


def print_rank_sum(table: Any, names: Sequence[str], threshold: float | None) -> None:
    from ..analysis._prediction import rank_sum

    outcome, by = names
    test = rank_sum(table, outcome, by, threshold)
    groups = zip(("<", ">="), test.counts, test.medians, strict=True)
    print_facts(
        {
            f"{by} {sign} {test.threshold:g}": f"median {outcome} {median:.4g}, {count} subjects"
            for sign, count, median in groups
        }
        | {"Rank sum": f"z = {test.z:.2f}", "p": f"{test.p:.2g} two-sided"}
    )
