import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._arguments import apply_local
from .._console import messages, print_table, results, stop_on_signals
from .live_view import LiveView
from .train import Seed, open_station

if TYPE_CHECKING:
    from ..._live import Decision


def demo(
    speed: Annotated[
        float, typer.Option(help="How much faster than real time the second day plays.")
    ] = 20.0,
    seed: Seed = 2,
    page: Annotated[
        bool, typer.Option("--page", help="Run a short simulated training day in the browser.")
    ] = False,
) -> None:
    """Calibrate a simulated user on one day, and decode the next over LSL."""
    from ..._simulation import TASKS, Demo

    apply_local(True)
    if page:
        return _offer_page(seed)
    messages.print(f"Day 1: calibrating on a simulated user who imagines {', '.join(TASKS)}.")
    prepared, view = Demo.prepare(seed), LiveView(TASKS)
    messages.print(
        f"Day 2: the cap sits differently. Decoding over LSL, on this machine only, at {speed:g}x "
        "speed."
    )

    def show(window: int, decision: "Decision") -> None:
        view.add(decision)
        view.footer = f"Cue: {prepared.cue_at(window) or ''}"

    with stop_on_signals() as stop, view.showing():
        adaptive = prepared.play(speed, show, stop)
    if adaptive is None or adaptive.n_trials < len(prepared.next_day.events):
        raise typer.Exit(130)
    results.print(
        f"\nSimulated day 2, {adaptive.n_trials} trials (chance reaches "
        f"{adaptive.chance_level:.0%}):"
    )
    rows = {
        "adaptive, live over LSL": adaptive,
        "static, on the same samples": prepared.score_static(),
    }
    print_table(
        ["Decoder", "Trial accuracy", "Window accuracy", "Hits", "False commands"],
        [
            [
                name,
                f"{score.trial_accuracy:.0%}",
                f"{score.window_accuracy:.0%}",
                f"{score.hit_rate:.0%}",
                f"{score.false_per_idle_minute:.1f} a minute",
            ]
            for name, score in rows.items()
        ],
    )
    results.print(
        "This is one simulated person, and the default seed is a chosen one. Others gain more, "
        "less or nothing from adaptation: try --seed N."
    )
    results.print(f"\n{view.summary()}")
    results.print("\nTo try a training day and the race in your browser: geobci demo --page")


def _offer_page(seed: int) -> None:
    from ..._simulation import SHORT_DAY, SHORT_DAY_SPEED
    from ..._training import Simulation

    messages.print(f"A simulated user, at {SHORT_DAY_SPEED:g}x speed. Nothing is kept.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        simulation = Simulation("high", seed, SHORT_DAY_SPEED)
        open_station(Path(scratch, "demo"), settings=SHORT_DAY, simulation=simulation)
