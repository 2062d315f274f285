"""XDF files, as LabRecorder writes them."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats
from .._notices import import_extra, notice
from ..pipelines._recording import Recording
from ._clock import find_gaps, nearest_samples, sample_times
from ._montage import describe_montage

Stream = dict[str, Any]


def read_xdf(path: Path, stream: str | None, unit: str | None) -> Recording:
    pyxdf = import_extra("pyxdf", "Reading XDF")
    with _reporting_damage(path):
        # Dejittering fits one line through lost samples, which moves markers by seconds.
        streams, header = pyxdf.load_xdf(path, dejitter_timestamps=False)
    eeg = _choose_eeg(streams, stream, path)
    sfreq = float(_field(eeg["info"], "nominal_srate"))
    channels = _children(_children(_children([eeg["info"]], "desc"), "channels"), "channel")
    labels, types, units = ([_field(c, key) for c in channels] for key in ("label", "type", "unit"))
    montage = describe_montage(eeg["time_series"].shape[1], labels, types, units, unit)

    times = sample_times(eeg["time_stamps"], sfreq)
    rate = (len(times) - 1) / (times[-1] - times[0]) if times[-1] > times[0] else sfreq
    if abs(rate / sfreq - 1) > 0.05:
        notice(
            f"{path.name} holds {rate:.1f} samples a second, but declares {sfreq:g} Hz: samples "
            "were lost, or the declared rate is wrong. Markers are placed by their time stamps."
        )
    events = [
        event
        for other in streams
        if other is not eeg and _is_markers(other)
        for event in _place_markers(other, times, sfreq, path)
    ]
    gaps = find_gaps(eeg["time_stamps"], sfreq)
    if len(gaps):
        lost = float(np.sum(eeg["time_stamps"][gaps] - eeg["time_stamps"][gaps - 1] - 1 / sfreq))
        notice(
            f"{path.name} lost {lost:.1f} s of samples in {len(gaps)} gaps. No window spans one."
        )
    day = _field(header.get("info"), "datetime")[:10] or None
    data = montage.extract(eeg["time_series"])
    return Recording(
        data, sfreq, montage.names, events, eog=montage.eog, gaps=gaps, day=day, name=path.name
    )


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """pyxdf logs what it could not read, with a traceback, and goes on."""
    errors = []

    def keep_quiet(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(record)
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(keep_quiet)
    try:
        yield
    finally:
        logger.removeFilter(keep_quiet)
    if errors:
        notice(f"{path.name} is damaged or cut short. What could be read of it is used.")


def _field(node: Any, key: str) -> str:
    values = node.get(key) if isinstance(node, dict) else None
    return values[0] if values and isinstance(values[0], str) else ""


def _children(nodes: list[Any], key: str) -> list[Any]:
    return list(nodes[0].get(key) or []) if nodes and isinstance(nodes[0], dict) else []


def _is_markers(stream: Stream) -> bool:
    info = stream["info"]
    if _field(info, "name").startswith("geobci-commands"):
        return False  # what was decoded is no cue
    return _field(info, "channel_format") == "string" or (
        "marker" in _field(info, "type").lower() and _field(info, "channel_count") == "1"
    )


def _choose_eeg(streams: list[Stream], name: str | None, path: Path) -> Stream:
    signals = [
        s
        for s in streams
        if not _is_markers(s)
        and float(_field(s["info"], "nominal_srate") or 0) > 0
        and len(s["time_stamps"])
    ]
    if name is not None:
        found = [
            s for s in signals if name in (_field(s["info"], "name"), str(s["info"]["stream_id"]))
        ]
    else:
        found = [
            s for s in signals if _field(s["info"], "type").upper() in ("EEG", "EXG")
        ] or signals
    if len(found) == 1:
        return found[0]
    listed = ", ".join(
        f"{_field(s['info'], 'name')!r} (id {s['info']['stream_id']})" for s in found or signals
    )
    if not signals:
        raise ValueError(f"{path.name} holds no regularly sampled stream with any samples in it.")
    problem = "several streams that may be EEG" if found else f"no stream {name!r}, only"
    raise ValueError(
        f"{path.name} has {problem}: {listed}. Choose one with --stream, or stream= in Python."
    )


def _place_markers(
    markers: Stream, times: Floats, sfreq: float, path: Path
) -> list[tuple[int, object]]:
    moments = np.asarray(markers["time_stamps"], float)
    inside = (moments >= times[0] - 1 / sfreq) & (moments <= times[-1] + 1 / sfreq)
    if len(moments) and inside.mean() < 0.5:
        notice(
            f"{np.sum(~inside)} of the {len(moments)} markers of "
            f"{_field(markers['info'], 'name')!r} in {path.name} lie outside the EEG and are left "
            f"out. The first is {moments[0] - times[0]:+.1f} s from its start: the two may be "
            "stamped by different clocks."
        )
    samples = nearest_samples(times, moments)
    return [(int(samples[i]), markers["time_series"][i][0]) for i in np.flatnonzero(inside)]
