from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from ._arguments import parse_pairs, split_list
from ._console import print_table, progress_bars, results

if TYPE_CHECKING:
    from .._pipeline import Evaluation

_MOST_DIFFERENCES = 15
_COMMAND_SCORES = {
    "hit_rate": ".0%",
    "wrong_rate": ".0%",
    "false_per_idle_minute": ".1f",
    "repeats_per_trial": ".2f",
}


def compare(
    study: Annotated[
        Path,
        typer.Argument(
            metavar="STUDY", help="A TOML file of subjects, days and pipelines, or a BIDS folder."
        ),
    ],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FOLDER", help="For the CSV files and the plot."),
    ] = Path("comparison"),
    scheme: Annotated[
        str | None, typer.Option(help="days, runs, single-day, transfer, combined or people.")
    ] = None,
    pipelines: Annotated[
        str | None, typer.Option(help="Compare these in place of the study's, as in fgmdm,auto.")
    ] = None,
    root: Annotated[
        Path | None, typer.Option(help="The folder that the study's paths start from.")
    ] = None,
    jobs: Annotated[int, typer.Option(help="Processes; -1 for one on each core.")] = -1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    events: Annotated[
        str | None,
        typer.Option(help="Marker=class, as in T1=left,T2=right, in place of the study's."),
    ] = None,
) -> None:
    """Compare pipelines across days or runs, as they would have done live."""
    from ..analysis._comparison import compare

    output.mkdir(parents=True, exist_ok=True)
    with progress_bars() as progress:
        progress("Comparing", 0)
        comparison = compare(
            study,
            scheme=scheme,
            pipelines=split_list(pipelines or ""),
            events=parse_pairs(events) if events else None,
            root=root,
            n_jobs=jobs,
            scheduler=scheduler,
            progress=lambda share: progress("Comparing", share),
        )
    comparison.save(output)

    rows = []
    for name in comparison.pipelines:
        each = [
            (
                r.trial_accuracy,
                r.window_accuracy,
                r.chance_level,
                max(map(abs, r.class_bias.values())),
                r.kappa,
            )
            for r in comparison.results(name)
        ]
        *shares, kappa = np.mean(each, axis=0)
        rows.append(
            [
                name,
                *(f"{share:.1%}" for share in shares),
                f"{kappa:.2f}",
                *_command_cells(comparison.results(name)),
            ]
        )
    results.print(
        f"Means over {len(each)} tested {'runs' if comparison.scheme == 'runs' else 'days'}, "
        f"scheme {comparison.scheme}:"
    )
    header = ["Pipeline", "Trials", "Windows", "Chance", "Class bias", "Kappa"]
    print_table([*header, "Hits", "Wrong", "False/min", "Repeats"], rows)
    if shown := sorted(comparison.differences, key=lambda d: (d.p, -abs(d.mean)))[
        :_MOST_DIFFERENCES
    ]:
        results.print()
        print_table(
            ["Pipeline", "Against", "Points", "p", "p (FDR)", "t-test (Bonferroni)"],
            [
                [
                    d.first,
                    d.second,
                    f"{100 * d.mean:+.1f}",
                    f"{d.p:.3f}",
                    f"{d.p_fdr:.3f}",
                    "" if d.p_bonferroni is None else f"{d.p_bonferroni:.3f}",
                ]
                for d in shown
            ],
            text_columns=2,
        )
    if effects := comparison.anova:
        results.print(
            f"\nRepeated-measures ANOVA over {effects[0].n} {effects[0].over}, with Greenhouse "
            "and Geisser's correction:"
        )
    for e in effects:
        results.print(
            f"{e.effect}: F({e.df_effect:.3g}, {e.df_error:.3g}) = {e.f:.3g}, p = {e.p:.2g}"
        )
    results.print(f"\nEvery score, confusion matrix and test, and a plot, are in {output}.")


def _command_cells(evaluations: list["Evaluation"]) -> list[str]:
    cells = []
    for name, style in _COMMAND_SCORES.items():
        known = [score for each in evaluations if (score := getattr(each, name)) is not None]
        cells.append(format(np.mean(known), style) if known else "")
    return cells
