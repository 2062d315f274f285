"""Each run's accuracy, as a decoder that was calibrated on the first runs would have had it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...._data import Recording
from ...._pipeline import (
    ChannelLog,
    CommandCounts,
    Model,
    Tally,
    bare_decoder,
    chance_level,
    class_bias,
    decode,
    trial_accuracy,
)
from ...._support import Integers
from .live_scores import LiveScores


class Scorer:
    """One decoder, whose adaptation carries on from run to run as in :func:`geobci.evaluate`."""

    def __init__(self, model: Model) -> None:
        self._model, self._decoder = model, bare_decoder(model)
        self.log = ChannelLog(self._decoder, model.sfreq)  # of the last run

    def score(self, recording: Recording, what: str) -> Tally:
        tally, self.log = Tally(self._model), ChannelLog(self._decoder, self._model.sfreq)
        tally.add(recording, decode(self._model, self._decoder, recording, what, self.log))
        return tally


def command_scores(counts: CommandCounts) -> dict[str, float]:
    return {name: np.nan if rate is None else rate for name, rate in counts.rates().items()}


def live_columns(live: LiveScores, n_classes: int) -> dict[str, float]:
    """The station cues all tasks equally often."""
    scores = {"trials": live.trials, "accuracy": np.nan, "chance": np.nan}
    if live.trials:
        each = [len(part) for part in np.array_split(range(live.trials), n_classes)]
        scores |= {"accuracy": live.right / live.trials, "chance": chance_level(each)}
    return {f"live_{key}": value for key, value in (scores | command_scores(live.commands)).items()}


def scores_of(confusion: Integers, classes: Sequence[str]) -> Mapping[str, Any]:
    total = int(confusion.sum())
    if not total:
        names = ["accuracy", "chance", *(f"bias_{name}" for name in classes)]
        return {"scored_trials": 0} | dict.fromkeys(names, np.nan)
    biases = class_bias(confusion)
    return {
        "scored_trials": total,
        "accuracy": trial_accuracy(confusion),
        "chance": chance_level(confusion.sum(axis=1).tolist()),
        **{f"bias_{name}": bias for name, bias in zip(classes, biases, strict=True)},
    }
