"""Each run of a calibration, streamed once through the chain that the decoder has."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ... import _core, geometry
from ..._data import Recording, TrialTimes, classes_of, unbroken_stretches
from ..._support import Floats, Integers, notice, schedule, spell_duration
from ..stages import CAUSES, GATED, MANY_CHANNELS, Settings, Signal, Timing
from .front_end import FrontEnd
from .idle_time import idle_windows, since_task
from .input_checks import CheckedInput
from .record import FOLDS, Flags, Record
from .runs import Run, baseline_runs, cued_runs

_MANY_TRIALS = 20
_STEPS_A_WINDOW = 4  # two cost a point of accuracy
_MOST_BYTES = 2**29


def record_runs(
    recordings: Sequence[Recording],
    baselines: Sequence[Recording] | None,
    checked: CheckedInput,
    events: Mapping[str, str],
    settings: Settings,
    timing: Timing,
    progress: Callable[[float], None],
) -> Record:
    """Each day has a chain of its own, which goes on from run to run as it would live."""
    timing = _record_timing(timing, settings, checked)
    signal = settings.signal(timing, checked.eeg, checked.eog)
    runs = cued_runs(recordings, checked, signal, events, settings.end_marker)
    rests = [] if baselines is None else baseline_runs(baselines, checked, signal)
    front_end = FrontEnd(checked, settings, signal, rests)
    played = runs + rests if settings.idle else runs
    writer = _Writer(front_end, settings, sum(run.length // timing.hop + 1 for run in played))

    references: dict[int, list[Floats]] = {}
    for day, of_day in itertools.groupby(runs, lambda run: run.day):
        chain = front_end.chain(day, front_end.centering(day) if writer.tangents.size else None)
        after_each = []
        for run in of_day:
            writer.add(run, chain)
            after_each.append(chain.references())
            progress(len(writer.ends) / len(played))
        # The last minute alone is too narrow a picture of the cap for the channel monitor.
        references[day] = [geometry.mean(band, tol=1e-3) for band in zip(*after_each, strict=True)]
    for run in played[len(runs) :]:  # live, a baseline does not move the reference either
        still = _core.Centering(
            references[run.day], schedule(False, 1, None), settings.tracking(timing)
        )
        writer.add(run, front_end.chain(run.day, still))
        progress(len(writer.ends) / len(played))

    classes = classes_of(events)
    tags, trials = _tagged(
        played, writer.ends, list(map(classes.index, settings.idle_classes)), timing
    )
    ends, trial_of, parts, undivided, days, places, since = tags
    clean, closed = map(np.concatenate, (writer.clean, writer.closed))
    causes = np.column_stack([closed, ~clean & ~closed.any(axis=1)])[trial_of >= 0]
    dropped = zip([*front_end.gates, "flat or NaN"], causes.sum(axis=0).tolist(), strict=True)
    return Record(
        *(ends, clean, trial_of, parts, undivided, days, places >= len(runs)),
        idle_windows(since, clean & undivided, timing) & bool(settings.idle),
        trials,
        writer.tangents[:, : len(ends)],
        writer.matrices[:, : len(ends)],
        np.array(references[max(references)]),
        float(np.median([run.length for run in runs])) / timing.sfreq,
        front_end.arrays,
        {"windows": len(causes), "dropped": dict(dropped)},
    )


def _feature_sizes(settings: Settings, n: int) -> tuple[int, int]:
    """The length of a tangent vector and the side of a matrix, or 0 for what is not needed."""
    with_tangents = settings.idle or not settings.pipeline.endswith("csp")
    return n * (n + 1) // 2 if with_tangents else 0, 0 if settings.reads_tangents else n


def _record_timing(timing: Timing, settings: Settings, checked: CheckedInput) -> Timing:
    """On a large cap, windows that nearly coincide cost much, and add little to many trials."""
    n, seconds = len(checked.eeg), 0.0
    if settings.reads_tangents and n >= MANY_CHANNELS:
        many = sum(len(run.cues) for run in checked.runs) >= _MANY_TRIALS
        seconds = many * timing.window / _STEPS_A_WINDOW / timing.sfreq
    length, side = _feature_sizes(settings, n)
    windows = sum(run.length for run in checked.runs) / timing.hop
    stride = math.ceil(windows * len(settings.band) * (4 * length + 8 * side**2) / _MOST_BYTES)
    return timing.every(max(seconds, stride * timing.hop / timing.sfreq))


class _Writer:
    """Puts the features into memory that is taken once, and lists the rest run by run."""

    def __init__(self, front_end: FrontEnd, settings: Settings, capacity: int) -> None:
        self._signal, self._count = front_end.signal, 0
        sizes, bands = list(map(len, front_end.gates.values())), len(self._signal.bands)
        self._owners = np.repeat(np.eye(len(sizes), dtype=bool), sizes, axis=0)
        length, side = _feature_sizes(settings, len(self._signal.eeg))
        self.tangents = np.empty((bands, capacity, length), np.float32)
        self.matrices = np.empty((bands, capacity, side, side))
        self.ends: list[Integers] = []
        self.clean: list[Flags] = []
        self.closed: list[Flags] = []

    def add(self, run: Run, chain: _core.FeatureChain) -> None:
        recording, found = run.source[run.index], list[tuple[Any, ...]]()
        if _core.num_threads() > 1 and len(self._signal.eeg) >= MANY_CHANNELS:
            chain.use_second_thread()
        for start, stop in unbroken_stretches(recording):
            chain.restart()
            for chunk in self._signal.chunks(start, stop):
                samples = recording.data[chunk].take(run.columns, axis=1) * np.float64(run.gain)
                ends, _, matrices, tangents, *rest = chain.push(samples, self.matrices.size > 0)
                rows = slice(self._count, self._count + len(ends))
                self.tangents[:, rows], self.matrices[:, rows] = tangents, matrices
                self._count = rows.stop
                found.append((ends + start, *rest))
        ends, artifact, gates, faults = map(np.concatenate, zip(*found, strict=True))
        self.ends.append(ends)
        self.clean.append(artifact < GATED)
        self.closed.append((gates >= GATED) @ self._owners)
        _tell_repairs(faults, self._signal, run.name)


def _tell_repairs(faults: Integers, signal: Signal, what: str) -> None:
    if (loose := faults == CAUSES.index("reference")).any():
        spell = spell_duration(loose.any(axis=1).sum() / signal.timing.steps(1))
        notice(
            f"The reference seems loose for {spell} of {what}, and its noise is taken out there."
        )
    for name, history in zip(signal.eeg, (faults * ~loose).T, strict=True):
        if history.any():
            spell = spell_duration(np.count_nonzero(history) / signal.timing.steps(1))
            notice(
                f"{name} is bad ({CAUSES[history[history > 0][0]]}) for {spell} of "
                f"{what}, and is repaired from the other channels there. To leave it out, "
                "name the others in channels; to use it as it is, set repair=False."
            )


def _tagged(
    runs: Sequence[Run],
    ends_by_run: Sequence[Integers],
    idle_classes: Sequence[int],
    timing: Timing,
) -> tuple[list[Any], TrialTimes]:
    """Where each window lies among the trials, with all runs on one clock."""
    n_trials = sum(len(run.trials.cues) for run in runs)
    tags, trials, start, first = [], [], 0, 0
    for place, (run, ends) in enumerate(zip(runs, ends_by_run, strict=True)):
        cues, task_ends, labels = run.trials
        edges = np.array([ends - timing.window, ends])
        parts = first + np.maximum(np.searchsorted(cues, edges) - 1, 0)
        if not len(cues):
            parts = n_trials + np.minimum(edges * FOLDS // run.length, FOLDS - 1)
        trial_of = timing.trial_of(ends, cues, task_ends)
        tags.append(
            (
                ends + start,
                np.where(trial_of >= 0, first + trial_of, -1),
                parts[1],
                parts[0] == parts[1],
                np.full(len(ends), run.day),
                np.full(len(ends), place),
                since_task(run.trials.without(idle_classes), ends, timing),
            )
        )
        trials.append([cues + start, task_ends + start, labels])
        start, first = start + run.length, first + len(cues)
    return list(map(np.concatenate, zip(*tags, strict=True))), TrialTimes(*np.hstack(trials))
