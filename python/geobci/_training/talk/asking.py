"""Putting questions in timed rounds, and what their answers teach."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._pipeline import (
    Choice,
    Model,
    Reliability,
    evidence_of,
    parts_of,
    reliability_after,
    trial_probabilities,
)
from ..screen import Look, speaking_time
from .options import Option
from .scenes import Scene, Script
from .settings import HomeSettings

ERROR, UNASKED, MOST_ROUNDS = 0.02, 0.05, 60
_MOST_LESSONS = 100


class Round(NamedTuple):
    tasks: dict[Option, str]
    scene: Scene


class Lesson(NamedTuple):
    """A round whose task is known, with the pieces of EEG that came in it."""

    task: str
    samples: list[Any]


@dataclass
class Score:
    """Of today. The rounds are those of sure answers, and so rather the good ones."""

    asked: int = 0
    seconds: list[float] = field(default_factory=list)  # of each answer
    recognised: list[bool] = field(default_factory=list)


def hopeless(evidence: float, rounds: int, patience: float) -> bool:
    """A user who is trying falls below ``-patience`` with a chance of ``exp(-patience)``."""
    return rounds >= MOST_ROUNDS or evidence < -patience


class Asker:
    def __init__(
        self, model: Model, settings: HomeSettings, look: Look, rng: np.random.Generator
    ) -> None:
        parts = parts_of(model)
        self._classes, self._timing = model.classes, parts.timing
        self._settings, self._look, self._rng = settings, look, rng
        self._reliability = Reliability.of(parts)
        self.score = Score()
        self.lessons: deque[Lesson] = deque(maxlen=_MOST_LESSONS)

    def choice(self, prior: Mapping[Option, float], unasked: float = UNASKED) -> Choice[Option]:
        return Choice(self._reliability, prior, ERROR, unasked, prior, self._rng)

    def rounds(
        self,
        choice: Choice[Option],
        stage: dict[str, Any],
        enough: Callable[[Choice[Option]], bool],
        spoken: bool = True,
        quiet: bool = False,
    ) -> Script[list[Round]]:
        """Until there is an answer, or it is ``enough``."""
        settings, rounds = self._settings, list[Round]()
        while not rounds or (choice.answer is None and not enough(choice)):
            tasks = choice.ask()
            speech = self._spoken_cue(tasks) if spoken and settings.spoken != "none" else ""
            shown = stage | {"show": "choice", "options": self.shown(tasks)}
            scene = Scene(shown, max(settings.cue, speaking_time(speech)), speech, quiet)
            scene.task = settings.task
            yield scene
            choice.tell(scene.decided(self._timing.window, self._timing.hop))
            rounds.append(Round(tasks, scene))
        return rounds

    def question(
        self, name: str, prior: Mapping[Option, float], patience: float = 4.0
    ) -> Script[Option | None]:
        choice = self.choice(prior)
        rounds = yield from self.rounds(
            choice,
            {"question": name},
            lambda _: hopeless(evidence_of(choice), choice.rounds, patience),
        )
        self.score.asked += 1
        if choice.answer is not None:
            self.score.seconds.append(sum(each.scene.seconds + each.scene.task for each in rounds))
            self.trust(choice)
            self.label(rounds, choice.answer)
        return choice.answer

    def trust(self, choice: Choice[Option]) -> None:
        """The user was trying in its rounds, so they show how far today's decoder is reliable."""
        self._reliability = reliability_after(choice)

    def label(self, rounds: list[Round], meant: Option) -> None:
        for tasks, scene in rounds:
            if not (parts := scene.decided(self._timing.window, self._timing.hop)):
                continue
            late = slice(len(scene.decisions) // 3, None)  # the first windows predate the task
            found = trial_probabilities(parts[0].probabilities[late], parts[0].artifact[late])
            if found is not None:
                self.score.recognised.append(self._classes[found.argmax()] == tasks[meant])
                self.lessons.append(Lesson(tasks[meant], scene.samples))

    def shown(self, tasks: Mapping[Option, str | None]) -> list[dict[str, Any]]:
        return [
            option._asdict()
            | {"label": self.label_of(option), "task": task}
            | {"colour": self._classes.index(task) if task else None}
            for option, task in tasks.items()
        ]

    def label_of(self, option: Option) -> str:
        return option.text.strip() or self._look.text("space" if option.text else option.kind)

    def _spoken_cue(self, tasks: Mapping[Option, str]) -> str:
        """Each task, after the options that it means. Of many options, the most go unnamed."""
        groups: dict[str, list[str]] = {}
        for option, task in tasks.items():
            groups.setdefault(self._look.name_of(task), []).append(self.label_of(option))
        if len(tasks) == 1:
            return next(iter(groups))
        if len(tasks) > 2:
            largest = max(reversed(groups), key=lambda name: len(groups[name]))
            del groups[largest]
            groups[largest] = [self._look.text("others")]
        return " ".join(f"{', '.join(labels)}: {name}." for name, labels in groups.items())
