"""FieldTrip's layout: trials of channels by samples, with their classes in trialinfo."""

from typing import Any

import numpy as np

from ..._support import Floats
from ..common import Events, MarkerSource, cue_in_epoch
from .content import Content, Struct, as_columns, numbers_in, starts_of, structs_with, words_in


def fieldtrip_content(variables: Struct, name: str) -> Content | None:
    if (data := next(structs_with(variables, "trial", "label", "time"), None)) is None:
        return None
    labels, trials = words_in(data, "label"), data["trial"]
    is_one = (
        isinstance(trials, np.ndarray)
        and trials.dtype != object
        and trials.ndim <= 1 + (len(labels) > 1)
    )
    pieces = [as_columns(np.transpose(trial)) for trial in ([trials] if is_one else trials)]
    times = data["time"] if np.ndim(data["time"][0]) else [data["time"]] * len(pieces)
    sfreq = float(data.get("fsample") or round((len(times[0]) - 1) / np.ptp(times[0]), 6))

    if len(pieces) == 1 and not len(numbers_in(data, "trialinfo")):
        return Content(pieces, sfreq, labels, [MarkerSource("event", _events(data, pieces[0]))])
    cues = [
        start + cue_in_epoch(float(time[0]), sfreq, len(piece), name)
        for start, time, piece in zip(starts_of(pieces), times, pieces, strict=True)
    ]
    table = numbers_in(data, "trialinfo").reshape(len(pieces), -1)
    sources = [
        MarkerSource(
            f"trialinfo:{k + 1}",
            list(zip(cues, column, strict=True)),
            "is a further column" * bool(k),
        )
        for k, column in enumerate(table.T if table.size else np.ones((1, len(pieces))))
    ]
    return Content(pieces, sfreq, labels, sources)


def _events(data: Struct, samples: Floats) -> Events:
    """Of a continuous recording, if they were kept. They count from the file's first sample."""
    table: Any = data.get("event") or (data.get("cfg") or {}).get("event")
    if not isinstance(table, dict):
        return []
    first = numbers_in(data, "sampleinfo")[:1].sum() or 1
    values = table["value"] if isinstance(table["value"], list) else np.ravel(table["value"])
    marks = zip(numbers_in(table, "sample") - first, values, strict=True)
    return [(int(at), value) for at, value in marks if np.size(value) and 0 <= at < len(samples)]
