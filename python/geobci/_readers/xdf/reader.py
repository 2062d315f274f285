"""Reading XDF files, as LabRecorder and geobci write them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._data import CHANNELS, MARKERS, Recording
from ..._support import RATE, Floats, Integers, notice, plural, require_version, require_within
from ..common import (
    FIRST_SAMPLES,
    MarkerSource,
    Montage,
    ReadOptions,
    choose_events,
    counter_losses,
    counters_among,
    find_gaps,
    in_order,
    known_labels,
    merged,
    montage_of,
    notice_left_out,
    notice_reordered,
    notice_wrong_unit,
    order_by_counter,
    report_losses,
    sample_times,
    stray_pulses,
    trigger_source,
)
from .markers import is_markers, is_pulsed, stream_sources
from .streams import Stream, channel_fields, children, field, load_streams, rate_of
from .xdf_format import GAPS, PAUSED, RECORDING_VERSION


def read_xdf(path: Path, name: str, options: ReadOptions) -> Recording:
    streams, header = load_streams(path, name)
    ours = _is_ours(header, name)
    eeg = _choose_eeg(streams, options, name)
    sfreq, samples, stamps = rate_of(eeg), eeg["time_series"], eeg["time_stamps"]
    require_within(f"{name}: the sampling rate in Hz", sfreq, RATE, "Check its stream's header.")
    if not np.all(np.abs(stamps) < 1e15):
        raise ValueError("its time stamps are damaged")
    montage = _montage(eeg, options)
    if not ours and (counters := counters_among(montage, samples[:FIRST_SAMPLES], name)):
        montage = _montage(eeg, options, counters)
    for i in [] if ours else montage.counters:  # ours must decode as it did live
        if (order := order_by_counter(samples[:, i].astype(float))) is not None:
            notice_reordered(name, order)
            samples, stamps = samples[order], in_order(stamps, order)

    gaps = _noted_gaps(streams, len(stamps)) if ours else find_gaps(stamps, sfreq)
    # Pauses that follow each other closely would pass for a slow rate, and move the markers.
    stretches = [part for part in np.split(stamps, gaps if ours else []) if len(part)]
    times = np.maximum.accumulate(np.concatenate([sample_times(s, sfreq) for s in stretches]))
    _report_losses(name, stamps, times, gaps, sfreq, _pauses(streams) if ours else None)
    counted = merged(counter_losses(samples[:, i].astype(float)) or {} for i in montage.counters)
    unseen = {at: lost for at, lost in counted.items() if lost and at not in gaps}
    if not ours:
        report_losses(name, unseen, sfreq)
        gaps = np.array([*gaps, *unseen, *eeg.get("restarts", ())], np.int64)
    elif unseen:
        notice(
            f"Its counter shows that {name} lost {sum(unseen.values())} samples, a few at a time."
        )
    sources = [
        source
        for other in streams
        if other is not eeg and field(other["info"], "name") != CHANNELS
        for source in stream_sources(other, times, sfreq, options.markers, ours, name)
    ]
    triggers = [trigger_source(montage.labels[i], samples[:, i]) for i in montage.triggers]
    sources += _unless_repeated(triggers, sources)
    others = [i for i in range(montage.width) if i not in (*montage.triggers, *montage.counters)]
    sources += stray_pulses((montage.labels[i], samples[:, i]) for i in others)
    events = choose_events(sources, options.markers, name) + _channel_markers(streams, stamps)

    data = montage.extract(samples)
    if not montage.columns:
        notice(f"{name} marks none of its stream's channels as EEG. To use some, give --channels.")
    elif options.unit is None:
        notice_wrong_unit(data, name)
    if montage.columns and not options.channels:
        notice_left_out(name, montage.left_out)
    day = field(header, "datetime")[:10] or None
    return Recording(
        data, sfreq, montage.names, events, eog=montage.eog, gaps=gaps, day=day, name=name
    )


def _montage(eeg: Stream, options: ReadOptions, counters: Sequence[int] = ()) -> Montage:
    labels, types, units = (channel_fields(eeg, key) for key in ("label", "type", "unit"))
    info, width = eeg["info"], eeg["time_series"].shape[1]
    labels = known_labels(field(info, "name"), field(info, "type"), rate_of(eeg), labels, width)
    return montage_of(width, labels, types, units, options, counters)


def _unless_repeated(
    triggers: list[MarkerSource], streams: list[MarkerSource]
) -> list[MarkerSource]:
    """A cue that was sent both ways must not make two trials."""
    sent = {label for stream in streams if not stream.doubt for label in stream.labels}
    return [
        replace(trigger, doubt="repeats a marker stream's labels")
        if trigger.labels & sent
        else trigger
        for trigger in triggers
    ]


def _report_losses(
    name: str, stamps: Floats, times: Floats, gaps: Integers, sfreq: float, pauses: Floats | None
) -> None:
    """Only of our own files is it known where they were paused."""
    lengths = np.maximum(stamps[gaps] - stamps[gaps - 1] - 1 / sfreq, 0)
    span = times[-1] - times[0]
    if pauses is not None:
        span -= lengths.sum()
        lengths = lengths[~np.isin(stamps[gaps - 1], pauses)]
    rate = (len(times) - 1) / span if span > 0 else sfreq
    if abs(rate / sfreq - 1) > 0.05:
        notice(
            f"{name} holds {rate:.1f} samples a second, but declares {sfreq:g} Hz: samples were "
            "lost, or the declared rate is wrong. Markers are placed by their time stamps."
        )
    if len(lengths):
        notice(
            f"{name} lost {round(lengths.sum(), 2):g} s of samples in {len(lengths)} "
            f"{plural('gap', len(lengths))}. No window spans one."
        )


def _pauses(streams: list[Stream]) -> Floats:
    marked = [s for s in streams if field(s["info"], "name") == MARKERS]
    pairs = (pair for s in marked for pair in zip(s["time_stamps"], s["time_series"], strict=True))
    return np.array([stamp for stamp, value in pairs if value[0] == PAUSED])


def _is_ours(header: Any, name: str) -> bool:
    writer = children([header], "geobci")
    if writer:
        require_version(name, int(field(writer[0], "version")), RECORDING_VERSION)
    return bool(writer)


def _noted_gaps(streams: list[Stream], length: int) -> Integers:
    """Taking the live decoder's own gaps makes an offline run repeat it."""
    noted = [s["time_series"].ravel() for s in streams if field(s["info"], "name") == GAPS]
    gaps = np.concatenate([np.empty(0), *noted]).astype(np.int64)
    return gaps[(gaps > 0) & (gaps < length)]


