"""Neuroscan and ANT Neuro, whose files both end in .cnt. ANT's library crashes on the other's."""

import re
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .._support import notice

_ANT = (b"RIFF", b"RF64")
_HEADER, _ELECTRODE = 900, 75  # bytes, in Neuroscan's
_CHANNEL_COUNT, _EVENTS, _BASELINE = 370, 886, 47  # places in the one and in the other
_TRIAL = (
    "import sys, mne; raw = mne.io.read_raw_ant(sys.argv[1]); "
    "raw.get_data(stop=1), raw.get_data(start=raw.n_times - 1)"
)
#: ANT's marks for a discontinuity, a reset, and what interrupts a recording.
_ANT_BREAK = re.compile(r"__|rs|impedance|amplifier (dis|re)connected", re.IGNORECASE)


def open_cnt(mne: Any, path: Path) -> Any:
    with path.open("rb") as file:
        head = file.read(2**20)
    if head.startswith(_ANT):
        _require_no_crash(path)
        return _with_breaks(mne.io.read_raw_ant(path, verbose="warning"), path)
    if len(head) < _HEADER:
        raise ValueError("it is neither Neuroscan's nor ANT Neuro's")
    if _holds_floats(head):
        return _as_floats(mne, path, head)
    try:
        return mne.io.read_raw_cnt(path, verbose="warning")
    except RuntimeError as error:
        if "data_format" not in str(error):
            raise
    bits = _sample_bits(head)
    raw = mne.io.read_raw_cnt(path, data_format=f"int{bits}", verbose="warning")
    notice(f"{path.name} does not tell the size of its samples. They look like {bits} bits.")
    return raw


def _with_breaks(raw: Any, path: Path) -> Any:
    """A .seg file beside it has the start and the length of each segment but the first."""
    marks = raw.annotations
    marks.rename(
        {label: "EDGE boundary" for label in marks.description if _ANT_BREAK.fullmatch(label)}
    )
    segments = path.with_suffix(".seg")
    text = segments.read_text("latin-1") if segments.is_file() else ""
    lengths = re.findall(r"^\s*[\d.]+\s+[\d.e-]+\s+(\d{1,12})\s*$", text, re.MULTILINE)
    starts = raw.n_times - np.cumsum(list(map(int, lengths[::-1])))
    marks.append(starts / raw.info["sfreq"], np.zeros(len(starts)), ["EDGE boundary"] * len(starts))
    return raw


def _holds_floats(head: bytes) -> bool:
    """Whole numbers, read as floats, are tiny or no numbers at all."""
    start = _HEADER + _ELECTRODE * _channel_count(head)
    end = min(len(head), int.from_bytes(head[_EVENTS : _EVENTS + 4], "little"))
    values = np.frombuffer(head[start : start + max(0, end - start) // 4 * 4], "<f4")
    sizes = np.abs(values[values != 0])
    return len(sizes) > 100 and bool(np.mean((sizes > 1e-9) & (sizes < 1e7)) > 0.99)


def _as_floats(mne: Any, path: Path, head: bytes) -> Any:
    """MNE knows only whole numbers, so its scaling is undone and then done to the floats."""
    raw = mne.io.read_raw_cnt(path, data_format="int32", verbose="warning")
    scales = np.array([[channel["cal"]] for channel in raw.info["chs"]])
    places = _HEADER + _BASELINE + _ELECTRODE * np.arange(len(scales))
    baselines = np.array([struct.unpack_from("<h", head, int(at)) for at in places])
    values = np.rint(raw.get_data() / scales + baselines).astype("<i4").view("<f4")
    notice(
        f"{path.name} holds floats. By its header, one of their units is "
        f"{1e6 * np.median(scales):.3g} microvolts: check that the signal's size is right."
    )
    floats = mne.io.RawArray((values - baselines) * scales, raw.info, verbose="error")
    return floats.set_annotations(raw.annotations, verbose="error")


def _channel_count(head: bytes) -> int:
    return int.from_bytes(head[_CHANNEL_COUNT : _CHANNEL_COUNT + 2], "little")


def _sample_bits(head: bytes) -> int:
    """Two samples of 16 bits, read as one of 32, move in steps of 65,536."""
    count = _channel_count(head)
    samples = head[_HEADER + _ELECTRODE * count :]
    rows = len(samples) // (4 * max(count, 1))
    if not count or rows < 2:
        raise ValueError("its header is damaged, or it holds no samples")
    values = np.frombuffer(samples, "<i4", rows * count).reshape(rows, count).astype(float)
    return 16 if np.quantile(np.abs(np.diff(values, axis=0)), 0.75) >= 2**15 else 32


def _require_no_crash(path: Path) -> None:
    """It also crashes on a damaged file of its own, so another process tries first."""
    trial = subprocess.run([sys.executable, "-c", _TRIAL, path], capture_output=True, check=False)
    if trial.returncode not in (0, 1):  # 1 is an exception, which will come again with its message
        raise ValueError(
            f"{path.name} makes ANT Neuro's library crash, as a damaged file does, or one with no "
            "info block. Export it from ANT's program as BrainVision or EDF."
        )
