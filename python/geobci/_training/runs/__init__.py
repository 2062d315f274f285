"""One run of a day: a baseline, cued trials, a race, free use, or a stretch at home."""

from .activities import Activity, Baseline
from .home_run import HomeRun
from .maker import ActivityMaker
from .run import Run

__all__ = ["Activity", "ActivityMaker", "Baseline", "HomeRun", "Run"]
