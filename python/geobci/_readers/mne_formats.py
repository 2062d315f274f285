"""Opening whatever MNE reads: EDF, BDF, GDF, BrainVision, EEGLAB, FIF and more."""

import bisect
import re
from pathlib import Path
from typing import Any

import numpy as np

from .._data import Recording
from .._support import DataWarning, Floats, collected_warnings, decode_text, import_extra, notice
from .bids import side_files
from .brainvision import with_its_files
from .cnt import open_cnt
from .common import Events, MarkerSource, ReadOptions, without_breaks
from .edf import Records, discontinuities, find_records, off_rate_signals
from .epochs import eeglab_epochs, joined_epochs
from .gdf import gdf_events, plain_gdf
from .matlab import require_sound
from .mne_raw import FileFacts, annotations_of, from_raw, trigger_channel
from .text import find_encoding

_SIGNS_OF_A_CUT = re.compile(r"Invalid tag|tag directory missing|Split raw file")


def read_with_mne(path: Path, origin: Path, folder: Path, options: ReadOptions) -> Recording:
    """``path`` may be a copy of ``origin``, and ``folder`` takes further copies."""
    mne = import_extra("mne", f"Reading {path.suffix} files")
    kind, name = path.suffix.lower(), origin.name
    facts = FileFacts(side=side_files(origin, options.encoding))
    if kind in (".edf", ".bdf"):
        records = find_records(path, name)
        raw, cut = _open_edf(mne, path, name, records, options, facts), records.cut_short
    elif kind == ".gdf":
        records = find_records(path, name)
        raw, cut = _open(mne, plain_gdf(path, records, folder))[0], False
        facts.marks = without_breaks(gdf_events(path, records, raw.info["sfreq"], raw.n_times))
    else:
        raw, complaints = _open(mne, with_its_files(path, folder) if kind == ".vhdr" else path)
        cut = _SIGNS_OF_A_CUT.search(complaints) is not None
        if kind == ".vhdr":
            # The header does not give the length, but markers past the end betray a cut.
            cut = _ends_within_a_sample(raw) or "outside data range" in complaints
            if "MarkerFile" in complaints and not (raw.annotations or facts.side.events):
                notice(f"The marker file of {name} is missing, so it has no events.")
    if (length := _readable_length(raw)) < raw.n_times:
        if not length:
            raise ValueError(f"{name} ends before its first samples. Copy it again.")
        raw.crop(tmax=raw.times[length - 1], verbose="error")
        cut = True
    if cut:
        notice(
            f"{name} seems cut short. The {length / raw.info['sfreq']:.1f} s that it holds "
            "are used."
        )
    facts.volts_per_value = _volts_per_value(raw, kind)
    return from_raw(raw, name, options, facts)


def _open(mne: Any, path: Path, **options: Any) -> tuple[Any, str]:
    """The ``Raw``, and what MNE warned of."""
    with collected_warnings() as seen:
        raw = _raw_or_epochs(mne, path, options)
    for warning in seen:
        if isinstance(warning, DataWarning):
            notice(str(warning))
    return raw, "\n".join(map(str, seen))


def _raw_or_epochs(mne: Any, path: Path, options: dict[str, Any]) -> Any:
    kind = path.suffix.lower()
    if kind == ".cnt":
        return open_cnt(mne, path)
    if kind == ".set":
        require_sound(path)
    if is_fif := ".fif" in map(str.lower, path.suffixes[-2:]):
        options = {"on_split_missing": "warn"}
    try:
        read = mne.io.read_raw_eeglab if kind == ".set" else mne.io.read_raw
        return read(path, verbose="warning", **options)
    except (TypeError, ValueError) as error:
        if kind == ".set" and "number of trials" in str(error):
            return eeglab_epochs(mne, path)
        if is_fif and "No raw data" in str(error):
            return joined_epochs(mne, mne.read_epochs(path, verbose="error"), path.name)
        raise


def _open_edf(
    mne: Any, path: Path, name: str, records: Records, options: ReadOptions, facts: FileFacts
) -> Any:
    apart, triggers = off_rate_signals(records, options, name)
    raw, _ = _open(mne, path, exclude=apart, encoding="latin1")
    sfreq = raw.info["sfreq"]
    events, losses = discontinuities(path, records, raw.n_times, sfreq) or annotations_of(raw)
    facts.marks = _decoded(events, name, options.encoding), losses
    facts.units = dict(zip(records.labels, records.units, strict=True))
    facts.left_out = [label for label in apart if label not in triggers]
    for label in triggers:
        alone, _ = _open(mne, path, include=[label], encoding="latin1")
        source = trigger_channel(alone, 0, _volts_per_value(alone, ".edf")[0])
        pace = sfreq / alone.info["sfreq"]
        moved = [(round(sample * pace), code) for sample, code in source.events]
        facts.triggers.append(MarkerSource(label, moved, source.doubt, is_channel=True))
    return raw


def _decoded(events: Events, name: str, encoding: str | None) -> Events:
    """EDF+ asks for UTF-8, but programs write their computer's code page."""
    texts = {label: str(label).encode("latin-1") for _, label in events}
    encoding = find_encoding([b"\n".join(texts.values())], encoding, name)
    return [(sample, decode_text(texts[label], encoding)) for sample, label in events]


def _ends_within_a_sample(raw: Any) -> bool:
    width = {"short": 2, "int": 4, "single": 4}.get(str(raw._raw_extras[0]["fmt"]))
    size = Path(raw.filenames[0]).stat().st_size
    return width is not None and size % (width * raw._raw_extras[0]["orig_nchan"]) > 0


def _readable_length(raw: Any) -> int:
    def is_missing(sample: int) -> bool:
        try:
            raw.get_data(start=sample, stop=sample + 1, verbose="error")
        except (RuntimeError, ValueError, AssertionError, AttributeError):
            return True
        return False

    length = int(raw.n_times)
    if length and is_missing(length - 1):
        return bisect.bisect_left(range(length), True, key=is_missing)
    return length


def _volts_per_value(raw: Any, kind: str) -> Floats:
    """What MNE multiplied each channel by, going by the unit in the header."""
    if kind in (".edf", ".bdf", ".gdf"):
        return np.asarray(raw._raw_extras[0]["units"], float)  # MNE has no public way to it
    if kind == ".vhdr":
        return np.array([channel["range"] for channel in raw.info["chs"]])
    return np.full(len(raw.ch_names), 1e-6 if kind == ".set" else 1.0)
