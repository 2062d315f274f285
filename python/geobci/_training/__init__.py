"""The station that runs a training day in the browser, and the race on its own."""

from .day import DayFolder, fate_of
from .race_host import RaceHost
from .simulation import Simulation
from .startup import train
from .web import serving

__all__ = ["DayFolder", "RaceHost", "Simulation", "fate_of", "serving", "train"]
