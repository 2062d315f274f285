"""New recordings from pieces of real ones: trials at other times, and long idle spells."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

import geobci
from geobci._pipeline.model import parts_of

Piece = NDArray[np.float64]

_FADE = 0.1  # seconds
_AFTER_TASK = 1.5  # seconds that stay with it


def respaced(
    model: geobci.Model, runs: Sequence[geobci.Recording], rng: np.random.Generator
) -> geobci.Recording:
    """The task trials in a new order, with the idle time dealt out between them at random."""
    tasks, pauses = _pieces(model, runs)
    idle = np.vstack(_faded([pauses[i] for i in rng.permutation(len(pauses))], model.sfreq))
    gaps = np.split(idle, np.sort(rng.integers(len(idle), size=len(tasks))))
    pieces, events = [gaps[0]], [[]]
    for index, gap in zip(rng.permutation(len(tasks)), gaps[1:], strict=True):
        pieces += [tasks[index][0], gap]
        events += [tasks[index][1], []]
    return _joined(pieces, events, runs[0])


def idle_spell(
    model: geobci.Model, runs: Sequence[geobci.Recording], minutes: float, rng: np.random.Generator
) -> geobci.Recording:
    """The idle time alone, shuffled and used again until it is long enough."""
    pauses, pieces = _pieces(model, runs)[1], []
    while sum(map(len, pieces)) < minutes * 60 * model.sfreq:
        pieces += [pauses[i] for i in rng.permutation(len(pauses))]
    return _joined(pieces, [[] for _ in pieces], runs[0])


def one_task(
    model: geobci.Model, runs: Sequence[geobci.Recording], minutes: float, rng: np.random.Generator
) -> geobci.Recording:
    """Trials of the first task alone, drawn at random, with 4 s of idle time before each."""
    tasks, pauses = _pieces(model, runs)
    tasks = [task for task in tasks if task[1][0][1] == tasks[0][1][0][1]]
    idle, gap = np.vstack(_faded(pauses, model.sfreq)), round(4 * model.sfreq)
    pieces, events = [], []
    while sum(map(len, pieces)) < minutes * 60 * model.sfreq:
        (task, markers), start = tasks[rng.integers(len(tasks))], rng.integers(len(idle) - gap)
        pieces += [idle[start : start + gap], task]
        events += [[], markers]
    return _joined(pieces, events, runs[0])


def _pieces(
    model: geobci.Model, runs: Sequence[geobci.Recording]
) -> tuple[list[tuple[Piece, list[tuple[int, str]]]], list[Piece]]:
    """Each task with its markers, and each pause. A high-pass takes off the offsets."""
    parts, tasks, pauses = parts_of(model), [], []
    markers = {name: marker for marker, name in model.events.items()}
    for run in runs:
        high_pass = butter(2, 1, "highpass", fs=run.sfreq, output="sos")
        data = sosfilt(high_pass, run.data.astype(float) - run.data[0], axis=0)
        start = round(2 * run.sfreq)
        for cue, end, label in zip(*parts.trials_in(run).without(parts.silent), strict=True):
            pauses.append(data[start:cue])
            start = end + round(_AFTER_TASK * run.sfreq)
            events = [(0, markers[model.classes[label]]), (end - cue, parts.settings.end_marker)]
            if start <= len(data):
                tasks.append((data[cue:start], [event for event in events if event[1]]))
        pauses.append(data[start:])
    return tasks, [pause for pause in pauses if len(pause) > model.sfreq]


def _faded(pieces: Sequence[Piece], sfreq: float) -> list[Piece]:
    """Each begins as the mirror image of the one before, which it replaces at constant power."""
    angles = np.linspace(0, np.pi / 2, round(_FADE * sfreq))[:, None]
    faded: list[Piece] = []
    for piece in (piece.copy() for piece in pieces):
        before = next((other for other in faded[::-1] if len(other) >= len(angles)), None)
        if before is not None and len(piece) >= len(angles):
            head = piece[: len(angles)]
            head[:] = np.sin(angles) * head + np.cos(angles) * before[::-1][: len(angles)]
        faded.append(piece)
    return faded


def _joined(
    pieces: Sequence[Piece], events: Sequence[list[tuple[int, str]]], like: geobci.Recording
) -> geobci.Recording:
    starts = np.cumsum([0, *map(len, pieces[:-1])])
    placed = [
        (int(start + sample), label)
        for start, of_piece in zip(starts, events, strict=True)
        for sample, label in of_piece
    ]
    return geobci.Recording(
        np.vstack(_faded(pieces, like.sfreq)), like.sfreq, like.channels, placed
    )
