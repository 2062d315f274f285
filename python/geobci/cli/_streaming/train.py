from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._arguments import Local, Unit, apply_local, split_list
from .._console import messages, print_table, results, stop_on_signals
from .live_view import print_status

if TYPE_CHECKING:
    from ..._training import Simulation

Port = Annotated[int, typer.Option(min=0, max=65535, help="The page's port; any free one if 0.")]
Simulate = Annotated[bool, typer.Option("--simulate", help="A simulated user follows the screen.")]
Seed = Annotated[int, typer.Option(min=0, help="Another number is another simulated person.")]
Skill = Annotated[str, typer.Option(help="The simulated user's skill: low, moderate or high.")]
SettingsFile = Annotated[
    Path | None,
    typer.Option(metavar="TOML", help="Timings and more. By default, FOLDER/settings.toml."),
]
Speed = Annotated[
    float, typer.Option(min=0.1, max=50, help="How much faster than real time a simulation runs.")
]


def train(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The user's folder. It is made if need be.")
    ],
    tasks: Annotated[
        str, typer.Option(help="2 to 4 names, as in left,right,rest. By default, the last day's.")
    ] = "",
    settings: SettingsFile = None,
    stream: Annotated[
        str | None, typer.Option(help="The EEG stream's name or source id. Or pick it in the page.")
    ] = None,
    day: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="File the runs under this date.")
    ] = None,
    port: Port = 0,
    unit: Unit = None,
    local: Local = False,
    simulate: Simulate = False,
    skill: Skill = "high",
    seed: Seed = 0,
    speed: Speed = 1.0,
) -> None:
    """Run a training day in the browser: baselines, cues, feedback, the race and free use."""
    simulation = simulation_for(simulate, skill, seed, speed, stream)
    apply_local(local or simulate)
    open_station(
        folder,
        tasks=split_list(tasks),
        settings=settings,
        date=day,
        stream=stream,
        unit=unit,
        simulation=simulation,
        port=port,
    )


def simulation_for(
    simulate: bool, skill: str, seed: int, speed: float, stream: str | None
) -> "Simulation | None":
    from ..._training import Simulation

    require_simulation(simulate, speed, skill)
    if simulate and stream:
        raise ValueError("--simulate brings its own stream. Leave out --stream or --simulate.")
    return Simulation(skill, seed, speed) if simulate else None


def require_simulation(simulate: bool, speed: float, skill: str) -> None:
    if not simulate and (speed != 1 or skill != "high"):
        raise ValueError("--speed and --skill are for the simulated user. Add --simulate.")


def print_address(address: str) -> None:
    results.print(address)
    messages.print("Open that address in a browser on this machine. Ctrl-C ends.")


def open_station(folder: Path, **options: Any) -> None:
    from ..._training import train

    with stop_on_signals() as stop:
        runs = train(folder, **options, on_address=print_address, report=print_status, stop=stop)
    if runs:
        print_table(["Run", "Trials", "Accuracy", "Race time"], list(map(_row, runs)))


def _row(run: dict[str, Any]) -> list[object]:
    from ..._training import fate_of

    return [
        run["file"] + (f" ({fate})" if (fate := fate_of(run)) else ""),
        run.get("trials", ""),
        "" if run.get("accuracy") is None else f"{run['accuracy']:.0%}",
        f"{run['seconds']:.1f} s" if "seconds" in run else "",
    ]
