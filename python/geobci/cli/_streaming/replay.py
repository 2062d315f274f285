from pathlib import Path
from typing import Annotated

import typer

from .._arguments import (
    Channels,
    Encoding,
    FileMarkers,
    FileStream,
    Local,
    Sfreq,
    Unit,
    apply_local,
    file_options,
)
from .._console import messages, progress_bars, stop_on_signals


def replay(
    recording: Annotated[Path, typer.Argument(metavar="REC")],
    name: Annotated[
        str, typer.Option(help="The EEG stream's name. Markers go to NAME-markers.")
    ] = "geobci-replay",
    speed: Annotated[float, typer.Option(help="How much faster than real time it plays.")] = 1.0,
    wait: Annotated[
        float,
        typer.Option(min=0, help="Seconds to wait for a receiver, so that it misses nothing."),
    ] = 15.0,
    local: Local = False,
    stream: FileStream = None,
    unit: Unit = None,
    sfreq: Sfreq = None,
    channels: Channels = None,
    markers: FileMarkers = None,
    encoding: Encoding = None,
) -> None:
    """Play a recording as live LSL streams, markers included."""
    from ..._live import replay
    from ..._readers import read_recording

    apply_local(local)
    loaded = read_recording(
        recording, **file_options(stream, unit, sfreq, channels, markers, encoding)
    )
    messages.print(
        f"Streaming {recording.name} as {name!r}, once a receiver connects or in {wait:g} s."
    )
    with stop_on_signals() as stop, progress_bars() as progress:
        replay(loaded, name, speed, wait, lambda share: progress("Playing", share), stop)
