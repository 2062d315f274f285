import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from .._arguments import Local, Unit, apply_local
from .._console import results, stop_on_signals
from .live_view import print_status
from .train import Port, Seed, SettingsFile, Simulate, Skill, Speed, simulation_for


def home(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The user's folder, from geobci train.")
    ],
    settings: SettingsFile = None,
    stream: Annotated[
        str | None,
        typer.Option(help="The EEG stream's name or source id. By default, the last day's."),
    ] = None,
    keys: Annotated[
        bool, typer.Option("--keys", help="Press the keys that the settings map commands to.")
    ] = False,
    browser: Annotated[bool, typer.Option(help="Open the user's screen when none is open.")] = True,
    port: Port = 0,
    unit: Unit = None,
    local: Local = False,
    simulate: Simulate = False,
    skill: Skill = "high",
    seed: Seed = 0,
    speed: Speed = 1.0,
) -> None:
    """Run a day at home: the user wakes it, answers, writes and calls, with no experimenter."""
    from ..._training import stay_at_home

    simulation = simulation_for(simulate, skill, seed, speed, stream)
    apply_local(local or simulate)
    with stop_on_signals() as stop:
        stay_at_home(
            folder,
            settings=settings,
            stream=stream,
            unit=unit,
            simulation=simulation,
            keys=keys,
            port=port,
            on_address=results.print,
            open_page=webbrowser.open if browser else lambda _: None,
            report=print_status,
            stop=stop,
        )
