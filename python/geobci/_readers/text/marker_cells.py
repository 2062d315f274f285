"""The events in a text recording's columns."""

import re

import numpy as np

from ..._support import Floats
from ..common import UNNAMED, Events, MarkerSource, changes, is_analog, trigger_source
from .cells import is_missing
from .columns import ColumnLayout
from .table import Table, Texts
from .trials import Trials

_CLASS_COLUMN = re.compile(
    r"(label|class|target|condition|category).*|y(_?true)?|task", re.IGNORECASE
)
_MOST_CLASSES = 64


def marker_sources(
    table: Table,
    layout: ColumnLayout,
    texts: dict[int, Texts],
    times: Floats | None,
    trials: Trials | None,
) -> list[MarkerSource]:
    sources = [
        _column(texts[i], name or f"column {i + 1}", table, trials)
        for i, name in layout.markers.items()
    ]
    if layout.dated_events:
        codes, dates = (texts[i] for i in layout.dated_events)
        sources.append(MarkerSource("Event Id", _dated_events(codes, dates, times)))
    has_markers = any(source.events and not source.doubt for source in sources)
    for i, name in layout.words.items():
        column = _column(texts[i], name, table, trials)
        is_line = {label.lower() for label in column.labels} == {"true", "false"}
        if has_markers:
            doubt = UNNAMED
        elif len(column.labels) > _MOST_CLASSES or len(column.events) > len(texts[i]) / 4:
            doubt = "changes too often for classes"
        else:
            doubt = "never changes" if len(changes(texts[i])) == 1 else column.doubt
        sources.append(MarkerSource(name, column.events, doubt, is_channel=is_line))
        has_markers |= bool(column.events) and not (doubt or is_line)  # lines come several at once
    return sources


def is_class_column(name: str) -> bool:
    return _CLASS_COLUMN.fullmatch(name) is not None


def _column(cells: Texts, name: str, table: Table, trials: Trials | None) -> MarkerSource:
    starts = changes(cells)
    labels = np.array([_label(cells[row], table) for row in starts], object)
    lengths = np.diff(starts, append=len(cells))
    zeros, blanks, held = (
        lengths[among] for among in (labels == 0, labels == "", labels.astype(bool))
    )
    turns = starts[changes(labels)]  # a label may be spelled in two ways
    per_trial = (
        trials is not None and len(trials.starts) > 1 and np.isin(turns, trials.starts).all()
    )
    # 0 is a class too where every sample has its class, or where no event is an empty cell.
    zero_counts = len(held) and (
        (is_class_column(name) and held.min() > 1)
        or (blanks.sum() > zeros.sum() > 0 and zeros.max() <= 2 * held.max())
    )
    if all(isinstance(label, float) or not label for label in labels):
        values = np.repeat([label or 0.0 for label in labels], lengths)
        if not (zero_counts or per_trial) or is_analog(values):
            return trigger_source(name, values)
    marks = [(int(starts[i]), labels[i]) for i in changes(labels)]
    if per_trial and trials:  # so that two of one class in a row stay two
        marks = list(
            zip(trials.cues.tolist(), np.repeat(labels, lengths)[trials.starts], strict=True)
        )
    events: Events = [mark for mark in marks if mark[1] or (zero_counts and mark[1] == 0)]
    return MarkerSource(name, events, is_channel=True)


def _label(cell: str | float, table: Table) -> str | float:
    if not isinstance(cell, str):
        return cell
    text = cell.strip().strip('"')
    if is_missing(text):
        return ""
    number = table.number(text)
    return text if number is None else number


def _dated_events(codes: Texts, dates: Texts, times: Floats | None) -> Events:
    """An event belongs to the sample during which it came."""
    events: Events = []
    for row in np.flatnonzero(codes != ""):
        moments = dates[row].replace(",", ".").strip(' "').split(":")
        for i, code in enumerate(codes[row].strip(' "').split(":")):
            sample = int(row)
            if times is not None and re.fullmatch(r"\d+\.?\d*", "".join(moments[i : i + 1])):
                moment = float(moments[i]) + 1e-6  # both are rounded
                if times[0] <= moment <= times[-1]:
                    sample = int(np.searchsorted(times, moment)) - 1
            if not is_missing(code):
                events.append((max(sample, 0), code))
    return events
