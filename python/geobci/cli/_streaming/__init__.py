"""The commands that work with live streams."""

from .demo import demo
from .home import home
from .race import race
from .replay import replay
from .run import run
from .stream import stream
from .streams import streams
from .train import train

__all__ = ["demo", "home", "race", "replay", "run", "stream", "streams", "train"]
