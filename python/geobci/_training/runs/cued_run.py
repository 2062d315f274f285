"""A run of the Graz protocol: cross, beep, cue, feedback, result, pause."""

import itertools
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._live import Chunk, Decision
from ..._pipeline import GATED, trial_probabilities
from ..._readers import WITHDRAWN
from ..._simulation import Instruction
from ..._support import Floats
from ..day import BEEP, CROSS, CUE_END, HELD, Protocol, balanced_order
from .activities import Activity, Mark
from .trial_scorer import Scores, TrialScorer

_MOSTLY = 0.5  # of a trial's windows
_numbers = itertools.count(1)  # so that a screen's late answer cannot be taken for a later cue


@dataclass
class _Trial:
    task: str
    pause: float
    number: int = field(default_factory=lambda: next(_numbers))
    beeped: bool = False
    cue: float | None = None  # when it was drawn
    chunks: list[Chunk] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    scores: Future[Scores | None] | None = None

    def probabilities(self) -> Floats | None:
        if not self.decisions:
            return None
        return trial_probabilities(
            np.array([decision.probabilities for decision in self.decisions]),
            np.array([decision.artifact for decision in self.decisions]),
        )

    def artifact(self) -> float:
        return float(np.mean([d.artifact >= GATED for d in self.decisions] or 0))

    def reinforcement(self) -> Scores | None:
        return self.scores.result() if self.scores and self.scores.done() else None


