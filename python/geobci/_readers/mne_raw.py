"""From an MNE ``Raw`` to a recording."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._data import Recording, are_named, canonical_label
from .._support import Floats, notice
from .bids import EventColumn, SideFiles
from .common import (
    ASK_UNIT,
    FIRST_SAMPLES,
    PADDING,
    Events,
    Losses,
    MarkerSource,
    Montage,
    ReadOptions,
    choose_events,
    chosen_unit,
    counter_losses,
    counters_among,
    describe_scale,
    implausible_scale,
    merged,
    microvolts_in,
    montage_of,
    notice_left_out,
    notice_reordered,
    notice_wrong_unit,
    order_by_counter,
    report_losses,
    require_eeg,
    stray_pulses,
    trigger_events,
    trigger_source,
    without_breaks,
)

_NEW_EPOCH = 1 << 16  # of BioSemi's status
_BRAIN_KINDS = ("eeg", "eog", "heog", "veog", "ecog", "seeg")
_NO_DATE = 1985  # EDF's year for a date that is withheld. BIDS moves dates further back still


@dataclass
class FileFacts:
    """What a file tells beyond its ``Raw``.

    Attributes:
        volts_per_value: What MNE multiplied each channel by.
        marks: Events and gaps that take the place of the annotations.
        triggers: Trigger channels that the ``Raw`` lacks; ``left_out`` names other signals.
    """

    volts_per_value: Floats | None = None
    marks: tuple[Events, Losses] | None = None
    units: dict[str, str] = field(default_factory=dict)
    triggers: list[MarkerSource] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    side: SideFiles = field(default_factory=SideFiles)


def from_raw(raw: Any, name: str, options: ReadOptions, facts: FileFacts) -> Recording:
    sfreq = raw.info["sfreq"]
    scales = np.ones(len(raw.ch_names)) if facts.volts_per_value is None else facts.volts_per_value
    montage = _montage(raw, name, options, facts)
    data = _microvolts(raw, montage.columns, scales, name, options.unit, facts.units)

    annotations, losses = facts.marks or annotations_of(raw)
    # EEGLAB puts a boundary halfway between two samples. The gap is before the later one.
    losses = merged([losses, {round(onset * sfreq + 0.25): 0 for onset, _, _ in facts.side.breaks}])
    sources = [MarkerSource("annotations", annotations), *facts.triggers]
    for i in montage.triggers:
        sources.append(trigger_channel(raw, i, scales[i]))
        losses = merged([losses, _resumptions(raw, i)])
    sources += _stray_pulses(raw, montage, data, scales)
    if facts.side.events:
        sources = _with_event_table(sources, facts.side.events, raw, options, name)
    events = choose_events(sources, options.markers, name)
    for i in montage.counters:
        counter = np.rint(_values(raw, i) / scales[i])
        if (order := order_by_counter(counter)) is not None:
            notice_reordered(name, order)
            data, counter = data[order], counter[order]
        losses = merged([losses, counter_losses(counter) or {}])
    events = [event for event in events if event[0] <= len(data)]

    if (padding := _padding(raw, facts.side)).any():
        kept_before = np.concatenate([[0], np.cumsum(~padding)])
        places, counts = np.unique(kept_before[:-1][padding], return_counts=True)
        moved = {int(kept_before[gap]): n for gap, n in losses.items() if 0 <= gap <= len(data)}
        losses = merged([dict(zip(places.tolist(), counts.tolist(), strict=True)), moved])
        events = [(int(kept_before[sample]), label) for sample, label in events]
        data = data[~padding]
    losses = {gap: count for gap, count in losses.items() if 0 < gap < len(data)}
    report_losses(name, losses, sfreq)
    date = raw.info["meas_date"]
    day = date and date.date().isoformat()
    if facts.side.session and (not date or date.year <= _NO_DATE):
        day = facts.side.session
    events = list(dict.fromkeys((sample, canonical_label(label)) for sample, label in events))
    return Recording(
        data, sfreq, montage.names, events, eog=montage.eog, gaps=losses, day=day, name=name
    )


def _montage(raw: Any, name: str, options: ReadOptions, facts: FileFacts) -> Montage:
    labels, bad = raw.ch_names, {*raw.info["bads"], *facts.side.bad}
    kinds = [
        facts.side.types.get(label, kind)
        for label, kind in zip(labels, raw.get_channel_types(), strict=True)
    ]
    # Here every channel has a type, so any that is not the brain's rules it out.
    types = [
        "misc" if label in bad or kind not in (*_BRAIN_KINDS, "stim", "trig") else kind
        for label, kind in zip(labels, kinds, strict=True)
    ]
    types = ["eog" if kind.endswith("eog") else kind for kind in types]
    units = [facts.units.get(label, "") for label in labels]
    # MNE numbers labels that repeat, and so blank ones too.
    given = ["" if re.fullmatch(r"-\d+", label) else label for label in labels]
    montage = montage_of(len(labels), given, types, units, options)
    first = raw.get_data(stop=FIRST_SAMPLES, verbose="error").T
    if not options.channels and (counters := counters_among(montage, first, name)):
        montage = montage_of(len(labels), given, types, units, options, counters)
    if not (options.channels or any(given) or are_named(montage.labels)):
        notice(f"{name} names no channel. Name them with --channels, or channels= in Python.")
    dropped = [
        label
        for label, kind in zip(labels, kinds, strict=True)
        if label in bad and label in montage.left_out and kind in _BRAIN_KINDS
    ]
    if dropped:
        notice(
            f"{name} marks {', '.join(dropped)} as bad, so they are left out unless --channels "
            "lists them."
        )
    require_eeg(montage, name, kinds)
    if not options.channels:
        others = [label for label in montage.left_out if label not in dropped]
        notice_left_out(name, [*others, *facts.left_out])
    return montage


def _microvolts(
    raw: Any, picks: list[int], scales: Floats, name: str, unit: str | None, units: dict[str, str]
) -> Floats:
    data: Floats = np.ascontiguousarray(raw.get_data(picks, verbose="error").T)
    if unit is not None:
        data *= chosen_unit(unit) / scales[picks]
        return data
    # MNE takes a unit that it does not know, such as nV, for volts.
    stated = [
        microvolts_in(units.get(raw.ch_names[i], "")) if scales[i] == 1 else None for i in picks
    ]
    factors = np.array([factor or chosen_unit("V") for factor in stated])
    data *= factors
    taken_as_volts = np.all(scales[picks] == 1) and np.all(factors == chosen_unit("V"))
    _check_unit(data, name, bool(taken_as_volts))
    return data


def _check_unit(microvolts: Floats, name: str, taken_as_volts: bool) -> None:
    scale = implausible_scale(microvolts)
    if taken_as_volts and scale >= 1e6:  # as when the header names no unit
        notice(
            f"As volts, the signal in {name} is {describe_scale(scale)}, so its values are taken "
            f"as microvolts. {ASK_UNIT}"
        )
        microvolts /= chosen_unit("V")
    elif scale != 1:
        notice_wrong_unit(microvolts, name)


def _samples(raw: Any, seconds: Floats) -> list[int]:
    return list(map(int, np.rint((seconds - raw.first_time) * raw.info["sfreq"])))


def annotations_of(raw: Any) -> tuple[Events, Losses]:
    marks = raw.annotations
    onsets = marks.onset + np.where(marks.description == "boundary", 0.25, 0) / raw.info["sfreq"]
    placed = zip(_samples(raw, onsets), marks.description, strict=True)
    return without_breaks([(at, label) for at, label in placed if 0 <= at <= raw.n_times])


def _padding(raw: Any, side: SideFiles) -> NDArray[np.bool_]:
    marks, padding = raw.annotations, np.zeros(raw.n_times, bool)
    own = zip(marks.onset - raw.first_time, marks.duration, marks.description, strict=True)
    for onset, duration, label in [*own, *side.breaks]:
        if PADDING.fullmatch(label):
            start, end = (max(0, round(at * raw.info["sfreq"])) for at in (onset, onset + duration))
            padding[start:end] = True
    return padding


def _values(raw: Any, channel: int) -> Floats:
    return np.asarray(np.nan_to_num(raw.get_data([channel], verbose="error")[0]))


def trigger_channel(raw: Any, channel: int, scale: float) -> MarkerSource:
    name, values = raw.ch_names[channel], _values(raw, channel)
    if raw.get_channel_types([channel]) != ["stim"]:
        values = values / scale if np.ptp(values) else 0 * values  # an open input sits at its rail
    elif name.lower() != "status" and 2**16 <= values.max() < 2**17:
        signed = np.where(values < 2**16, values, values - 2**17)  # MNE cuts EDF's to 17 bits
        if (source := trigger_source(name, signed)).doubt or signed.min() == -1:
            return source
    whole = np.rint(values)
    source = trigger_source(name, whole)
    # Rounding makes codes of what EDF stores inexactly, but a weak voltage needs its decimals.
    return trigger_source(name, values) if source.doubt else source


def _stray_pulses(raw: Any, montage: Montage, eeg: Floats, scales: Floats) -> list[MarkerSource]:
    kinds = raw.get_channel_types()
    picks = [montage.labels.index(name) for name in montage.left_out]
    picks = [i for i in picks if kinds[i] in ("eeg", "misc")]
    idle = np.count_nonzero(eeg[:10_000], axis=0) < len(eeg[:10_000]) / 2
    picks += np.array(montage.columns)[idle].tolist()
    rows = raw.get_data(picks, verbose="error") / scales[picks, None] if picks else []
    return stray_pulses((raw.ch_names[i], row.round(3)) for i, row in zip(picks, rows, strict=True))


def _resumptions(raw: Any, channel: int) -> Losses:
    if raw.ch_names[channel].lower() != "status":
        return {}
    status = np.rint(_values(raw, channel)).astype(np.int64)
    return {sample: 0 for sample, _ in trigger_events(status & _NEW_EPOCH)}


def _with_event_table(
    inner: list[MarkerSource], table: list[EventColumn], raw: Any, options: ReadOptions, name: str
) -> list[MarkerSource]:
    """BIDS's events.tsv is believed before the file, whose own events it usually repeats."""
    sources: list[MarkerSource] = []
    for column in table:
        samples = np.rint(np.array(column.seconds) * raw.info["sfreq"]).tolist()
        marks = list(zip(samples, column.labels, strict=True))
        events: Events = [
            (int(sample), label) for sample, label in marks if 0 <= sample <= raw.n_times
        ]
        if len(events) < len(marks) and not sources:
            notice(f"{len(marks) - len(events)} of the events of {name} lie outside its samples.")
        sources.append(MarkerSource(column.name, events))
    main, *others = [*sources, *inner]
    if options.markers:
        return [main, *others]
    known = dict(main.events)

    def tells_more(source: MarkerSource) -> bool:
        pairs = {(known.get(sample), label) for sample, label in source.events}
        return len(pairs) > len({label for label, _ in pairs} - {None})

    doubt = f"events.tsv's {main.name} comes first"
    return [main, *(MarkerSource(s.name, s.events, doubt) for s in others if tells_more(s))]
