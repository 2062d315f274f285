"""Setting up a training station, and keeping it open."""

import contextlib
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from .._readers import chosen_unit
from .._simulation import RACE_TASKS
from .._support import DataWarning, SettingsSource, read_toml
from .day import DaySettings, DaySetup, UserFolder, check_tasks, recover_runs
from .desk import ReportPage
from .programs import Programs
from .screens import Screens
from .simulation import Simulation
from .station import Station
from .station_host import Log, StationHost
from .web import serving

HANDOVER = ".handover"


@contextlib.contextmanager
def opened_station(
    path: Path,
    log: Log,
    screens: Screens,
    *,
    tasks: Sequence[str] = (),
    settings: SettingsSource | None = None,
    date: str | None = None,
    unit: str | None = None,
    simulation: Simulation | None = None,
) -> Iterator[Station]:
    if settings is None and (path / "settings.toml").is_file():
        settings = path / "settings.toml"
    file = read_toml(settings or {})
    if tasks:
        check_tasks(tasks)
    DaySettings.read(file)  # so that no folder is made for a mistyped command
    if unit is not None:
        chosen_unit(unit)

    with contextlib.closing(UserFolder(path, date)) as folder, warnings.catch_warnings():
        folder.begin(simulation is not None)
        setup = DaySetup(folder, file, tasks, RACE_TASKS if simulation else ("left", "right"), log)
        for day in folder.earlier:
            recover_runs(day)
        for name in recover_runs(folder.today):
            log(f"{name} was cut off. What it holds is used, unless you untick it under Runs.")
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = lambda message, *_, **__: log(f"Note: {message}")
        if simulation:  # its own recordings may run fast, and that needs no saying
            warnings.filterwarnings("ignore", ".* samples a second, but declares", DataWarning)

        speed = simulation.speed if simulation else 1.0
        station = Station(folder, setup, Programs(screens.have, log), unit, speed, log)
        if folder.today.path.exists():  # with what was recovered, or taken over
            station.save_log()
        yield station


def train(
    path: Path,
    *,
    stream: str | None = None,
    simulation: Simulation | None = None,
    port: int = 0,
    on_address: Callable[[str], None],
    report: Callable[[str], None],
    stop: threading.Event,
    **options: Any,
) -> list[dict[str, Any]]:
    """Serves the page until ``stop`` is set, and returns the day's runs."""
    screens = Screens(log := Log(report))
    with contextlib.ExitStack() as cleanup:
        opened = opened_station(path, log, screens, simulation=simulation, **options)
        station = cleanup.enter_context(opened)
        host = StationHost(station, screens, log, stop)
        if simulation:
            amplifier = simulation.amplifier(station.folder, host.instruction)
            cleanup.callback(amplifier.close)
            stream = amplifier.name
        documents = cleanup.enter_context(contextlib.closing(ReportPage(station)))
        on_address(cleanup.enter_context(serving(host, port, path / HANDOVER, documents)))
        if stream:
            station.connect(stream)
        host.work()
    return list(station.folder.today.log["runs"])
