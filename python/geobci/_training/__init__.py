"""The station that runs a training day or a day at home in the browser, and the race on its own."""

from .day import DayFolder, fate_of
from .home import stay_at_home
from .race_host import RaceHost
from .simulation import Simulation
from .startup import train
from .web import serving

__all__ = ["DayFolder", "RaceHost", "Simulation", "fate_of", "serving", "stay_at_home", "train"]
