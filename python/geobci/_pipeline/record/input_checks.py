"""A first look at the calibration recordings, before anything is computed from them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._data import (
    Recording,
    are_named,
    channel_levels,
    cues_of,
    describe_labels,
    electrode,
    find_channels,
    fingerprint_of,
    match_channels,
    require_rate,
    typical_level,
    unit_gain,
)
from ..._support import Floats, Integers, Samples, notice, plural
from ..stages import Eog, Settings
from .noisy_channels import screen_channels

LEAST_TRIALS = 3
_EXCERPT_SECONDS = 600  # over all recordings, for the gates to learn from
_EXCERPT_BYTES = 2**26
_TOO_FLAT = 0.2  # of the calibration's length
_FLAT = 1e-6  # of the typical channel's level


@dataclass
class RunSummary:
    """What is kept of one recording between the passes over it."""

    index: int
    name: str
    day: str | None
    sfreq: float
    channels: list[str]
    length: int
    levels: Floats
    events: list[tuple[int, str]]
    cues: Integers
    labels: Integers
    excerpt: Samples
    fingerprint: str
    gain: float = 1.0


@dataclass
class CheckedInput:
    """The runs that are used, the channels that they share, and their typical signal level."""

    runs: list[RunSummary]
    eeg: list[str]
    eog: list[str]
    level: float
    days: int  # counting those too old to be used

    @property
    def montage(self) -> list[str]:
        return self.runs[-1].channels

    @property
    def used_days(self) -> list[str | None]:
        return list(dict.fromkeys(run.day for run in self.runs))

    def columns(self, names: Sequence[str], channels: Sequence[str], what: str) -> list[int]:
        return match_channels(names, self.montage, channels, what)

    def eeg_of(self, recording: Recording, run: RunSummary) -> Floats:
        """The shared channels, in one unit."""
        columns = self.columns(self.eeg, run.channels, run.name)
        return np.asarray(recording.data[:, columns].astype(float) * run.gain)


def check_input(
    recordings: Sequence[Recording],
    events: Mapping[str, str],
    settings: Settings,
    progress: Callable[[float], None],
    every_event: bool = True,
) -> CheckedInput:
    """Without ``every_event``, one of them will do."""
    runs, present, eyes = [], Counter[str](), list[str]()
    for index in range(len(recordings)):
        recording = recordings[index]
        runs.append(_summarize(recording, index, events, len(recordings)))
        present.update(label for _, label in recording.events)
        eyes = recording.eog
        del recording  # before the next is read
        progress((index + 1) / len(recordings))
    missing = [label for label in events if label not in present]
    if missing and (every_event or len(missing) == len(events)):
        raise ValueError(
            f"No recording has the event {', '.join(missing)}. The events present are: "
            f"{describe_labels(present)}. Name those in --events, or in events= in Python."
        )
    days = list(dict.fromkeys(run.day for run in runs))
    runs = [run for run in runs if run.day in days[-(settings.days or len(days)) :]]
    for run in runs:
        require_rate(run.sfreq, runs[-1].sfreq, run.name)

    checked = CheckedInput(runs, [], _gate_channels(settings, runs[-1], eyes), 0.0, len(days))
    checked.eeg = _live_channels(checked, _candidates(settings, runs, eyes), settings.repair)
    if settings.repair:
        checked.eeg = _quiet_channels(checked)
    levels = [run.levels[checked.columns(checked.eeg, run.channels, run.name)] for run in runs]
    checked.level = typical_level(levels[-1])
    for run, run_levels in zip(runs, levels, strict=True):
        run.gain = unit_gain(run_levels, checked.level, run.name)
    checked.eog = [name for name in checked.eog if name not in checked.eeg]
    return checked


def _summarize(
    recording: Recording, index: int, events: Mapping[str, str], count: int
) -> RunSummary:
    data = recording.data
    share = (
        min(_EXCERPT_SECONDS * recording.sfreq, _EXCERPT_BYTES / (8 * max(1, data.shape[1])))
        / count
    )
    length = min(len(data), int(max(share, 3 * recording.sfreq)))
    start = (len(data) - length) // 2
    return RunSummary(
        index,
        recording.name or f"Recording {index + 1}",
        recording.day,
        recording.sfreq,
        recording.channels,
        len(data),
        channel_levels(data),
        recording.events,
        *cues_of(recording.events, events),
        data[start : start + length].copy(),
        fingerprint_of(recording),
    )


def _gate_channels(settings: Settings, run: RunSummary, eyes: list[str]) -> list[str]:
    """The channels that gates name, whether or not they are decoded."""
    wanted: list[str] = []
    for gate in settings.gates.values():
        if isinstance(gate, Eog) and not (gate.channels or eyes):
            raise ValueError(
                f"The EOG gate needs EOG channels, but {run.name} has none among: "
                f"{', '.join(run.channels)}. Name them in gates.eog.channels, or choose other "
                "gates."
            )
        for view in getattr(gate, "potatoes", None) or [gate]:
            wanted += getattr(view, "channels", None) or (eyes if isinstance(gate, Eog) else [])
    return list(
        dict.fromkeys(run.channels[i] for i in find_channels(wanted, run.channels, run.name))
    )


def _candidates(settings: Settings, runs: list[RunSummary], eyes: list[str]) -> list[str]:
    last = runs[-1]
    if settings.channels:
        return list(
            dict.fromkeys(
                last.channels[i] for i in find_channels(settings.channels, last.channels, last.name)
            )
        )
    watched = getattr(settings.gates.get("eog"), "channels", None) or ()
    not_eeg = {electrode(name) for name in (*eyes, *watched)}
    names = [name for name in last.channels if electrode(name) not in not_eeg]
    for run in runs:
        if are_named(last.channels) and are_named(run.channels):
            electrodes = set(map(electrode, run.channels))
            absent = [name for name in names if electrode(name) not in electrodes]
            if absent and 2 * len(absent) <= len(names):  # with more, it is another montage
                notice(f"Left out {', '.join(absent)}, which {run.name} does not have.")
                names = [name for name in names if name not in absent]
    return names


def _quiet_channels(checked: CheckedInput) -> list[str]:
    runs, names = checked.runs, checked.eeg
    columns = [checked.columns(names, run.channels, run.name) for run in runs]
    shares = screen_channels([run.excerpt for run in runs], columns, runs[-1].sfreq)
    for channel, share in shares.items():
        notice(
            f"Left out {names[channel]}, which is noisy or dead for {share:.0%} of the "
            "calibration. Check its electrode, or keep it with repair=False."
        )
    return [name for channel, name in enumerate(names) if channel not in shares]


def _live_channels(checked: CheckedInput, names: list[str], repair: bool | None) -> list[str]:
    """One that is flat in a small part of the calibration is repaired there, if any is."""
    flat_in: dict[str, str] = {}
    flat_for = Counter[str]()
    for run in checked.runs:
        levels = run.levels[checked.columns(names, run.channels, run.name)]
        flat = levels <= _FLAT * typical_level(levels)
        if flat.all():
            raise ValueError(
                f"{run.name} has no EEG: every channel is flat or NaN. Leave it out, and check "
                "the amplifier."
            )
        for i in np.flatnonzero(flat):
            flat_in.setdefault(names[i], run.name)
            flat_for[names[i]] += run.length
    if repair:
        least = _TOO_FLAT * sum(run.length for run in checked.runs)
        flat_in = {name: where for name, where in flat_in.items() if flat_for[name] >= least}
    for where in dict.fromkeys(flat_in.values()):
        which = [name for name in flat_in if flat_in[name] == where]
        noun = plural("channel", len(which))
        notice(f"Left out the flat {noun} {', '.join(which)} (flat in {where}).")
    live = [name for name in names if name not in flat_in]
    if not live:
        raise ValueError(
            "Every channel is flat in one recording or another. Leave out the faulty recordings."
        )
    return live
