"""Opening recordings, whatever their format."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, overload

from ..pipelines._recording import Recording
from ._mne import from_raw, read_with_mne
from ._montage import chosen_unit
from ._xdf import read_xdf

_CACHE_BYTES = 256 * 2**20


def read_recording(source: Any, *, stream: str | None = None, unit: str | None = None) -> Recording:
    """Reads an XDF file, any file that MNE reads, or an MNE ``Raw``.

    Only EEG and EOG channels are kept, in microvolts.

    Args:
        source: A path, or a ``Raw``.
        stream: The name or id of the EEG stream, if an XDF file has several.
        unit: ``"V"``, ``"mV"``, ``"uV"`` or ``"nV"``: what the values are really in, where the file
            does not say or is wrong. For MNE's formats, these are the values that MNE returns.
    """
    if unit is not None:
        chosen_unit(unit)
    if hasattr(source, "get_channel_types"):
        return from_raw(source, unit, "the Raw object")
    path = _existing(source)
    try:
        if path.name.lower().endswith((".xdf", ".xdfz", ".xdf.gz")):
            return read_xdf(path, stream, unit)
        return read_with_mne(path, unit)
    except (ImportError, MemoryError, PermissionError, Warning):
        raise
    except Exception as error:  # the readers raise all kinds on a damaged file
        if isinstance(error, ValueError) and str(error).startswith(path.name):
            raise
        reason = str(error).strip().splitlines()[0] if str(error).strip() else type(error).__name__
        raise ValueError(
            f"{path} could not be read as a recording ({reason}). Check that it is whole, and in "
            "one of the formats XDF, EDF, BDF, GDF, BrainVision, EEGLAB or FIF."
        ) from error


def read_recordings(
    paths: Iterable[str | os.PathLike[str]], *, days: Sequence[str] | None = None, **options: Any
) -> Sequence[Recording]:
    """Like a list of :func:`read_recording`, but holds only a few files in memory at once.

    Pass it to ``calibrate`` or ``evaluate`` when there are hours of data. ``days`` sets each
    recording's ``day``, in place of the date in its file.
    """
    files = [_existing(path) for path in paths]
    if days is not None and len(days) != len(files):
        raise ValueError(
            f"There are {len(days)} days for {len(files)} recordings. Name the day of each."
        )
    return _RecordingFiles(list(zip(files, days or [None] * len(files), strict=True)), options)


def _existing(source: str | os.PathLike[str]) -> Path:
    path = Path(source)
    if not path.exists():
        raise FileNotFoundError(f"There is no file {path}. Check the path.")
    return path


class _RecordingFiles(Sequence[Recording]):
    def __init__(self, paths: list[tuple[Path, str | None]], options: dict[str, Any]) -> None:
        self._paths = paths
        self._options = options
        self._cache: dict[tuple[Path, str | None], Recording] = {}

    def __len__(self) -> int:
        return len(self._paths)

    @overload
    def __getitem__(self, index: int) -> Recording: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Recording]: ...
    def __getitem__(self, index: int | slice) -> Recording | Sequence[Recording]:
        if isinstance(index, slice):
            return _RecordingFiles(self._paths[index], self._options)
        path, day = key = self._paths[index]
        if key in self._cache:
            return self._cache[key]
        recording = read_recording(path, **self._options)
        recording.day = day or recording.day
        if sum(r.data.nbytes for r in (recording, *self._cache.values())) <= _CACHE_BYTES:
            self._cache[key] = recording
        return recording
