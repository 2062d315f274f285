"""The markers of an XDF file's streams, placed on the EEG's samples."""

from collections.abc import Sequence

import numpy as np

from ..._data import COMMANDS
from ..._support import Floats, notice
from ..common import (
    ANALOG,
    SLOWEST_SAMPLED,
    Events,
    MarkerSource,
    holds_pulses,
    is_analog,
    is_marker_stream,
    marker_columns,
    nearest_samples,
    pulse_events,
    trigger_codes,
)
from .streams import Stream, channel_fields, field, rate_of
from .xdf_format import WITHDRAWN

_WIDEST_UNTYPED = 8  # columns of a stream that nothing calls markers, for it to look like them


def is_markers(stream: Stream) -> bool:
    info = stream["info"]
    is_text, width = field(info, "channel_format") == "string", int(field(info, "channel_count"))
    return is_marker_stream(
        field(info, "name"), field(info, "type"), is_text, width, rate_of(stream)
    )


def is_pulsed(stream: Stream) -> bool:
    """One channel of zeros with a few codes, as the OpenBCI GUI sends under any type."""
    values = stream["time_series"]
    if isinstance(values, list) or values.shape[1] != 1 or not len(values):
        return False
    return not values.any() or holds_pulses(values[:, 0])


def stream_sources(
    stream: Stream, times: Floats, sfreq: float, wanted: Sequence[str], ours: bool, file: str
) -> list[MarkerSource]:
    """One for each column, if the stream may hold markers or the user says that it does."""
    name, kind = field(stream["info"], "name"), field(stream["info"], "type")
    is_text = isinstance(stream["time_series"], list)
    if ours and is_text:
        stream = _standing(stream)
    rows = np.array(stream["time_series"], object) if is_text else stream["time_series"]
    stamps, asked = np.asarray(stream["time_stamps"], float), {w.casefold() for w in wanted}
    keys = (name, str(stream["info"]["stream_id"]))
    is_asked = any(w == k or w.startswith(f"{k}:") for k in map(str.casefold, keys) for w in asked)
    is_sure = is_markers(stream) or (is_pulsed(stream) and kind.upper() in ("", "EEG"))
    if not len(stamps):
        return [MarkerSource(name, [])] if is_sure or is_asked else []
    is_sparse = rate_of(stream) == 0 and rows.shape[1] <= _WIDEST_UNTYPED and not ours
    if not (is_sure or is_asked or is_sparse or is_pulsed(stream)):
        return []
    if name.startswith(COMMANDS) and not is_asked:
        return []
    rate = rate_of(stream)
    sampled = rate >= SLOWEST_SAMPLED and len(stamps) > max(4, rate * np.ptp(stamps) / 2)
    sources = []
    columns = marker_columns(kind, channel_fields(stream, "label"), rows)
    for column in columns:
        if not (is_sure or is_asked) and (column.doubt or np.any(rows[:, column.index] % 1)):
            continue  # a sensor that sends when it likes
        title = f"{name}:{column.name}" if len(columns) > 1 else name
        aliases = (column.name, f"{name}:{column.name}", *(() if column.doubt else keys))
        doubt = column.doubt or ("" if is_sure else f"is of the type {kind!r}")
        markers = column.markers(rows, stamps, sampled)
        if sampled and not is_text and is_analog(values := trigger_codes(rows[:, column.index])):
            markers = [(row, column.name) for row, _ in pulse_events(values, column.name)]
            doubt = column.doubt or ANALOG
        is_used = bool(asked & set(map(str.casefold, aliases))) if asked else not doubt
        moments = stamps[[row for row, _ in markers]]
        inside = (moments >= times[0] - 1 / sfreq) & (moments <= times[-1] + 1 / sfreq)
        if is_used and len(moments) and inside.mean() < 0.5:
            notice(
                f"{np.sum(~inside)} of the {len(moments)} markers of {name!r} in {file} lie "
                f"outside the EEG and are left out. The first is {moments[0] - times[0]:+.1f} s "
                "from its start: the two may be stamped by different clocks."
            )
        samples = nearest_samples(times, moments)
        events: Events = [(int(samples[i]), markers[i][1]) for i in np.flatnonzero(inside)]
        sources.append(MarkerSource(title, events, doubt, aliases))
    return sources


def _standing(markers: Stream) -> Stream:
    """Without the cues that were withdrawn."""
    labels = [value[0] for value in markers["time_series"]]
    kept: list[int] = []
    for index, label in enumerate(labels):
        if label.startswith(WITHDRAWN):
            earlier = [i for i in kept if labels[i] == label.removeprefix(WITHDRAWN)]
            kept = [i for i in kept if i not in earlier[-1:]]
        kept.append(index)
    series = [[labels[i]] for i in kept]
    return markers | {"time_series": series, "time_stamps": markers["time_stamps"][kept]}
