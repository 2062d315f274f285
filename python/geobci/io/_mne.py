"""Whatever MNE reads: EDF, BDF, GDF, BrainVision, EEGLAB, FIF and more."""

from pathlib import Path
from typing import Any

import numpy as np

from .._notices import import_extra, notice
from ..pipelines._recording import Recording, channel_levels, typical_level
from ._montage import chosen_unit, describe_montage

_IMPOSSIBLE_MICROVOLTS = 1e5  # between one sample and the next


def read_with_mne(path: Path, unit: str | None) -> Recording:
    mne = import_extra("mne", f"Reading {path.suffix} files")
    return from_raw(mne.io.read_raw(path, verbose="error"), unit, path.name)


def from_raw(raw: Any, unit: str | None, name: str) -> Recording:
    kinds = raw.get_channel_types()
    picks = [
        i
        for i, kind in enumerate(kinds)
        if kind in ("eeg", "eog", "ecog", "seeg") and raw.ch_names[i] not in raw.info["bads"]
    ]
    montage = describe_montage(
        len(picks), [raw.ch_names[i] for i in picks], [kinds[i] for i in picks]
    )
    if not montage.columns:
        raise ValueError(f"{name} has no EEG channel, only: {', '.join(sorted(set(kinds)))}.")
    data = np.ascontiguousarray(
        raw.get_data([picks[i] for i in montage.columns], verbose="error").T
    )
    factor = chosen_unit(unit or "V")
    if (
        unit is None
        and (level := typical_level(channel_levels(data))) * factor > _IMPOSSIBLE_MICROVOLTS
    ):
        notice(
            f"By its header, the EEG in {name} jumps by {level:.2g} volts between samples, so the "
            "values are taken as microvolts. Say otherwise with --unit, or unit= in Python."
        )
        factor = 1.0
    data *= factor
    day = raw.info["meas_date"] and raw.info["meas_date"].date().isoformat()
    return Recording(
        data,
        raw.info["sfreq"],
        montage.names,
        _events(raw, kinds),
        eog=montage.eog,
        day=day,
        name=name,
    )


def _events(raw: Any, kinds: list[str]) -> list[tuple[int, object]]:
    marks = raw.annotations
    samples = np.rint((marks.onset - raw.first_time) * raw.info["sfreq"]).astype(int)
    events = [
        (s, label)
        for s, label in zip(samples, marks.description, strict=True)
        if 0 <= s <= raw.n_times
    ]
    for channel in (i for i, kind in enumerate(kinds) if kind == "stim"):
        codes = np.nan_to_num(raw.get_data([channel], verbose="error")[0]).astype(np.int64)
        if raw.ch_names[channel].lower() == "status":
            codes &= 0xFFFF  # BioSemi keeps the amplifier's state in the upper bits
        events += [(s, codes[s]) for s in np.flatnonzero(np.diff(codes, prepend=0)) if codes[s]]
    return list(dict.fromkeys(events))
