"""The calibration's recordings as windows, from the same compiled front end as the decoder's."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._data import (
    Recording,
    TrialTimes,
    channel_levels,
    marked_samples,
    require_rate,
    trial_times,
    unbroken_stretches,
    unit_gain,
)
from ..._support import Floats, Integers, plural, read_ahead
from ..stages import GATED, Signal
from .faulty_runs import RunRepairs
from .input_checks import CheckedInput

CoreGates = dict[str, list[Any]]


@dataclass(eq=False)
class CalibrationRun:
    """A run of cued trials, or a baseline, which has none. Days and trials count from 0."""

    source: Sequence[Recording]
    index: int
    name: str
    day: int
    length: int
    columns: list[int]
    gain: float
    trials: TrialTimes
    first_trial: int


@dataclass
class Batch:
    ends: Integers
    covariances: Floats
    clean: NDArray[np.bool_]
    closed: NDArray[np.bool_]  # (n_windows, n_gates)


class CalibrationRuns:
    """It keeps no samples: each pass over a run reads it again."""

    def __init__(
        self, checked: CheckedInput, signal: Signal, gates: CoreGates, repairs: RunRepairs | None
    ) -> None:
        self.signal, self.gates = signal, gates
        self.cued: list[CalibrationRun] = []
        self.baselines: list[CalibrationRun] = []
        self.days = list(dict.fromkeys(run.day for run in checked.runs))
        self._checked, self._repairs = checked, repairs
        self._repair_of: dict[CalibrationRun, _core.RepairSettings | None] = {}

    @property
    def n_trials(self) -> int:
        return sum(len(run.trials.cues) for run in self.cued)

    def add_cued(
        self, recordings: Sequence[Recording], events: Mapping[str, str], end_marker: str | None
    ) -> None:
        for run in self._checked.runs:
            columns = self._checked.columns(self.signal.channels, run.channels, run.name)
            trials = trial_times(run.events, events, end_marker, self.signal.timing.task)
            day = self.days.index(run.day)
            self.cued.append(
                CalibrationRun(
                    recordings,
                    run.index,
                    run.name,
                    day,
                    run.length,
                    columns,
                    run.gain,
                    trials,
                    self.n_trials,
                )
            )

    def add_baselines(self, baselines: Sequence[Recording]) -> None:
        """One for each day, counting the days that are too old to be used."""
        checked = self._checked
        if len(baselines) != checked.days:
            raise ValueError(
                f"There are {len(baselines)} baselines for {checked.days} "
                f"{plural('day', checked.days)} of recordings. Give one for each day, and tell the "
                "days apart with --days, or Recording.day in Python."
            )
        for day, index in enumerate(range(len(baselines) - len(self.days), len(baselines))):
            rest = baselines[index]
            name = f"The baseline {rest.name}".strip()
            require_rate(rest.sfreq, self.signal.timing.sfreq, name)
            columns = checked.columns(self.signal.channels, rest.channels, name)
            gain = unit_gain(channel_levels(rest.data)[columns], checked.level, name)
            no_trials = trial_times([], {}, None, 0)
            self.baselines.append(
                CalibrationRun(
                    baselines, index, name, day, len(rest.data), columns, gain, no_trials, 0
                )
            )

    def scan(self, run: CalibrationRun) -> Iterator[Batch]:
        recording, sizes = run.source[run.index], list(map(len, self.gates.values()))
        frontend = _core.Frontend(*self._frontend_settings(run, recording))
        owners = np.repeat(np.eye(len(sizes), dtype=bool), sizes, axis=0)

        def batches() -> Iterator[Batch]:
            for start, stop in unbroken_stretches(recording):
                frontend.restart()
                for chunk in self.signal.chunks(start, stop):
                    samples = np.ascontiguousarray(recording.data[chunk, run.columns], dtype=float)
                    ends, _, matrices, artifact, each, _ = frontend.push(samples * run.gain)
                    yield Batch(ends + start, matrices, artifact < GATED, (each >= GATED) @ owners)

        return read_ahead(batches())

    def resting_means(self, baseline: CalibrationRun) -> Floats:
        rest = baseline.source[baseline.index]
        samples = marked_samples(rest, baseline.columns, baseline.gain)
        try:
            return np.array(_core.resting_means(samples, *self._frontend_settings(baseline, rest)))
        except ValueError as error:
            raise ValueError(f"{baseline.name} cannot be used. {error}") from None

    def _frontend_settings(
        self, run: CalibrationRun, recording: Recording
    ) -> tuple[_core.SignalSettings, list[Any], _core.RepairSettings | None]:
        if self._repairs and run not in self._repair_of:
            self._repair_of[run] = self._repairs.for_run(recording, run.columns, run.gain, run.name)
        width, gates = len(self.signal.channels), list(itertools.chain(*self.gates.values()))
        return self.signal.core(width, range(width)), gates, self._repair_of.get(run)
