"""The Berlin layouts: the competitions' cnt, mrk and nfo, and what the BBCI toolbox saves."""

import numpy as np

from ..._support import Floats
from ..common import Events, MarkerSource, cue_in_epoch
from .content import Content, Struct, as_columns, numbers_in, starts_of, structs_with, words_in

_COMPETITION_MICROVOLTS = 0.1  # in a step of its integers


def bbci_content(variables: Struct, name: str) -> Content | None:
    found = sorted(
        structs_with(variables, "fs", "clab"), key=lambda each: ("x" in each, "resolution" in each)
    )
    if not found:
        return None
    facts = found[-1]
    sfreq, labels = float(facts["fs"]), words_in(facts, "clab")
    if "x" in facts:
        samples = np.asarray(facts["x"], float)
    elif "ch1" in variables:  # the toolbox's default
        samples = np.stack([variables[f"ch{i + 1}"] for i in range(len(labels))], 1).astype(float)
    elif isinstance(variables.get("cnt"), np.ndarray):
        samples = variables["cnt"] * (1.0 if "resolution" in facts else _COMPETITION_MICROVOLTS)
    else:
        return None
    pieces = list(np.moveaxis(samples, 2, 0)) if samples.ndim == 3 else [as_columns(samples)]
    if (
        np.isfinite(steps := numbers_in(facts, "resolution")).all()
        and len(steps)
        and _is_whole(samples)
    ):
        pieces = [piece * steps for piece in pieces]

    marks = facts if samples.ndim == 3 and "y" in facts else variables.get("mrk", {})
    if samples.ndim == 3:
        start = numbers_in(facts, "t")[:1].sum() / 1000
        places = np.add(starts_of(pieces), cue_in_epoch(start, sfreq, len(samples), name))
    elif "time" in marks:  # in ms, and the first sample is one period in
        places = np.ceil(numbers_in(marks, "time") * sfreq / 1000 - 1e-6) - 1
    else:
        places = np.rint((numbers_in(marks, "pos") - 1) * sfreq / float(marks.get("fs", sfreq)))
    classes = _classes(marks, len(places))
    length = sum(map(len, pieces))
    events: Events = [
        (int(at), k) for at, k in zip(places, classes, strict=True) if 0 <= at < length
    ]
    return Content(pieces, sfreq, labels, [MarkerSource("y", events)])


def _is_whole(samples: Floats) -> bool:
    return not np.any(samples[:1000] % 1)


def _classes(marks: Struct, count: int) -> list[object]:
    """From a code for each trial, or a row of 0 and 1 for each class. Test trials have none."""
    values, names = numbers_in(marks, "y"), words_in(marks, "className")
    if not (count and len(values)):
        return ["unknown"] * count
    if len(values) % count:
        raise ValueError(f"it has {count} trials and {len(values)} classes")
    if len(values) == count and len(names) != 1:
        return [code if np.isfinite(code) else "unknown" for code in values]
    rows = np.nan_to_num(values.reshape(-1, count))
    names = names if len(names) == len(rows) else [str(k + 1) for k in range(len(rows))]
    return [names[trial.argmax()] if trial.any() else "unknown" for trial in rows.T]
