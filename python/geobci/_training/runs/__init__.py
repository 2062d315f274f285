"""One run of a training day: a baseline, cued trials, a race or free use."""

from .maker import ActivityMaker
from .run import Run

__all__ = ["ActivityMaker", "Run"]
