from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from ._arguments import (
    Channels,
    Encoding,
    FileMarkers,
    FileStream,
    Sfreq,
    Unit,
    file_options,
    parse_pairs,
    parse_span,
    split_list,
)
from ._column_tests import print_comparison, print_rank_sum, print_spearman, two_columns
from ._console import print_table, progress_bars, results

_WIDEST_PRINTED = 6  # columns; a wider table is printed on its side


def predict(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="FOLDER|TABLE...",
            help="A folder of recordings for each subject, and tables with one row a subject.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="CSV",
            help="Write the joined table, or with --model the predictions.",
        ),
    ] = None,
    target: Annotated[
        str | None, typer.Option(help="Fit a model that predicts this column.")
    ] = None,
    features: Annotated[
        str | None,
        typer.Option(help="Columns or patterns, as in age,smr_*. By default all with numbers."),
    ] = None,
    exclude: Annotated[
        str, typer.Option(help="Subjects to leave out, as in B6,B13.", show_default=False)
    ] = "",
    method: Annotated[str, typer.Option(help="lasso or elastic-net.")] = "lasso",
    outlier_sd: Annotated[
        float,
        typer.Option(help="Leave out targets this many deviations from the mean; 0 keeps all."),
    ] = 2.0,
    permutations: Annotated[int, typer.Option(help="Shuffles that give the chance level.")] = 1000,
    seed: Annotated[int, typer.Option(help="The seed of the shuffles.")] = 0,
    jobs: Annotated[int, typer.Option(help="Processes; -1 is one for each core.")] = -1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the shuffles on this Dask cluster.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="HTML", help="Write the fit's plots and figures.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="MODEL", help="Write the fitted model.")
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", metavar="MODEL", help="Apply a saved model to the subjects."),
    ] = None,
    paired: Annotated[
        str | None, typer.Option(metavar="A,B", help="Compare two columns by Wilcoxon's test.")
    ] = None,
    band_tree: Annotated[
        str | None,
        typer.Option(
            metavar="CONSTRAINED,FREE",
            help=(
                "Fit the tree that chooses a band algorithm, from the columns of performance "
                "with each."
            ),
        ),
    ] = None,
    eyes_open: Annotated[
        str, typer.Option(metavar="PATTERN", help="The file name of the baseline with open eyes.")
    ] = "baseline-open*",
    eyes_closed: Annotated[
        str, typer.Option(metavar="PATTERN", help="The same, for the baseline with closed eyes.")
    ] = "baseline-closed*",
    calibration: Annotated[
        str, typer.Option(metavar="PATTERN", help="The calibration runs' names.")
    ] = "calibration*",
    events: Annotated[
        str | None, typer.Option(help="The two classes, as in T1=left,T2=right.")
    ] = None,
    interval: Annotated[
        str, typer.Option(help="Seconds after the cue that hold the task.")
    ] = "0.5-3.5",
    band_selection: Annotated[str, typer.Option(help="free or constrained.")] = "free",
    laplacian: Annotated[
        str | None, typer.Option(help="Centres and their neighbours, as in C3=FC1+CP1,C4=FC2+CP2.")
    ] = None,
    ica: Annotated[
        bool, typer.Option("--ica", help="Remove eye artifacts from the baselines.")
    ] = False,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
    after_day: Annotated[
        int | None,
        typer.Option(metavar="N", help="Predict the day after this one; -1 is a user's last."),
    ] = None,
    days_ahead: Annotated[
        float | None,
        typer.Option(help="The days until the next training day, if it is yet to come."),
    ] = None,
    spearman: Annotated[
        str | None, typer.Option(metavar="A,B", help="Correlate two columns by their ranks.")
    ] = None,
    rank_sum: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Compare A between the subjects low and high in B."),
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(help="For --rank-sum: low is below this. By default, the median."),
    ] = None,
    bands_differ: Annotated[
        str | None,
        typer.Option(
            metavar="MEAN,WIDTH,MEAN,WIDTH",
            help="Keep only the subjects whose constrained and free bands differ.",
        ),
    ] = None,
    overlap: Annotated[
        float, typer.Option(help="For --bands-differ: bands that share more are alike.")
    ] = 0.6,
) -> None:
    """Extract predictors of performance, fit a model on them, or apply one."""
    from .. import analysis
    from ..analysis._common import require_page_path
    from ..analysis._prediction import describe_forecast, without_alike_bands
    from ..analysis._tables import write_table

    if sum(map(bool, (target, model, paired, band_tree, spearman, rank_sum))) > 1:
        raise ValueError(
            "Choose one of --target, --model, --paired, --band-tree, --spearman and --rank-sum."
        )
    if threshold is not None and not rank_sum:
        raise ValueError("--threshold parts the groups of --rank-sum. Give that too.")
    if (report or save) and not target:
        raise ValueError("--report and --save are for a fit. Name what to predict with --target.")
    _require_outputs([output, report, save], [*sources, model])
    if report:
        require_page_path(report)
    fitted = analysis.load_performance_model(model) if model else None
    with progress_bars() as progress:
        table = analysis.predictor_table(
            [path for path in sources if path.is_dir()],
            [path for path in sources if not path.is_dir()],
            events=parse_pairs(events) if events else None,
            eyes_open=eyes_open,
            eyes_closed=eyes_closed,
            calibration=calibration,
            interval=parse_span(interval, "--interval"),
            band_selection=band_selection,
            laplacian=_parse_laplacian(laplacian) if laplacian else None,
            ica=ica,
            progress=progress,
            after_day=after_day,
            days_ahead=days_ahead,
            **file_options(stream, unit, sfreq, channels, markers, encoding),
        )
    table = _without(table, split_list(exclude))
    if bands_differ:
        table = without_alike_bands(table, split_list(bands_differ), overlap)
    if fitted:
        table = fitted.predict(table)
    if output:  # before the fit, so that its refusal does not cost the extraction
        write_table(output, table)
    chosen = _matching(table, split_list(features), target) if features else None

    if target:
        with progress_bars() as progress:
            fit = analysis.fit_performance(
                table,
                target,
                chosen,
                method=method,
                outlier_sd=outlier_sd or None,
                permutations=permutations,
                seed=seed,
                n_jobs=jobs,
                scheduler=scheduler,
                progress=progress,
            )
        results.print("\n".join(fit.summary) + "\n")
        _print(fit.features)
        if save:
            fit.model.save(save)
        if report:
            fit.save_report(report)
    elif paired:
        from ..analysis._tables import numbers

        names = two_columns(paired, "--paired")
        print_comparison(analysis.paired_comparison(*numbers(table, names).T), names)
    elif band_tree:
        constrained, free = two_columns(band_tree, "--band-tree")
        tree = analysis.fit_band_tree(table, constrained, free, *([chosen] if chosen else []))
        results.print(tree.rules)
        print_comparison(tree.comparison, ["Held-out choice", "Always free"])
    elif spearman:
        print_spearman(table, two_columns(spearman, "--spearman"))
    elif rank_sum:
        print_rank_sum(table, two_columns(rank_sum, "--rank-sum"), threshold)
    elif fitted or not output:
        _print(table if len(table.columns) <= _WIDEST_PRINTED else table.T.rename_axis("subject"))
        for folder in filter(Path.is_dir, sources) if after_day == -1 and not fitted else ():
            results.print(describe_forecast(folder))
    if fitted and (fitted.p is None or fitted.p > 0.05):
        results.print("\nThis model was not shown to do better than chance.")
    elif fitted:
        results.print(
            f"\nOn held-out subjects, this model was off by {fitted.error:.3g} on average."
        )
    for path in filter(None, (output, report, save)):
        results.print(f"Saved to {path}")


