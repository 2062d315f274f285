import contextlib
import json
import statistics
from pathlib import Path
from typing import Annotated, Any

import typer

from .._arguments import Json, apply_local, parse_assignments, split_list
from .._console import messages, print_table, progress_bars, results, stop_on_signals
from .live_view import print_status
from .train import Port, Seed, Simulate, Speed, print_address, require_simulation


def race(
    udp_port: Annotated[
        int, typer.Option(min=0, max=65535, help="Where to listen for commands, on 127.0.0.1.")
    ] = 5555,
    udp_player: Annotated[
        int, typer.Option(min=0, max=24, help="The player whose commands steer.")
    ] = 1,
    sections: Annotated[
        int, typer.Option(min=1, max=1000, help="The number of sections in the track.")
    ] = 16,
    times: Annotated[
        Path, typer.Option(metavar="FILE", help="Each finished race adds a line to it.")
    ] = Path("race-times.jsonl"),
    port: Port = 0,
    simulate: Simulate = False,
    skill: Annotated[
        str, typer.Option(help="low, moderate or high. Several, with commas, if headless.")
    ] = "high",
    seed: Seed = 0,
    speed: Speed = 1.0,
    rules: Annotated[
        str | None,
        typer.Option(help="intent, dwell, accumulate or thresholds; + joins, commas compare."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting of the simulated decoder."),
    ] = None,
    headless: Annotated[
        bool, typer.Option("--headless", help="Simulate with no page, and print the times.")
    ] = False,
    users: Annotated[int, typer.Option(min=1, help="Simulated people, if headless.")] = 1,
    races: Annotated[int, typer.Option(min=1, help="Races of each, if headless.")] = 3,
    as_json: Json = False,
) -> None:
    """Play the race: over UDP, with the keyboard, or with a simulated user."""
    from ..._race import GamePort
    from ..._simulation import SimulatedRacer, choose_rules
    from ..._support import require_writable

    settings: dict[str, Any] = {}
    parse_assignments(assignments or [], settings)
    variants = choose_rules(split_list(rules or ""), settings.pop("rules", {}))
    if headless:
        people = range(seed, seed + users)
        return _compare(split_list(skill), people, settings, variants, races, sections, as_json)

    from ..._training import RaceHost, serving

    require_simulation(simulate, speed, skill)
    if len(variants) > 1 or (not simulate and (rules or assignments)):
        raise ValueError("The page takes one --rules, with --simulate. Compare with --headless.")
    require_writable(times)
    with contextlib.closing(GamePort(udp_port, udp_player)) as game:
        racer = None
        if simulate:
            apply_local(True)
            messages.print("Calibrating on the simulated user.")
            racer = SimulatedRacer(skill, seed, settings | {"rules": variants.popitem()[1]})
        host = RaceHost(game, sections, times, speed, print_status)
        messages.print(f"Listening on UDP 127.0.0.1:{game.port}. Times go to {times}.")
        with stop_on_signals() as stop, serving(host, port) as address:
            print_address(address)
            if racer:
                host.work_with(racer, udp_player, stop)
            else:
                host.work(stop)


def _compare(
    skills: list[str],
    seeds: range,
    settings: dict[str, Any],
    variants: dict[str, Any],
    races: int,
    sections: int,
    as_json: bool,
) -> None:
    from ..._simulation import compare_rules

    with progress_bars() as progress:
        rows = compare_rules(skills, seeds, settings, variants, races, sections, progress)
    if as_json:
        results.print(json.dumps({"simulated": True, "results": rows}))
        return
    results.print(f"Simulated; the mean of {races * len(seeds)} races of {sections} sections.")
    print_table(
        ["Skill", "Rules", "Seconds", "SD", "Right commands", "Wrong commands"],
        [
            [
                row["skill"],
                row["rules"],
                f"{statistics.mean(row['seconds']):.1f}",
                f"{statistics.pstdev(row['seconds']):.1f}",
                f"{statistics.mean(row['right']):.1f}",
                f"{statistics.mean(row['wrong']):.1f}",
            ]
            for row in rows
        ],
        text_columns=2,
    )
