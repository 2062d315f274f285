"""Recordings saved as text: by an amplifier's program, or as a plain table."""

import math
import re
from datetime import date
from pathlib import Path

import numpy as np

from ..._data import Recording, channel_levels, typical_level
from ..._support import CHANNELS, Floats, Integers, Samples, notice, require_within
from ..common import (
    ASK_UNIT,
    LEFT_OUT,
    Losses,
    ReadOptions,
    changes,
    choose_events,
    counter_losses,
    describe_montage,
    describe_scale,
    holds_codes,
    implausible_scale,
    in_order,
    measured_rate,
    merged,
    notice_left_out,
    notice_reordered,
    notice_wrong_unit,
    order_by_counter,
    report_losses,
    time_losses,
    with_channels,
)
from .cells import clock_seconds
from .columns import ColumnLayout, unix_ticks
from .layouts import find_layout
from .marker_cells import is_class_column, marker_sources
from .table import Table, Texts
from .trials import find_trials

_TICKS = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e3, "us": 1e6, "µs": 1e6, "μs": 1e6, "ns": 1e9}
_SLOWEST_RATE = 30  # Hz; times that imply less are not in seconds
_FEWEST_TO_JUDGE = 16  # rows


def read_text(path: Path, origin: Path, options: ReadOptions) -> Recording:
    """``path`` may be an unpacked copy of ``origin``. ``sfreq`` serves only if it tells no rate."""
    table = Table(path, origin.name, options.encoding)
    info = origin.with_name(f"{path.stem}.info") if path.suffix.lower() == ".easy" else None
    layout, has_new_header = find_layout(table, options, info)
    _require_eeg(layout, table)
    try:
        numbers, texts = _read_columns(table, layout)
    except ValueError:
        if not _take_late_markers(table, layout):
            raise
        numbers, texts = _read_columns(table, layout)
    _check_header(table, layout, numbers)
    _sort_out_doubtful(layout, numbers, texts, table)
    _require_eeg(layout, table)
    _restore_order(table, layout, numbers, texts)
    recording = _assemble(table, layout, numbers, texts, options)
    if not options.channels:
        notice_left_out(table.name, [name for _, name in sorted(layout.left_out.items())])
    if options.channels and not has_new_header:
        return with_channels(recording, options.channels)
    return recording


def _require_eeg(layout: ColumnLayout, table: Table) -> None:
    if not layout.eeg:
        raise ValueError(
            f"{table.name} has no column of EEG. If it does, name each of its {table.width} "
            "columns with --channels, or channels= in Python."
        )
    count = len(layout.eeg) - len(layout.doubtful)
    require_within(f"{table.name}: the number of channels", count, CHANNELS, "Save fewer.")


def _read_columns(table: Table, layout: ColumnLayout) -> tuple[dict[int, Floats], dict[int, Texts]]:
    numeric = [*layout.eeg, *layout.counters]
    textual = [*layout.markers, *layout.words, *(layout.dated_events or ())]
    textual += [] if layout.trials is None else [layout.trials]
    if layout.time is not None:
        numeric.append(layout.time)
    elif layout.clock is not None:
        textual.append(layout.clock)
    numbers, texts = table.read(numeric, textual, layout.ragged)
    return dict(zip(numeric, numbers.T, strict=True)), dict(zip(textual, texts.T, strict=True))


def _take_late_markers(table: Table, layout: ColumnLayout) -> bool:
    """A column's role is told from the first rows, and its markers may begin after them."""
    late = table.late_markers(layout.doubtful)
    for i in late:
        name = layout.eeg.get(i, "")
        layout.release(i)
        layout.markers[i] = name
        notice(f"In {table.name}, {name or f'column {i + 1}'} is taken for markers.")
    return bool(late and layout.eeg)


def _check_header(table: Table, layout: ColumnLayout, numbers: dict[int, Floats]) -> None:
    """With a name too many, any of those before it may stand over the wrong column."""
    if len(table.header) <= table.widest or layout.open_ended:
        return
    problem = f"{table.name} names {len(table.header)} columns, but its rows have {table.widest}"
    remedy = "correct the header, or name each column with --channels, or channels= in Python"
    for i in set(layout.eeg) - set(layout.doubtful):
        if holds_codes(numbers[i]) or counter_losses(numbers[i]) is not None:
            raise ValueError(f"{problem}, and {layout.eeg[i]} holds no EEG. So {remedy}.")
    notice(f"{problem}. The last names are taken to be the spare ones. If they are not, {remedy}.")


