"""Races: each time against its track, and the decoder's bias with and without adaptation."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._pipeline import bare_decoder, decode, load_model, trial_probabilities
from ..._race import time_limits
from ..._readers import read_recording
from ..._support import Progress, collected_notices, notice
from .._common import DaySummary, LoggedRace, LoggedRun
from .._tables import DataFrame, frame

Races = Mapping[str, Sequence[LoggedRace]]


def races_by_day(days: Sequence[DaySummary], given: Mapping[str, Sequence[float]] | None) -> Races:
    if given is not None:
        return {day: [LoggedRace(float(s), []) for s in times] for day, times in given.items()}
    races: dict[str, list[LoggedRace]] = {}
    for day in days:
        races.setdefault(day.folder.name, []).extend(day.races)
    return races


def race_table(races: Races) -> DataFrame:
    """``score`` is 0 for the time with no input, and 1 for the best that the track allows."""
    rows = []
    for day, of_day in races.items():
        for number, race in enumerate(of_day, 1):
            best, no_input = time_limits(race.track) if race.track else (np.nan, np.nan)
            score = (no_input - race.seconds) / (no_input - best or np.nan)
            rows.append((day, number, race.seconds, best, no_input, round(score, 6)))
    columns = ["day", "race", "seconds", "best_seconds", "no_input_seconds", "score"]
    return frame(rows, columns=columns)


def race_outcome(races: DataFrame) -> tuple[str, DataFrame]:
    """Its name, and its mean by day. Bare seconds serve only where no track is known."""
    column = "score" if races["score"].notna().any() else "seconds"
    means = races.groupby("day", sort=False)[column].mean().dropna()
    if column == "seconds" and races["best_seconds"].nunique() > 1:  # straights of other lengths
        means = means.iloc[-1:]
    return f"race_{column}", means


def bias_table(races: Races, reading: dict[str, Any], progress: Progress) -> DataFrame:
    """Hehenberger et al. 2021, "Intra-Session Adaptation": each race is replayed twice."""
    rows: list[tuple[Any, ...]] = []
    for done, (day, of_day) in enumerate(races.items(), 1):
        first_states: dict[Path, Path | None] = {}
        for number, race in enumerate(of_day, 1):
            if (run := race.run) is None or run.model is None:
                continue
            first_state = first_states.setdefault(run.model, run.state)
            try:
                with collected_notices():  # the station told them at the time
                    replays = list(_replays(run, run.model, first_state, reading))
            except (ValueError, OSError) as error:
                notice(f"Left out the class bias of {run.file.name} ({day}): {error}")
            else:
                rows += [(day, number, *row) for row in replays]
        progress("Racing", done / len(races))
    return frame(rows, columns=["day", "race", "adaptation", "class", "probability", "bias"])


def bias_by_day(bias: DataFrame) -> DataFrame:
    """The classes' mean distance from an even share, in the columns ``with`` and ``without``."""
    means = bias.groupby(["day", "adaptation", "class"], sort=False)["bias"].mean()
    sizes = means.abs().groupby(["day", "adaptation"], sort=False).mean()
    return sizes.unstack("adaptation", sort=False)


def _replays(
    run: LoggedRun, model_file: Path, first_state: Path | None, reading: dict[str, Any]
) -> Iterator[tuple[str, str, float, float]]:
    """As it was live, and with the decoder held as it stood before the day's first race."""
    model, recording = load_model(model_file), read_recording(run.file, **reading)
    for adaptation, state in (("with", run.state), ("without", first_state)):
        decoder = bare_decoder(model)
        if state:
            decoder.load_state(state)
        if adaptation == "without":
            decoder.freeze()
        decisions = decode(model, decoder, recording, run.file.name)
        means = trial_probabilities(decisions.probabilities, decisions.artifact)
        if means is None:
            raise ValueError("it has no window that could be classified.")
        for name, mean in zip(model.classes, means.tolist(), strict=True):
            yield adaptation, name, mean, mean - 1 / len(means)
