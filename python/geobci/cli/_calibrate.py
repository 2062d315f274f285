from pathlib import Path
from typing import Annotated, Any

import typer

from ._arguments import (
    Channels,
    Encoding,
    FalseCommands,
    FileMarkers,
    FileStream,
    Recordings,
    Sfreq,
    Unit,
    file_options,
    parse_assignments,
    parse_pairs,
    parse_span,
    split_list,
)
from ._console import progress_bars


def calibrate(
    recordings: Recordings,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="MODEL", help="Where to write the model.")
    ],
    events: Annotated[
        str | None, typer.Option(help="Which marker cues which task, as in 1=rest,2=left,3=right.")
    ] = None,
    idle: Annotated[
        str | None,
        typer.Option(
            help="Learn what doing nothing looks like, and send only what is meant. Name the "
            "resting task, as in --idle rest. If there is none, write --idle pauses."
        ),
    ] = None,
    false_commands: FalseCommands = None,
    trial_end: Annotated[
        str | None, typer.Option(metavar="MARKER", help="The marker that ends each task.")
    ] = None,
    pipeline: Annotated[
        str | None, typer.Option(help="auto (the default), tangent, fgmdm, mdm, csp or fbcsp.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(help="A published system: benaroch or hehenberger.")
    ] = None,
    baseline: Annotated[
        list[Path] | None,
        typer.Option(metavar="REC", help="A resting recording; repeat it for each day."),
    ] = None,
    days: Annotated[
        str | None, typer.Option(help="Each recording's day, as in 1,1,2,2. By default, its date.")
    ] = None,
    band: Annotated[
        list[str] | None, typer.Option(help="In Hz, as in 8-24; repeat it for a filter bank.")
    ] = None,
    window: Annotated[float | None, typer.Option(help="Seconds of EEG in each decision.")] = None,
    step: Annotated[float | None, typer.Option(help="Seconds between decisions.")] = None,
    interval: Annotated[
        str | None, typer.Option(help="Seconds after the cue that hold the task, as in 0.5-3.5.")
    ] = None,
    rebias: Annotated[
        bool | None,
        typer.Option("--rebias/--no-rebias", help="Follow the EEG's drift in use. On by default."),
    ] = None,
    retrain: Annotated[
        str | None,
        typer.Option(
            help="Go on learning in use: supervised from cues, or unsupervised (mdm, fgmdm)."
        ),
    ] = None,
    gates: Annotated[
        str | None,
        typer.Option(
            help="Detectors of artifacts: variance,amplitude,eog,potato,potato_field or none."
        ),
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(help="When to send a command: intent,dwell,accumulate,thresholds,switch."),
    ] = None,
    no_command: Annotated[
        str | None, typer.Option(help="Classes that send no command, as in rest.")
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(metavar="TOML", help="A settings file. Options override it.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Any setting, as in gates.amplitude.limit=100."
        ),
    ] = None,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
    repair: Annotated[
        bool | None,
        typer.Option(
            "--repair/--no-repair", help="Decode through a failed electrode. On by default."
        ),
    ] = None,
    pool: Annotated[
        str | None,
        typer.Option(help="Other people to start from: a file from geobci pool, or starter."),
    ] = None,
) -> None:
    """Train a model on recordings of cued trials.

    For example: geobci calibrate run*.xdf --events 1=rest,2=left --idle rest -o pilot.geobci
    """
    from .._pipeline import calibrate
    from .._readers import read_recordings
    from .._support import read_toml, require_writable

    given: dict[str, Any] = {
        "events": events and parse_pairs(events),
        "pipeline": pipeline,
        "preset": preset,
        "pool": pool,
        "band": [parse_span(text, "--band") for text in band] if band else None,
        "window": window,
        "step": step,
        "interval": interval and parse_span(interval, "--interval"),
        "rebias": rebias,
        "retrain": retrain,
        "repair": repair,
        "gates": gates and ([] if gates == "none" else split_list(gates)),
        "rules": rules and split_list(rules),
        "false_commands": false_commands,
        "trial_end": trial_end,
        "no_command": no_command and split_list(no_command),
    }
    chosen = read_toml(settings or {}) | {
        key: value for key, value in given.items() if value is not None
    }
    if idle is not None:
        chosen["idle"] = _idle_setting(idle, chosen.get("events") or {})
    parse_assignments(assignments or [], chosen)
    if not chosen.get("events"):
        raise ValueError(
            "Say which markers start which class, as in --events 1=rest,2=left. geobci info REC "
            "lists the markers."
        )
    require_writable(output)
    if output.exists() and any(
        path.exists() and output.samefile(path) for path in [*recordings, *(baseline or [])]
    ):
        raise ValueError(f"{output} is one of the recordings. Give the model a name of its own.")

    options = file_options(stream, unit, sfreq, channels, markers, encoding)
    runs = read_recordings(recordings, days=split_list(days) if days else None, **options)
    rests = read_recordings(baseline, **options) if baseline else None
    with progress_bars() as progress:
        model = calibrate(runs, baseline=rests, settings=chosen, progress=progress)
    model.save(output)

    from ._info import print_model

    print_model(model, {"Saved to": str(output)})


def _idle_setting(text: str, events: Any) -> bool | str | list[str]:
    classes = events.values() if isinstance(events, dict) else events
    words = {"pauses": True, "true": True, "false": False, "none": False}
    if text not in classes and text.lower() in words:
        return words[text.lower()]
    names = split_list(text)
    return names[0] if len(names) == 1 else names
