"""What a pool consists of, and how a cap and its classes are matched to it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from ..._data import TrialTimes, are_named
from ..._support import (
    Arrays,
    Floats,
    build,
    notice,
    option,
    plural,
    positive,
    several,
    table,
    text,
    whole,
)
from ..stages import Settings, resolve_settings
from .sites import shared_sites
from .statistics import Statistics
from .strangers import Strangers

LEAST_SITES = 3
#: The settings that shape a tangent vector, and so pass from a pool to its models.
FRONT_END = (
    *("highpass", "notch", "resample", "band", "filter_order", "window"),
    *("estimator", "trace_normalize"),
)


@dataclass(frozen=True)
class Contents:
    """``trials`` counts those of each class."""

    people: int = option(0, whole(2, 10**9))
    sites: tuple[str, ...] = option((), several(text))
    trials: dict[str, int] = option({}, table(whole(1, 10**12)))
    level: float = option(1.0, positive())
    front_end: dict[str, Any] = option({}, table(lambda value: value))


@dataclass(frozen=True)
class PoolParts:
    """``patterns`` are columns in which people's tasks differ; ``references``, mean covariances."""

    contents: Contents
    statistics: Statistics
    patterns: Floats
    references: Floats
    strangers: Strangers

    @classmethod
    def restored(cls, content: Mapping[str, Any], arrays: Mapping[str, Floats]) -> Self:
        """Refuses arrays that do not fit each other."""
        contents = build(Contents, content)
        n, classes = len(contents.sites), len(contents.trials)
        bands, features = len(resolve_settings(contents.front_end).band), n * (n + 1) // 2
        windows, trials = arrays["held_out.windows"], arrays["held_out.trials"]
        shapes = {
            "means": (classes + 1, bands, features),
            "factors": (bands, features, arrays["factors"].shape[-1]),
            "variances": (bands, features),
            "patterns": (features, arrays["patterns"].shape[-1]),
            "references": (bands, n, n),
            "held_out.windows": (len(windows), classes + 3),
            "held_out.trials": (3, trials.shape[-1]),
        }
        for name, shape in shapes.items():
            if arrays[name].shape != shape or not np.isfinite(arrays[name]).all():
                raise ValueError(f"the array {name} does not fit the others")
        if np.any((trials < 0) | (trials > [[len(windows)], [len(windows)], [classes - 1]])):
            raise ValueError("a held-out trial lies outside the windows")
        statistics = Statistics(*(arrays[name] for name in Statistics._fields))
        strangers = Strangers(windows, TrialTimes(*trials.astype(np.int64)))
        return cls(contents, statistics, arrays["patterns"], arrays["references"], strangers)

    def stored(self) -> tuple[dict[str, Any], Arrays]:
        return asdict(self.contents), self.statistics._asdict() | {
            "patterns": self.patterns,
            "references": self.references,
            "held_out.windows": self.strangers.windows,
            "held_out.trials": np.array(self.strangers.trials, float),
        }

    @property
    def classes(self) -> list[str]:
        return list(self.contents.trials)

    @property
    def settings(self) -> Settings:
        return resolve_settings(self.contents.front_end)

    @property
    def knows_idling(self) -> bool:
        return bool(self.strangers.idle.any())

    def rows_of(self, classes: Sequence[str]) -> list[int | None]:
        """None for a class that the pool lacks. Case matters only where it tells two apart."""
        exact = {name: row for row, name in enumerate(self.classes)}
        folded = {name.casefold(): row for name, row in exact.items() if name not in classes}
        return [exact.get(name, folded.get(name.casefold())) for name in classes]

    def match(self, channels: Sequence[str]) -> dict[int, int]:
        """From the place of each channel that the pool has to its place there."""
        sites = self.contents.sites
        if channels and not are_named(channels):
            raise ValueError(
                "A pool finds channels by name, and these have none. Name them with --channels, "
                "or channels= in read_recording, as in C3,Cz,C4."
            )
        if len(shared := shared_sites(channels, sites)) < LEAST_SITES:
            raise ValueError(
                f"The pool has {len(shared)} of the channels {', '.join(channels)}, and needs at "
                f"least {LEAST_SITES}. It holds {', '.join(sites)}. Check the names, or do without "
                "the pool."
            )
        return shared

    def report(self, channels: Sequence[str], classes: Sequence[str]) -> dict[str, Any]:
        """What a model takes from the pool."""
        return {
            "people": self.contents.people,
            "channels": list(channels),
            "classes": list(classes),
        }


def tell_lacking(noun: str, wanted: Sequence[str], used: Sequence[str], fate: str) -> None:
    if lacking := [name for name in wanted if name not in used]:
        nouns = "classes" if noun == "class" and len(lacking) > 1 else plural(noun, len(lacking))
        notice(
            f"The pool lacks the {nouns} {', '.join(lacking)}, {fate}. It serves {', '.join(used)}."
        )
