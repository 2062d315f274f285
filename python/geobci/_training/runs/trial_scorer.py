"""Reinforcement during a day's cued runs, worked out beside the decoder's thread."""

import time
from collections.abc import Collection, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from ..._live import Chunk, StreamDescription
from ..._skill import VARIANTS, Reinforcement
from ...covariance import covariances
from ...filters import BandPass
from ..day import REACTION

_BAND = (8.0, 30.0)  # Ivanov and Chau 2023, section 2.4

#: Each variant's score, and the ``"seconds"`` from the end of the trial to having them all.
Scores = dict[str, Any]


class TrialScorer:
    def __init__(
        self,
        tasks: Sequence[str],
        description: StreamDescription,
        trials: int,
        excluded: Collection[str] = (),
    ) -> None:
        self._sfreq, self._montage = description.sfreq, description.montage
        self._eeg = [name not in (*self._montage.eog, *excluded) for name in self._montage.names]
        self._variants = {v: Reinforcement(tasks, v, window=max(2, trials)) for v in VARIANTS}
        self._worker = ThreadPoolExecutor(1, "geobci-trial-scorer")

    def score(self, chunks: list[Chunk], cue: float, task: str) -> Future[Scores | None]:
        """``chunks`` run from the cross, which settles the filter, to the end of the task."""
        return self._worker.submit(self._score, chunks, cue, task, time.perf_counter())

    def end_block(self) -> None:
        for variant in self._variants.values():
            self._worker.submit(variant.end_block)

    def close(self) -> None:
        self._worker.shutdown()

    def _score(self, chunks: list[Chunk], cue: float, task: str, asked: float) -> Scores | None:
        try:
            samples = self._montage.extract(np.vstack([c.samples for c in chunks]))[:, self._eeg]
            onset = int(np.sum(np.concatenate([c.stamps for c in chunks]) < cue))
            filtered = BandPass(_BAND, self._sfreq, samples.shape[1]).process(samples)
            matrix = covariances(filtered[onset + round(REACTION * self._sfreq) :].T[None])[0]
            scores = {name: variant.add(matrix, task) for name, variant in self._variants.items()}
        except ValueError:  # a trial that is empty, flat or holds NaN
            return None
        by_variant = {name: score._asdict() for name, score in scores.items() if score}
        return by_variant | {"seconds": time.perf_counter() - asked} if by_variant else None