def _require_outputs(outputs: Sequence[Path | None], inputs: Sequence[Path | None]) -> None:
    from .._support import require_writable

    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        require_writable(path)
        if path.resolve() in taken:
            raise ValueError(f"{path} is already an input or an output. Give it a name of its own.")
        taken.add(path.resolve())
    if outputs[0] and outputs[0].suffix.lower() != ".csv":
        raise ValueError(
            f"-o writes a table, so {outputs[0]} must end in .csv. For a page, use --report."
        )


def _parse_laplacian(text: str) -> dict[str, list[str]]:
    """A centre alone stands for the plain channel."""
    pairs = parse_pairs(text).items()
    return {c: [] if c == around else split_list(around.replace("+", ",")) for c, around in pairs}


def _without(table: Any, subjects: list[str]) -> Any:
    if unknown := [name for name in subjects if name not in table.index]:
        raise ValueError(
            f"--exclude names {', '.join(unknown)}, who is not there. Check the spelling."
        )
    return table.drop(index=subjects)


def _matching(table: Any, patterns: list[str], target: str | None) -> list[str]:
    """A pattern that matches nothing stays, and is then named as a missing column."""
    from fnmatch import fnmatchcase

    others = [name for name in table.columns if name != target]
    return [n for p in patterns for n in [c for c in others if fnmatchcase(c, p)] or [p]]


def _print(table: Any) -> None:
    from ..analysis._common import shown

    print_table(
        [table.index.name, *table.columns], [list(map(shown, row)) for row in table.itertuples()]
    )
