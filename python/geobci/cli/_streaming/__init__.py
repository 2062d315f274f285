"""The commands that work with live streams."""

from .demo import demo
from .race import race
from .replay import replay
from .run import run
from .stream import stream
from .streams import streams
from .train import train

__all__ = ["demo", "race", "replay", "run", "stream", "streams", "train"]
