import json
from pathlib import Path
from typing import Annotated

import typer

from ._arguments import (
    Baseline,
    Channels,
    Encoding,
    FalseCommands,
    FileMarkers,
    FileStream,
    Json,
    ModelFile,
    Precision,
    Recordings,
    Sfreq,
    Unit,
    file_options,
)
from ._console import print_confusion, print_facts, progress_bars, results


def evaluate(
    model: ModelFile,
    recordings: Recordings,
    as_json: Json = False,
    curve: Annotated[
        Path | None, typer.Option(metavar="OUT.png", help="Plot hits against false commands.")
    ] = None,
    false_commands: FalseCommands = None,
    baseline: Baseline = None,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
    precision: Precision = "double",
) -> None:
    """Score a model on recordings, as it would have done live."""
    from .._pipeline import (
        CurveTally,
        Tally,
        describe_accuracy,
        describe_false,
        describe_hits,
        load_model,
        play,
    )
    from .._readers import read_recording, read_recordings
    from ._curve_plot import require_plot_path, save_curve

    options = file_options(stream, unit, sfreq, channels, markers, encoding)
    loaded, runs = load_model(model), read_recordings(recordings, **options)
    if false_commands is not None:
        loaded = loaded.with_rules(false_commands=false_commands)
    if curve:
        require_plot_path(curve)
    rest = read_recording(baseline, **options) if baseline else None
    tally = CurveTally(loaded) if curve else Tally(loaded)
    with progress_bars() as progress:
        play(tally, loaded, runs, rest, progress, precision)
    result = tally.result()
    if curve and isinstance(tally, CurveTally):
        save_curve(tally, curve)
    scores = result.as_dict()
    if as_json:
        print(json.dumps(scores))
        return
    delay = (
        "none was sent"
        if result.time_to_command is None
        else f"{result.time_to_command:.1f} s after the cue"
    )
    print_facts(
        {
            "Hits": describe_hits(scores),
            "False commands": describe_false(scores),
            "First correct one": delay,
            "Commands a minute": (
                f"{result.correct_commands_per_minute:.1f} correct, "
                f"{result.false_commands_per_minute:.1f} false"
            ),
            "Trial accuracy": describe_accuracy(scores),
            "Window accuracy": f"{result.window_accuracy:.1%} of {result.n_windows} windows",
            "Kappa": f"{result.kappa:.2f}",
            "Gated": f"{result.gated:.1%} of all windows",
        }
    )
    print_confusion(result.classes, result.confusion)
    if curve:
        results.print(f"\nSaved the curve to {curve}")