def _restore_order(
    table: Table, layout: ColumnLayout, numbers: dict[int, Floats], texts: dict[int, Texts]
) -> None:
    for counter in layout.counters:
        if (order := order_by_counter(numbers[counter])) is None:
            continue
        notice_reordered(table.name, order)
        for i, values in numbers.items():
            numbers[i] = in_order(values, order) if i == layout.time else values[order]
        texts |= {i: cells[order] for i, cells in texts.items() if i != layout.clock}


def _sort_out_doubtful(
    layout: ColumnLayout, numbers: dict[int, Floats], texts: dict[int, Texts], table: Table
) -> None:
    """Moves columns that do not behave as EEG to their roles."""
    roles = {}
    layout.doubtful = [i for i in layout.doubtful if len(numbers[i]) >= _FEWEST_TO_JUDGE]
    for i in layout.doubtful:
        values = numbers[i][np.isfinite(numbers[i])]
        steps = np.diff(values)
        if len(values) < len(numbers[i]) / 2 or holds_codes(values):
            is_class = is_class_column(layout.eeg[i])
            roles[i] = (
                "classes" if is_class else "markers (with 0 for none, unless it is named label)"
            )
            layout.markers[i], texts[i] = layout.eeg[i], numbers[i].astype(object)
            texts[i][~np.isfinite(numbers[i])] = ""
        elif counter_losses(values) is not None:
            roles[i] = "a counter"
            layout.counters.append(i)
        elif np.mean(steps < 0) < 0.01 and np.sum(steps > 0) > 4 * (1 + np.sum(steps < 0)):
            roles[i] = "a time"
            layout.time = i if layout.time is None and layout.clock is None else layout.time
    rest = [i for i in layout.eeg if i not in roles]
    levels = {i: channel_levels(numbers[i][:, None])[0] for i in rest if layout.doubtful}
    usual = typical_level(np.array([level for level in levels.values() if level > 0.1]))
    for i in set(layout.doubtful) & set(rest):
        # An accelerometer reads a few g at most, and is far steadier than EEG beside it.
        if levels[i] < usual / 30 and np.ptp(numbers[i]) > 0 and np.abs(numbers[i]).max() <= 16:
            roles[i] = "another sensor"
        elif usual and 2 < len(changes(numbers[i])) < len(numbers[i]) / 8:
            roles[i] = "a value that is renewed more slowly than the EEG"
    if roles:
        names = {i: layout.eeg.pop(i) or f"column {i + 1}" for i in sorted(roles)}
        listed = ", ".join(f"{name} is taken for {roles[i]}" for i, name in names.items())
        notice(
            f"In {table.name}, {listed}. To say otherwise, name every column with --channels, or "
            f"channels= in Python; {LEFT_OUT} leaves one out."
        )
    layout.doubtful = []


def _assemble(
    table: Table,
    layout: ColumnLayout,
    numbers: dict[int, Floats],
    texts: dict[int, Texts],
    options: ReadOptions,
) -> Recording:
    sfreq, unit = options.sfreq, options.unit
    data = np.column_stack([numbers[i] for i in layout.eeg])
    # A row without EEG holds a marker only, or stands for a lost sample.
    rows = np.flatnonzero(~np.isnan(data).all(axis=1))
    if not len(rows):
        raise ValueError(f"{table.name} has no values in its EEG columns. Check the export.")
    data = data[rows] if len(rows) < len(data) else data
    trials = find_trials(layout, numbers, texts, table.name)
    times, in_seconds, day = _times(layout, numbers, texts, layout.sfreq or sfreq)
    markers = marker_sources(table, layout, texts, times, trials)
    events = choose_events(markers, options.markers, table.name)

    counts = [counter_losses(numbers[i][rows]) for i in layout.counters]
    sources = [count for count in counts if count is not None]
    if times is not None:
        # A counter that wraps around is the amplifier's. Another may only number the rows.
        wraps = any(np.any(np.diff(numbers[i]) < 0) for i in layout.counters)
        counted = bool(sources) and (wraps or layout.amplifier_counts)
        sources.append(time_losses(times[rows], counted))
    cuts = np.searchsorted(rows, trials.starts[1:] if trials and trials.are_cut else [])
    losses = merged(
        [*(sources or [_empty_rows(rows)]), {int(cut): 0 for cut in cuts if 0 < cut < len(rows)}]
    )
    measured = measured_rate(times[rows], losses) if times is not None and in_seconds else None
    stated = layout.sfreq or _device_rate(layout.rates, measured, sfreq, table.name)
    rate = _rate(stated, measured, sfreq, table.name)
    report_losses(table.name, losses, rate)

    units = [layout.units.get(i, "") for i in layout.eeg]
    names = list(layout.eeg.values())
    montage = describe_montage(len(units), names, (), units, unit, chosen=names)
    microvolts = montage.extract(data)
    _check_values(microvolts, table.name, unit is not None, all(units))
    return Recording(
        microvolts,
        rate,
        montage.names,
        [(int(np.searchsorted(rows, row)), label) for row, label in events],
        gaps=losses,
        day=day,
        name=table.name,
    )


