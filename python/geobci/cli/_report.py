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
from ._console import progress_bars, results


def report(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="REC...|FOLDER",
            help="One user's recordings, a folder of them, or their folder from geobci train.",
        ),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="HTML",
            help="The page. Its CSV files go in a folder beside it.",
        ),
    ] = Path("report.html"),
    events: Annotated[
        str | None,
        typer.Option(help="Marker=class, as in 1=rest,2=left. A user's folder knows its own."),
    ] = None,
    days: Annotated[
        str | None, typer.Option(help="Each recording's day, as in 1,1,2,2. By default, its date.")
    ] = None,
    band: Annotated[
        list[str] | None,
        typer.Option(help="In Hz; repeat it. By default 8-30, 8-12, 13-20 and 21-30."),
    ] = None,
    interval: Annotated[
        str | None, typer.Option(help="Seconds after the cue that hold the task, as in 0.5-3.5.")
    ] = None,
    training_runs: Annotated[
        int | None,
        typer.Option(help="How many first runs calibrate the frozen decoder. They get no score."),
    ] = None,
    pipeline: Annotated[str, typer.Option(help="The pipeline of the frozen decoder.")] = "fgmdm",
    model: Annotated[
        Path | None,
        typer.Option(
            "--model", metavar="MODEL", help="Score this model in place of the first band's."
        ),
    ] = None,
    questionnaires: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Questionnaire scores, with one row a day.")
    ] = None,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
    user: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The name in the heading. By default, the folder's."),
    ] = None,
    items: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="Each questionnaire item's factor, to score them by."),
    ] = None,
    rejection: Annotated[
        str, typer.Option(help="How to find trials with artifacts: amplitude or potato-field.")
    ] = "amplitude",
) -> None:
    """Show whether a user is learning, on one web page."""
    from .._pipeline import load_model
    from ..analysis import learning_report
    from ..analysis._common import data_folder, require_page_path

    require_page_path(output)
    bands: dict[str, Any] = {"bands": [parse_span(text, "--band") for text in band]} if band else {}
    with progress_bars() as progress:
        learning = learning_report(
            sources,
            parse_pairs(events) if events else None,
            model=load_model(model) if model else None,
            training_runs=training_runs,
            pipeline=pipeline,
            interval=parse_span(interval, "--interval") if interval else None,
            days=split_list(days) if days else None,
            questionnaires=questionnaires,
            progress=progress,
            user=user,
            items=items,
            rejection=rejection,
            **file_options(stream, unit, sfreq, channels, markers, encoding),
            **bands,
        )
        progress("Drawing", 0)
        learning.save(output)
    results.print("\n".join(learning.summary))
    results.print(f"\nSaved to {output}, with its figures in {data_folder(output)}")
