"""The state of a run's signal: failed electrodes, artifacts, and a cap that is not as it was."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .... import geometry
from ...._data import Recording, electrode, unbroken_stretches
from ...._pipeline import (
    CAP_CHECK_SECONDS,
    GATED,
    LOOK_SECONDS,
    ChannelLog,
    Model,
    RunSummary,
    Settings,
    bare_decoder,
    fit_model,
    parts_of,
    resolve_settings,
    take_columns,
)
from ...._support import Floats, collected_notices, notice


@dataclass
class SignalHealth:
    windows: int = 0
    gated: int = 0
    faults: Counter[str] = field(default_factory=Counter)  # windows, by "C3 (noisy)"
    faulty: int = 0  # windows with any of those
    cap: list[str] = field(default_factory=list)  # sentences on swapped plugs or the reference

    def include(self, log: ChannelLog, samples: int) -> None:
        """What the scoring decoder named. It knows the day before, and so sees more change."""
        scale = self.windows / samples
        self.faults |= Counter({name: round(n * scale) for name, n in log.faults.items()})
        self.faulty = max(self.faulty, round(log.faulty * scale))


def fit_watcher(
    training: Sequence[Recording],
    runs: Sequence[RunSummary],
    events: dict[str, str],
    report: Settings,
) -> Model | None:
    """The cheapest model with the default gate. It has the channels that all ``runs`` share, even
    one that the report leaves out for failing on one day: that day's user felt it."""
    present, eyes = [set(map(electrode, run.channels)) for run in runs], training[-1].eog
    shared = [n for n in runs[0].channels if all(electrode(n) in each for each in present)]
    chosen = {
        "pipeline": "mdm",
        "rebias": False,
        "band": report.band[0],
        "interval": report.interval,
    }
    settings = resolve_settings(chosen | {"channels": [n for n in shared if n not in eyes] or None})
    try:
        with collected_notices():  # the other passes give them
            return fit_model(training, events, settings, verdict=False)
    except ValueError as error:
        notice(f"The signal's quality is not judged. {error}")
        return None


def check_signal(model: Model, recording: Recording, what: str) -> SignalHealth:
    """As a new decoder of that model sees it."""
    decoder, health = bare_decoder(model), SignalHealth()
    columns, gain = parts_of(model).columns_and_gain(recording, what)
    samples, length = (
        take_columns(recording.data, columns) * gain,
        round(LOOK_SECONDS * model.sfreq),
    )
    for start, stop in unbroken_stretches(recording):
        decoder.restart()
        for first in range(start, stop, length):
            artifact = decoder.push(samples[first : min(stop, first + length)]).artifact
            health.windows += len(artifact)
            health.gated += int(np.sum(artifact >= GATED))
            health.faulty += len(artifact) * bool(bad := decoder.bad_channels)
            health.faults.update(
                {f"{name} ({cause})": len(artifact) for name, cause in bad.items()}
            )
    health.cap = decoder.check_cap(samples[: round(CAP_CHECK_SECONDS * model.sfreq)])()
    return health


def slow_share(matrices: Floats) -> float:
    """How much of the trials' spread is slow change: about 0 if their order does not matter.

    It is 1 less von Neumann's ratio, which sets neighbours in time against all pairs.
    """
    squares = geometry.pairwise_distance(matrices) ** 2
    return float(1 - np.diag(squares, 1).mean() / squares[np.triu_indices_from(squares, 1)].mean())
