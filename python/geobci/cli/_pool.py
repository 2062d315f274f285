from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ._arguments import (
    Channels,
    Encoding,
    FileMarkers,
    FileStream,
    Sfreq,
    Unit,
    file_options,
    parse_assignments,
    parse_pairs,
)
from ._console import print_facts, progress_bars

if TYPE_CHECKING:
    from .._data import Recording
    from .._pipeline import Pool


def pool(
    people: Annotated[
        list[Path],
        typer.Argument(
            metavar="PERSON...",
            help="For each a folder from geobci train, a folder of recordings, or one recording. "
            "A BIDS data set gives all of its subjects.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="POOL", help="Where to write the pool.")
    ],
    events: Annotated[
        str | None,
        typer.Option(help="Marker=class, as in 1=rest,2=left. By default, the folders' tasks."),
    ] = None,
    mirror: Annotated[
        bool, typer.Option(help="Let left and right teach each other, as the body's two sides.")
    ] = True,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting, as in interval=[0.5,4]."),
    ] = None,
    jobs: Annotated[int, typer.Option(help="Processes; -1 for one on each core.")] = -1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
) -> None:
    """Learn from many people's recordings, for newcomers to start from."""
    from .._pipeline import POOL_OPTIONS, pool
    from .._support import require_known, require_writable

    options: dict[str, Any] = {}
    parse_assignments(assignments or [], options)
    for name in options:
        require_known("setting of a pool", name, POOL_OPTIONS)
    require_writable(output)
    if output.exists() and any(path.exists() and output.samefile(path) for path in people):
        raise ValueError(f"{output} is one of the recordings. Give the pool a name of its own.")
    reading = file_options(stream, unit, sfreq, channels, markers, encoding)
    recordings, tasks = _find_people(people, reading, needs_tasks=not events)
    with progress_bars() as progress:
        built = pool(
            recordings,
            parse_pairs(events) if events else tasks,
            mirror=mirror,
            n_jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    built.save(output)
    print_facts(pool_facts(built) | {"Saved to": str(output)})


def _find_people(
    paths: Sequence[Path], reading: dict[str, Any], needs_tasks: bool
) -> tuple[dict[str, Sequence["Recording"]], list[str]]:
    """Also the tasks that their folders name."""
    from .._readers import bids_classes, bids_subjects
    from .._support import existing, notice
    from ..analysis._common import open_history

    places = []
    for path in map(existing, paths):
        subjects = bids_subjects(path) if path.is_dir() else {}
        places += [path / name for name in subjects] if len(subjects) > 1 else [path]
    if len({place.resolve() for place in places}) < len(places):
        raise ValueError("A person is given twice. Name each folder once.")
    if files := [place for place in places if not place.is_dir()]:
        notice(
            f"Each file, such as {files[0].name}, is taken for a person of its own. Put one "
            "person's recordings in one folder."
        )
    # By absolute paths, for a cluster's workers.
    histories = {str(place): open_history(place.resolve(), None, **reading) for place in places}
    if simulated := [name for name, each in histories.items() if each.simulated]:
        notice(f"The EEG of {', '.join(simulated)} is simulated, and teaches nothing about people.")
    tasks = list(dict.fromkeys(task for each in histories.values() for task in each.tasks))
    if needs_tasks and not tasks:
        tasks = bids_classes([run for each in histories.values() for run in each.bids_runs])
    if needs_tasks and not tasks:
        raise ValueError(
            "Say which markers start which class, as in --events 1=rest,2=left. geobci info REC "
            "lists the markers."
        )
    return {name: each.recordings for name, each in histories.items()}, tasks


def pool_data(pool: "Pool") -> dict[str, Any]:
    from .._pipeline import pool_parts

    contents = pool_parts(pool).contents
    return {
        "people": pool.n_people,
        "channels": pool.channels,
        "classes": pool.classes,
        "trials": contents.trials,
        "settings": contents.front_end,
    }


def pool_facts(pool: "Pool") -> dict[str, str]:
    from .._pipeline import pool_parts

    parts = pool_parts(pool)
    bands = ", ".join(f"{low:g}-{high:g}" for low, high in parts.settings.band)
    return {
        "People": str(pool.n_people),
        "Trials": ", ".join(f"{count} {name}" for name, count in parts.contents.trials.items()),
        "Channels": f"{len(pool.channels)}: {' '.join(pool.channels)}",
        "Windows": f"{parts.settings.window:g} s, {bands} Hz",
        "Idle": "learned" if parts.knows_idling else "not learned: the pauses are too short",
    }
