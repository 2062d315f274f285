"""Adding up a decoder's decisions on recordings, into an ``Evaluation``."""

import dataclasses
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data import Recording, TrialTimes
from .._support import Integers
from .decisions import Decisions
from .model import Model, parts_of
from .scoring import (
    CommandCounts,
    chance_level,
    class_bias,
    confusion_of,
    count_commands,
    kappa,
    trial_accuracy,
    trial_answers,
    were_classified,
)
from .stages import GATED


@dataclass(frozen=True)
class Evaluation:
    """The scores that :func:`evaluate` gives. Shares run from 0 to 1.

    A trial's answer is the largest mean probability over its windows, leaving out gated ones
    unless all are. A task trial is one whose class sends commands. It lasts from its cue until
    one second after the task's end, which is the ``trial_end`` marker or else the end of the
    ``interval``. All other time is idle, the trials of silent classes included.

    Attributes:
        trial_accuracy: The share of trials whose answer is their class.
        window_accuracy: The same for the windows of trials, gated or not, unless they hold NaN.
        n_trials, n_windows: How many of each were scored.
        kappa: Cohen's, of the trials: 0 at chance, and 1 if all are right.
        chance_level: The trial accuracy that guessing stays at or below 95% of the time.
        classes: The order of the rows and columns.
        confusion: Trials, with a row for each true class and a column for each answer.
        class_bias: For each class, its share of the answers less its share of the trials.
        gated: The share of all windows.
        correct_commands_per_minute: Those of a task trial's own class, for each minute of the
            recordings.
        false_commands_per_minute: All others, likewise: those in idle time, and those of another
            class in a trial.
        time_to_command: The median seconds from a cue to its first correct command, if any.
        hit_rate: The share of task trials whose first command is the right one. This and the
            next three are None where there is nothing to divide by.
        wrong_rate: The share whose first command is another. The rest got none.
        false_per_idle_minute: The commands in idle time, for each minute of it.
        repeats_per_trial: The commands after a task trial's first, on average.
        n_left_out: The trials that have no answer, since all their windows hold NaN. They count
            in no score.
        false_per_ungated_minute: The commands in idle time, for each minute of it that was not
            gated. This is the rate that a budget is about.
    """

    trial_accuracy: float
    window_accuracy: float
    n_trials: int
    n_windows: int
    kappa: float
    chance_level: float
    classes: list[str]
    confusion: list[list[int]]
    class_bias: dict[str, float]
    gated: float
    correct_commands_per_minute: float
    false_commands_per_minute: float
    time_to_command: float | None
    hit_rate: float | None = None
    wrong_rate: float | None = None
    false_per_idle_minute: float | None = None
    repeats_per_trial: float | None = None
    n_left_out: int = 0
    false_per_ungated_minute: float | None = None

    def as_dict(self) -> dict[str, Any]:
        """The scores as plain data.

        Returns:
            Each attribute by its name, as JSON can hold it.
        """
        return dataclasses.asdict(self)


class Tally:
    def __init__(self, model: Model) -> None:
        self._model = parts_of(model)
        self.confusion = np.zeros((len(model.classes),) * 2, np.int64)
        self.commands = CommandCounts()
        self.left_out = 0
        self._counts = Counter[str]()

    @property
    def trials(self) -> int:
        return int(self.confusion.sum())

    def add(
        self, recording: Recording, decisions: Decisions, tested: Collection[int] | None = None
    ) -> None:
        """With the cues of the ``tested`` trials, only those count, each with its pause."""
        model, times = self._model, self._model.trials_in(recording)
        chosen = np.isin(times.cues, times.cues if tested is None else list(tested))
        trials = model.timing.trial_of(decisions.samples, times.cues, times.ends)
        trials[~np.append(chosen, False)[trials]] = -1
        answers = trial_answers(trials, decisions.probabilities, decisions.artifact)
        self.confusion += confusion_of(answers, times.labels, len(model.classes))
        self.left_out += len(np.unique(trials[trials >= 0])) - len(answers)

        scored = (trials >= 0) & were_classified(decisions.probabilities, decisions.artifact)
        right = decisions.probabilities[scored].argmax(axis=1) == times.labels[trials[scored]]
        self._counts.update(cued=len(right), right=int(right.sum()))
        self._counts.update(windows=len(trials), gated=int(np.sum(decisions.artifact >= GATED)))

        borders = [0, *times.cues[1:].tolist(), len(recording.data)]
        spans = (
            [(0, borders[-1])]
            if tested is None
            else [(borders[i], borders[i + 1]) for i in np.flatnonzero(chosen)]
        )
        unanswered = np.delete(times.cues, list(answers))
        self.add_commands(recording, decisions, times.without(model.silent), spans, unanswered)

    def add_commands(
        self,
        recording: Recording,
        decisions: Decisions,
        tasks: TrialTimes,
        spans: list[tuple[int, int]],
        unanswered: Integers,
    ) -> None:
        gated = decisions.artifact >= GATED
        for span in spans:
            self.commands += count_commands(
                decisions.samples,
                decisions.commands,
                gated,
                tasks,
                span,
                recording.sfreq,
                unanswered,
            )

    def result(self) -> Evaluation:
        confusion, counts, classes = self.confusion, self._counts, list(self._model.classes)
        commands = self.commands
        return Evaluation(
            trial_accuracy=trial_accuracy(confusion),
            window_accuracy=counts["right"] / counts["cued"],
            n_trials=self.trials,
            n_windows=counts["cued"],
            kappa=kappa(confusion),
            chance_level=chance_level(confusion.sum(axis=1).tolist()),
            classes=classes,
            confusion=confusion.tolist(),
            class_bias=dict(zip(classes, class_bias(confusion).tolist(), strict=True)),
            gated=counts["gated"] / counts["windows"],
            correct_commands_per_minute=commands.correct / commands.minutes,
            false_commands_per_minute=commands.others / commands.minutes,
            time_to_command=float(np.median(commands.delays)) if commands.delays else None,
            n_left_out=self.left_out,
            false_per_ungated_minute=commands.ungated_rate,
            **commands.rates(),
        )