def _empty_rows(rows: Integers) -> Losses:
    skipped = np.diff(rows) - 1
    return {int(i) + 1: int(skipped[i]) for i in np.flatnonzero(skipped)}


def _times(
    layout: ColumnLayout, numbers: dict[int, Floats], texts: dict[int, Texts], sfreq: float | None
) -> tuple[Floats | None, bool, str | None]:
    """Each row's time in seconds, whether the file itself tells their unit, and the day."""
    day: str | None = None
    if layout.time is not None:
        times, ticks = numbers[layout.time], _TICKS.get(layout.time_unit)
    elif layout.clock is not None:
        times, ticks = clock_seconds(texts[layout.clock]), 1
        match = re.search(r"\d{4}-\d\d-\d\d", texts[layout.clock][0])
        day = match[0] if match else None
    else:
        return None, False, None
    known = np.flatnonzero(np.abs(times) < 1e20)
    if len(known) < 2:
        return None, False, day
    times = np.interp(np.arange(len(times)), known, times[known])
    if unix := unix_ticks(times[0]):
        return times / unix, True, date.fromtimestamp(times[0] / unix).isoformat()
    span = max(1, min(100, len(times) // 4))
    step = float(np.median(times[span:] - times[:-span])) / span
    if ticks or 0 < step < 1 / _SLOWEST_RATE:
        return times / (ticks or 1), True, day
    return (times / (step * sfreq) if sfreq and step > 1e-12 else None), False, day


def _device_rate(
    rates: tuple[float, ...], measured: float | None, given: float | None, name: str
) -> float | None:
    if rates and measured and measured < _SLOWEST_RATE and not given:
        raise ValueError(
            f"{name} holds only {measured:g} samples a second, which is no raw EEG. Record every "
            "sample: in Mind Monitor, set the recording interval to Constant."
        )
    return min(rates, key=lambda rate: abs(rate - (measured or rates[0])), default=None)


def _rate(stated: float | None, measured: float | None, given: float | None, name: str) -> float:
    if stated and math.isfinite(stated) and stated > 0:
        if measured and not given and abs(measured / stated - 1) > 0.05:
            notice(
                f"{name} declares {stated:g} Hz, but its times advance at {measured:g} Hz. If "
                "they are right, give the rate with --sfreq, or sfreq= in Python."
            )
        return stated
    if rate := measured or given:
        return rate
    raise ValueError(
        f"{name} does not tell its sampling rate. Give it with --sfreq, or sfreq= in Python."
    )


def _check_values(microvolts: Samples, name: str, unit_given: bool, unit_stated: bool) -> None:
    if missing := int(np.sum(~np.isfinite(microvolts))):
        notice(f"{name} lacks {missing} of its values. No decision is made from a window with one.")
    if unit_given:
        return
    if unit_stated:
        notice_wrong_unit(microvolts, name)
    elif (scale := implausible_scale(microvolts)) != 1:
        raise ValueError(
            f"{name} does not tell its unit, and as microvolts it is {describe_scale(scale)}. "
            + ASK_UNIT
        )
    else:
        notice(f"{name} does not tell its unit, so it is taken to be in microvolts. " + ASK_UNIT)
