"""What each column of a text recording holds, going by its name."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ..common import (
    BOOKKEEPING,
    COUNTER,
    ELECTRODE,
    LEFT_OUT,
    TIME,
    TRIAL,
    TRIGGER,
    describes_a_marker,
    is_other_unit,
    may_be_eeg,
    microvolts_in,
)
from .cells import is_clock, is_missing
from .table import Table, column_of

_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[\s_-]*(?:rate|freq\w*)|sfreq|srate|fs|time(?=:\d+(?:[.,]\d+)?\s*hz))"
    r"(?:\s*[(\[]hz[)\]])?[\s\"]*[=:,;\t][\s\"]*(\d+(?:\.\d+|,\d+(?=\s*k?hz|\W*$))?)\s*(khz)?",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]|[\s_/]([munµμ]?v))", re.IGNORECASE)


@dataclass
class ColumnLayout:
    """Columns are counted from 0."""

    #: Each EEG column's name, which may be empty.
    eeg: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    #: EEG columns that only their values can tell from a counter, a time or a trigger.
    doubtful: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    #: The counter is known to be the amplifier's, and not to number the rows.
    amplifier_counts: bool = False
    time: int | None = None
    time_unit: str = ""
    #: A time of day, as text.
    clock: int | None = None
    markers: dict[int, str] = field(default_factory=dict)
    #: Columns of words under any other name, which may be classes.
    words: dict[int, str] = field(default_factory=dict)
    #: It numbers the trials or the epochs.
    trials: int | None = None
    #: Other signals, which the user is told of.
    left_out: dict[int, str] = field(default_factory=dict)
    #: OpenViBE's codes and their times, several to a cell.
    dated_events: tuple[int, int] | None = None
    sfreq: float | None = None
    #: The rates that the device has, where the file does not state its own.
    rates: tuple[float, ...] = ()
    ragged: bool = False
    #: Its program writes the last columns only in the rows that need them.
    open_ended: bool = False

    def in_microvolts(self) -> "ColumnLayout":
        self.units = dict.fromkeys(self.eeg, "uV") | self.units
        return self

    def keep_only(self, eeg: Collection[int]) -> "ColumnLayout":
        """For a program that is known to put its EEG in those columns."""
        self.left_out |= {i: name for i, name in self.eeg.items() if i not in eeg}
        self.eeg, self.doubtful = {i: name for i, name in self.eeg.items() if i in eeg}, []
        return self.in_microvolts()

    def release(self, column: int) -> None:
        """Takes a column out of whatever role it has."""
        for named in (self.eeg, self.markers, self.words, self.left_out):
            named.pop(column, None)
        self.doubtful = [i for i in self.doubtful if i != column]
        self.counters = [i for i in self.counters if i != column]
        self.trials = None if self.trials == column else self.trials
        self.time = None if self.time == column else self.time


def layout_by_names(table: Table, names: Sequence[str], chosen: Sequence[str] = ()) -> ColumnLayout:
    """``chosen`` names columns that the user knows to be EEG."""
    layout = ColumnLayout(sfreq=stated_rate(table))
    known = {name.casefold() for name in chosen}
    plain = [" ".join(name.lower().replace("_", " ").split()) for name in names]
    if "event id" in plain and "event date" in plain:
        layout.dated_events = plain.index("event id"), plain.index("event date")
    for i, full_name in enumerate(names):
        name, unit = name_and_unit(full_name)
        cells = [cell for cell in column_of(table.rows, i) if not is_missing(cell)]
        numeric = i in table.numeric
        if name == LEFT_OUT or i in (layout.dated_events or ()) or describes_a_marker(name, names):
            continue
        if cells and is_clock(cells[0]) and not TRIGGER.fullmatch(name):
            layout.clock = i if layout.clock is None else layout.clock
        elif TIME.fullmatch(name):
            if numeric and layout.time is None:
                layout.time, layout.time_unit = i, (unit or re.split(r"[\s_]", name)[-1]).lower()
        elif TRIAL.fullmatch(name):
            layout.trials = i
        elif COUNTER.fullmatch(name):
            if numeric:
                layout.counters.append(i)
        elif TRIGGER.fullmatch(name):
            layout.markers[i] = name
        elif re.fullmatch(r"sampling[\s_]*rate", name.lower()):
            layout.sfreq, layout.open_ended = table.number(cells[0]) if cells else None, True
        elif may_be_eeg(name) and not is_other_unit(unit):
            sure = ELECTRODE.fullmatch(name) or name.casefold() in known or microvolts_in(unit)
            # A column of misspelled numbers is kept, so that reading it names the flaw.
            if numeric or sure or any(re.search(r"\d[.,]\d", cell) for cell in cells):
                layout.eeg[i] = name
                layout.doubtful += [] if sure else [i]
                layout.units |= {i: unit} if microvolts_in(unit) else {}
            else:
                (layout.words if name else layout.markers)[i] = name
        elif not BOOKKEEPING.fullmatch(name):
            layout.left_out[i] = name
    return layout


def name_and_unit(text: str) -> tuple[str, str]:
    text = " ".join(text.split())
    match = _WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", text))
    name, unit = (match[1], match[2] or match[3] or "") if match else (text, "")
    # In "C3 (left)" the brackets are a part of the name.
    if microvolts_in(unit) or is_other_unit(unit) or not may_be_eeg(name):
        return name, unit
    return text, ""


def stated_rate(table: Table) -> float | None:
    match = next(filter(None, map(_RATE.search, table.preamble)), None)
    return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) if match else None


def is_unix_time(table: Table, column: int) -> bool:
    value = table.number(column_of(table.rows, column)[0]) if column >= 0 else None
    return value is not None and unix_ticks(value) is not None


def unix_ticks(value: float) -> float | None:
    """How many make a second, if the value is a Unix time between 2001 and 2096."""
    return next((ticks for ticks in (1.0, 1e3, 1e6, 1e9) if 1e9 <= value / ticks < 4e9), None)
