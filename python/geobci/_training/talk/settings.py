"""The settings of a day at home."""

from dataclasses import dataclass

from ..._support import number, one_of, option, positive


@dataclass(frozen=True)
class HomeSettings:
    """Times are in seconds. docs/training.md describes each field."""

    #: An hour. Up to 1, false calls stay under one a day.
    false_wakings: float = option(0.5, positive(1))
    baseline: float = option(30.0, number(5, 600))
    cue: float = option(1.5, number(1, 60))
    task: float = option(3.0, number(2, 60))
    pause: float = option(2.0, number(0, 60))
    spoken: str = option("menus", one_of("all", "menus", "none"))
    computer: float = option(120.0, number(10, 3600))
    megabytes: float = option(1000.0, number(0, 1e7))