def _channel_markers(streams: list[Stream], stamps: Floats) -> list[tuple[int, object]]:
    """Each bears the very stamp of its sample, so no clock is fitted."""
    return [
        (int(np.abs(stamps - stamp).argmin()), value[0])
        for stream in streams
        if field(stream["info"], "name") == CHANNELS
        for stamp, value in zip(stream["time_stamps"], stream["time_series"], strict=True)
    ]


def _choose_eeg(streams: list[Stream], options: ReadOptions, file: str) -> Stream:
    name = options.stream
    regular = [s for s in streams if rate_of(s) > 0 and len(s["time_stamps"])]
    regular = [s for s in regular if not isinstance(s["time_series"], list)]
    signals = [s for s in regular if not is_markers(s)]
    if not (signals or (regular and name)):
        raise ValueError(f"{file} holds no regularly sampled stream with any samples in it.")
    named = signals
    if name is not None:
        named = [
            s for s in regular if name in (field(s["info"], "name"), str(s["info"]["stream_id"]))
        ]
    # A Muse gives all its streams one name.
    typed = [s for s in named if field(s["info"], "type").upper() in ("EEG", "EXG")] or named
    matches = [s for s in typed if not is_pulsed(s)] or typed
    if len(matches) == 1:
        return matches[0]
    if matches and (restarted := _as_one(matches)):
        return restarted
    listed = ", ".join(
        f"{field(s['info'], 'name')!r} (id {s['info']['stream_id']})" for s in matches or signals
    )
    problem = "several streams that may be EEG" if matches else f"no stream {name!r}, only"
    raise ValueError(
        f"{file} has {problem}: {listed}. Choose one with --stream, or stream= in Python."
    )


def _as_one(streams: list[Stream]) -> Stream | None:
    """If they are alike and follow each other, their program was restarted."""
    parts = sorted(streams, key=lambda stream: stream["time_stamps"][0])

    def layout(stream: Stream) -> list[object]:
        described = [channel_fields(stream, key) for key in ("label", "unit")]
        return [field(stream["info"], key) for key in ("name", "channel_count")] + [
            rate_of(stream),
            *described,
        ]

    for before, after in itertools.pairwise(parts):
        if layout(before) != layout(after) or after["time_stamps"][0] <= before["time_stamps"][-1]:
            return None
    joined = {
        key: np.concatenate([part[key] for part in parts]) for key in ("time_series", "time_stamps")
    }
    return (
        parts[0]
        | joined
        | {"restarts": np.cumsum([len(part["time_stamps"]) for part in parts[:-1]])}
    )
