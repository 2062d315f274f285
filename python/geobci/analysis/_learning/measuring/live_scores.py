"""What the user got in a run of the station, with the decoder of that day."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...._data import COMMANDS, Recording, canonical_label
from ...._pipeline import CommandCounts, Decisions, Tally, load_model, parts_of
from ...._readers import read_recording
from ...._support import collected_notices, notice
from ..._common import LoggedRun


@dataclass(frozen=True)
class LiveScores:
    trials: int = 0
    right: float = 0.0
    commands: CommandCounts = field(default_factory=CommandCounts)

    def __add__(self, other: "LiveScores") -> "LiveScores":
        return LiveScores(
            self.trials + other.trials, self.right + other.right, self.commands + other.commands
        )


def live_scores(
    logged: LoggedRun | None,
    recording: Recording,
    markers: set[str],
    reading: dict[str, Any],
) -> LiveScores:
    """Nothing for a run without feedback, or with other tasks than those ``markers``."""
    if logged is None or logged.accuracy is None:
        return LiveScores()
    what = f"{logged.file.name} ({logged.file.parent.name})"
    if logged.tasks and set(map(canonical_label, logged.tasks)) != markers:
        notice(
            f"Left out the live scores of {what}, which had the tasks {', '.join(logged.tasks)}."
        )
        return LiveScores()
    trials = logged.trials or sum(label in markers for _, label in recording.events)
    try:
        commands = _sent_commands(logged, recording, reading)
    except ValueError as error:
        notice(f"Left out the live commands of {what}: {error}")
        commands = CommandCounts()
    return LiveScores(trials, trials * logged.accuracy, commands)


def _sent_commands(
    logged: LoggedRun, recording: Recording, reading: dict[str, Any]
) -> CommandCounts:
    """From the recording, since a replay would miss what was changed by hand during the run."""
    if logged.model is None or logged.file.suffix != ".xdf":
        return CommandCounts()
    model = load_model(logged.model)
    options: dict[str, Any] = reading | {"markers": COMMANDS}
    with collected_notices():  # the first reading gave them
        events = read_recording(logged.file, **options).events
    places = {canonical_label(name): i for i, name in enumerate(model.commands)}
    sent = [(sample + 1, places[label]) for sample, label in events if label in places]
    moments, commands = np.array(sent, np.int64).reshape(-1, 2).T
    decisions = Decisions(np.empty((len(sent), 0)), moments, np.zeros(len(sent)), commands)
    tally, parts = Tally(model), parts_of(model)
    tasks = parts.trials_in(recording).without(parts.silent)
    tally.add_commands(recording, decisions, tasks, [(0, len(recording.data))], np.empty(0, int))
    return tally.commands
