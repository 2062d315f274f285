"""Setting up a day at home."""

import contextlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..day import FolderInUse
from ..screens import Screens
from ..simulation import Simulation
from ..startup import HANDOVER, opened_station
from ..station_host import Log
from ..web import served_address, serving
from .attendant import Attendant
from .host import HomeHost
from .loudspeaker import Loudspeaker
from .recordings import last_stream


def stay_at_home(
    path: Path,
    *,
    stream: str | None = None,
    simulation: Simulation | None = None,
    keys: bool = False,
    port: int = 0,
    on_address: Callable[[str], None],
    open_page: Callable[[str], object],
    report: Callable[[str], None],
    stop: threading.Event,
    **options: Any,
) -> None:
    """Serves the user's screen until ``stop`` is set. If it is being served, it is opened."""
    uncalibrated = f"{path} holds no model. Calibrate at the station first: geobci train {path}"
    if not (simulation or path.exists()):
        raise FileNotFoundError(uncalibrated)
    screens = Screens(log := Log(report))
    with contextlib.ExitStack() as cleanup:
        try:
            opened = opened_station(path, log, screens, simulation=simulation, **options)
            station = cleanup.enter_context(opened)
        except FolderInUse:
            if address := served_address(path / HANDOVER):
                open_page(address)
            raise
        day_decoder, look = station.day_decoder, station.setup.look
        if simulation and day_decoder.model is None:
            log("Calibrating the simulated user.")
            day_decoder.start_with(simulation.model(station.setup.tasks), "a simulated day")
        if day_decoder.model is None:
            station.close()
            raise ValueError(uncalibrated)

        attendant = Attendant(station, day_decoder.model, keys)
        speaker = Loudspeaker(path / ".sounds", look.language)
        cleanup.callback(speaker.close)
        host = HomeHost(station, screens, log, stop, attendant, speaker)
        if simulation:
            amplifier = simulation.amplifier(station.folder, host.instruction)
            cleanup.callback(amplifier.close)
            stream = amplifier.name
        attendant.stream = stream or last_stream(station.folder)
        on_address(address := cleanup.enter_context(serving(host, port, path / HANDOVER)))
        host.open_page = lambda: open_page(address)
        host.work()