class CuedRun(Activity):
    """``tasks`` are in the order of the decoder's probabilities. With no decoder, there is no bar.

    A task's time runs from the moment its cue was drawn. A trial that is interrupted is withdrawn,
    and comes again at the end. So is one in which the decoder could send no command.
    """

    def __init__(
        self,
        tasks: list[str],
        protocol: Protocol,
        scorer: TrialScorer | None,
        rng: np.random.Generator,
    ) -> None:
        self._tasks, self._protocol, self._scorer, self._rng = tasks, protocol, scorer, rng
        self._queue = balanced_order(tasks, protocol.trials, rng)
        self._total = len(self._queue)
        self._finished: list[_Trial] = []
        self._trial = _Trial(self._queue[0], protocol.pause[0])
        self._phase, self._elapsed = "pause", 0.0
        self._held = 0
        self._doubtful: _Trial | None = None  # gated, with no clean window since

    @property
    def done(self) -> bool:
        return self._phase == "pause" and not self._queue

    def advance(self, seconds: float, mark: Mark) -> None:
        protocol, trial = self._protocol, self._trial
        self._elapsed += seconds
        if self._phase == "pause" and self._elapsed >= trial.pause and self._queue:
            self._trial = _Trial(self._queue.pop(0), self._rng.uniform(*protocol.pause))
            self._enter("cross")
            mark(CROSS, None)
        elif self._phase == "cross":
            left = protocol.cross - self._elapsed
            if protocol.beep is not None and left <= protocol.beep and not trial.beeped:
                trial.beeped = True
                mark(BEEP, None)
            if left <= 0:
                self._enter("cue")
        elif self._phase == "cue" and trial.cue is not None and self._elapsed >= protocol.task:
            mark(CUE_END, None)
            if trial.artifact() >= _MOSTLY:  # artifacts would swamp the metrics
                self._doubtful = trial
            elif self._scorer:
                trial.scores = self._scorer.score(trial.chunks, trial.cue, trial.task)
            trial.chunks = []
            self._finished.append(trial)
            self._enter("result")
        elif self._phase == "result" and self._elapsed >= protocol.result:
            self._enter("pause")

    def drawn(self, cue: int, stamp: float, ago: float, mark: Mark) -> None:
        if self._phase == "cue" and cue == self._trial.number and self._trial.cue is None:
            self._trial.cue, self._elapsed = stamp, ago
            mark(self._trial.task, stamp)

    def hold(self, mark: Mark) -> None:
        if self._phase in ("cross", "cue"):
            self._queue.append(self._trial.task)
            if self._trial.cue is not None:
                mark(WITHDRAWN + self._trial.task, None)
        self._enter("pause")

    def spoil(self, mark: Mark) -> None:
        if self._phase == "cue" and self._trial.cue is not None:
            self._held += 1
            mark(HELD, None)
        self.hold(mark)
        if trial := self._doubtful:  # a fault gates windows for seconds before it is named
            self._held, self._doubtful = self._held + 1, None
            self._finished = [each for each in self._finished if each is not trial]
            self._queue.append(trial.task)
            mark(HELD, None)
            mark(WITHDRAWN + trial.task, None)

    def add(self, chunk: Chunk) -> None:
        if self._phase in ("cross", "cue"):
            self._trial.chunks.append(chunk)

    def send(self, decision: Decision) -> None:
        if decision.artifact < GATED:
            self._doubtful = None
        if self.instruction().task and self._elapsed >= self._protocol.feedback_delay:
            self._trial.decisions.append(decision)

    def close(self) -> None:
        if self._scorer:
            self._scorer.end_block()

    def instruction(self) -> Instruction:
        return Instruction(self._trial.task if self._phase == "cue" and self._trial.cue else None)

    def stage(self) -> dict[str, Any]:
        trial, protocol = self._trial, self._protocol
        beep = trial.number if trial.beeped else 0
        stage: dict[str, Any] = {"show": self._phase, "beep": beep}
        if self._phase == "cue":
            stage |= {"task": trial.task, "cue": trial.number}
            if protocol.continuous and trial.decisions:
                stage |= self._bars(trial.decisions[-1].probabilities, trial.decisions[-1].artifact)
        elif self._phase == "result":
            if (probabilities := trial.probabilities()) is not None:
                stage |= self._bars(probabilities, trial.artifact())
            if protocol.reinforcement and (scores := trial.reinforcement()):
                stage["trends"] = self._trends(scores[protocol.reinforcement])
        return stage

    def last_stage(self) -> dict[str, Any] | None:
        right, scored = self._hits()
        return {"show": "score", "right": right, "trials": scored} if scored else None

    def progress(self) -> dict[str, Any]:
        count, (right, scored) = len(self._finished), self._hits()
        scores = filter(None, (trial.reinforcement() for trial in reversed(self._finished)))
        hits = f"\nRecognised so far: {right} of {scored}." if scored else ""
        return {
            "share": count / self._total,
            "text": f"{count} of {self._total} trials done.{hits}",
            "scores": next(scores, None),
        }

    def result(self) -> dict[str, Any]:
        right, scored = self._hits()
        scores = [score for t in self._finished if t.scores and (score := t.scores.result())]
        return {
            "trials": len(self._finished),
            "scored": scored,
            "held_trials": self._held,
            "accuracy": right / scored if scored else None,
            "reinforcement": scores[-1] if scores else None,
            "slowest_reinforcement": max((score["seconds"] for score in scores), default=None),
        }

    def _enter(self, phase: str) -> None:
        self._phase, self._elapsed = phase, 0.0

    def _hits(self) -> tuple[int, int]:
        answers = [(trial.task, trial.probabilities()) for trial in self._finished]
        hits = [
            task == self._tasks[answer.argmax()] for task, answer in answers if answer is not None
        ]
        return sum(hits), len(hits)

    def _bars(self, probabilities: Floats, artifact: float) -> dict[str, Any]:
        """A full bar is a probability. A positive one runs from chance to certainty."""
        task, chance = self._trial.task, 1 / len(self._tasks)
        lengths = dict(zip(self._tasks, probabilities.tolist(), strict=True))
        if self._protocol.feedback == "positive":
            recognised = lengths[task] == probabilities.max() and artifact < GATED
            lengths = {task: recognised * max(0, lengths[task] - chance) / (1 - chance)}
        return {
            "bars": [{"name": n, "length": x, "cued": n == task} for n, x in lengths.items()],
            "artifact": artifact if self._protocol.artifact_bar else None,
        }

    def _trends(self, score: dict[str, float | None]) -> list[dict[str, Any]]:
        lowest = 0 if self._protocol.feedback == "positive" else -1
        changes = {"distinct": score["distinctness_change"], "steady": score["stability_change"]}
        return [
            {"name": name, "trend": max(lowest, int(np.sign(change)))}
            for name, change in changes.items()
            if change is not None
        ]
