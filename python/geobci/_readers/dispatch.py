"""Opening recordings, whatever their format."""

import functools
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._data import Recording, with_days
from .._support import RATE, PathLike, existing, import_extra, notice, require_within
from .arrays import read_array
from .bci2000 import SIGNATURES as BCI2000_SIGNATURES
from .bci2000 import read_bci2000
from .bids import bids_subjects
from .brainvision import link
from .common import ReadOptions, channel_names, chosen_unit, with_channels
from .compressed import require_fits, unpack, unpacked_name
from .epochs import joined_epochs
from .gdf import with_true_labels
from .matlab import read_matlab
from .mne_formats import read_with_mne
from .mne_raw import FileFacts, from_raw
from .openvibe import read_openvibe
from .recording_files import RecordingFiles
from .text import read_text, require_encoding
from .xdf import MAGIC, read_xdf

_TEXT = (".csv", ".tsv", ".txt", ".tab")
_PACKABLE = (".xdf", ".edf", ".bdf", ".gdf", ".fif", ".easy")
#: The endings of a folder's recordings. Files of a later group beside them are something else.
RECORDING_SUFFIXES = (
    (*_PACKABLE, *(f"{end}.gz" for end in _PACKABLE), ".xdfz", ".vhdr", ".set", ".cnt"),
    (*_TEXT, *(f"{end}.gz" for end in _TEXT)),
    (".dat", ".mat", ".ov", ".npy"),
)
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}
_SUFFIX_OF = {b"0       ": ".edf", b"\xffBIOSEMI": ".bdf", b"GDF ": ".gdf"}  # by first bytes
_OWN_READERS = {".mat": read_matlab, ".ov": read_openvibe, ".npy": read_array}
_MISSING_PACKAGE = re.compile(r"pip install (\S+)|No module named '(\w+)")
_LONGEST_REASON = 600  # characters


def read_recording(
    source: Any,
    *,
    stream: str | None = None,
    unit: str | None = None,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    markers: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> Recording:
    """Reads a file of EEG, or an MNE ``Raw`` or ``Epochs``.

    It reads XDF, EDF, BDF, GDF, BrainVision, EEGLAB, FIF, CNT, BCI2000, OpenViBE, the usual MATLAB
    layouts, NumPy's arrays, text from amplifiers' programs, plain tables, and whatever else MNE
    does; also packed with gzip, and with BIDS's side files. Whatever was left out, lost or assumed
    is reported as a :class:`DataWarning`, with the option that overrules it.

    Args:
        source: A path, a ``Raw`` or an ``Epochs``.
        stream: The name or id of the EEG stream, if an XDF file has several.
        unit: ``"V"``, ``"mV"``, ``"uV"`` or ``"nV"``: what the file's values are really in, where
            it does not say or is wrong.
        sfreq: The sampling rate in Hz, where the file does not say or is wrong. Nothing is
            resampled.
        channels: If the file has these names, those channels are taken, even if they seem to be
            no EEG. Otherwise names for the channels in order, where ``"-"`` leaves one out. For a
            text file they may instead name every column, as a header would.
        markers: The streams, channels or columns that alone give the events. ``"cues:code"`` is a
            column of a stream, and ``"annotations"`` a file's own list.
        encoding: That of text which is not Unicode, such as ``"cp1251"``. By default it is guessed.

    Returns:
        The EEG and EOG as ``(n_samples, n_channels)`` in microvolts, with the rate, names, events
        and gaps. Epochs, or the runs of one file, follow each other with a gap between them.

    Raises:
        FileNotFoundError: If there is no such file.
        ValueError: If the file is damaged, holds no EEG, is past a limit, or leaves its rate, unit
            or stream open. The message gives the remedy.
        ModuleNotFoundError: If the format needs the ``app`` extra.

    Examples:
        >>> import pathlib, tempfile
        >>> rows = np.column_stack([np.random.default_rng(0).normal(0, 20, 500), np.zeros(500)])
        >>> rows[300, 1] = 769
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "run.csv")
        ...     np.savetxt(path, rows, "%.2f", ",", header="C3 (uV),marker", comments="")
        ...     recording = geobci.read_recording(path, sfreq=250)
        >>> recording.channels, recording.events
        (['C3'], [(300, '769')])
    """
    options = _checked(stream, unit, sfreq, channels, markers, encoding)
    if hasattr(source, "get_channel_types"):
        name = "the Raw object"
        if hasattr(source, "event_id"):
            name = "the Epochs object"
            source = joined_epochs(import_extra("mne", "Reading epochs"), source, name)
        recording = _with_chosen_channels(from_raw(source, name, options, FileFacts()), options)
    else:
        path = _with_header(existing(source))
        # A damaged file may hold any number.
        with _one_clear_error(path), np.errstate(all="ignore"):
            recording = with_true_labels(_read_file(path, options), path)
    if sfreq is not None:
        if not math.isclose(sfreq, recording.sfreq, rel_tol=0.01):
            notice(f"{recording.name} says {recording.sfreq:g} Hz, but {sfreq:g} Hz is used.")
        recording.sfreq = float(sfreq)
    require_within(
        f"{recording.name}: the sampling rate in Hz",
        recording.sfreq,
        RATE,
        "If that is wrong, give it with --sfreq, or sfreq= in Python.",
    )
    return recording


def _checked(
    stream: str | None,
    unit: str | None,
    sfreq: float | None,
    channels: Sequence[str] | None,
    markers: str | Sequence[str] | None,
    encoding: str | None,
) -> ReadOptions:
    if unit is not None:
        chosen_unit(unit)
    if sfreq is not None and not (math.isfinite(sfreq) and sfreq > 0):
        raise ValueError(f"sfreq must be a positive rate in Hz, not {sfreq}.")
    if encoding is not None:
        require_encoding(encoding)
    names = () if channels is None else tuple(channel_names(channels))
    listed = markers.split(",") if isinstance(markers, str) else markers or ()
    sources = tuple(filter(None, (str(name).strip() for name in listed)))
    return ReadOptions(stream, unit, sfreq, names, sources, encoding)


def _with_chosen_channels(recording: Recording, options: ReadOptions) -> Recording:
    return with_channels(recording, options.channels) if options.channels else recording


def _with_header(path: Path) -> Path:
    """BrainVision and EEGLAB save several files, and any of them stands for the recording."""
    suffix = _HEADER_OF.get(path.suffix.lower())
    return path.with_suffix(suffix) if suffix and path.with_suffix(suffix).exists() else path


def _read_file(origin: Path, options: ReadOptions) -> Recording:
    if origin.is_dir() and bids_subjects(origin):
        raise ValueError(
            f"{origin.name} is a BIDS folder. Give one of its recordings, or give the folder to "
            "geobci compare, report or predict."
        )
    # Windows removes no file that a library still has open, and that must not fail the reading.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        path, folder, name = origin, Path(temporary), origin.name
        if origin.name.lower().endswith(".fif.gz"):
            require_fits(origin)  # MNE unpacks it, and finds its further parts beside it
        elif inner := unpacked_name(origin):
            unpack(origin, path := folder / inner)
        suffix, head = path.suffix.lower(), _first_bytes(path)
        if suffix in (*_TEXT, ".easy"):
            return read_text(path, origin, options)
        if suffix == ".xdf" or head.startswith(MAGIC):
            recording = read_xdf(path, name, options)
        elif head.startswith(BCI2000_SIGNATURES):
            recording = read_bci2000(path, name, options)
        elif suffix in _OWN_READERS and (own := _OWN_READERS[suffix](path, name, options)):
            recording = own
        else:  # MNE goes by the ending
            due = next((end for start, end in _SUFFIX_OF.items() if head.startswith(start)), suffix)
            due = ".set" if due == ".mat" else due  # only EEGLAB's get here
            path = path if due == suffix else link(path, folder / (path.name + due))
            recording = read_with_mne(path, origin, folder, options)
    return _with_chosen_channels(recording, options)


def _first_bytes(path: Path) -> bytes:
    if not path.is_file():  # some formats are folders
        return b""
    with path.open("rb") as file:
        return file.read(16)


@contextmanager
def _one_clear_error(path: Path) -> Iterator[None]:
    try:
        yield
    except (ImportError, PermissionError, Warning):
        raise
    except MemoryError:
        raise ValueError(
            f"{path} does not fit in memory, or its header is damaged. Split it into shorter runs."
        ) from None
    except Exception as error:  # the readers raise all kinds on a damaged file
        if isinstance(error, ValueError) and str(error).startswith(path.name):
            raise
        raise ValueError(_explained(path, error)) from error


def _explained(path: Path, error: Exception) -> str:
    """MNE's messages run over many lines, and may quote a traceback."""
    lines = [
        line for line in str(error).splitlines() if not line.startswith(("  File ", "    raise"))
    ]
    reason = " ".join(" ".join(lines).split()) or type(error).__name__
    if missing := _MISSING_PACKAGE.search(reason):
        package = missing[1] or missing[2]
        return f"{path} needs the package {package} to be read. Run: pip install {package}"
    return (
        f"{path} could not be read as a recording ({reason[:_LONGEST_REASON].rstrip('.')}). Unless "
        "that names the cause, check that the file is whole and that its ending tells its format."
    )


def read_recordings(
    paths: Iterable[PathLike], *, days: Sequence[str] | None = None, **options: Any
) -> Sequence[Recording]:
    """Like a list of :func:`read_recording`, but holds only a few files in memory at once.

    Pass it to :func:`calibrate` or :func:`evaluate` when there are hours of data.

    Args:
        paths: The files, oldest first.
        days: A name for each recording's day, in place of the date in its file.
        options: The keywords of :func:`read_recording`, for every file.

    Returns:
        A sequence that reads a file when its item is asked for, and keeps up to 256 MB of them.
        So that is when a file's errors come, and once its warnings. These add the file's folder
        if another has the same name, or if the folder is named after its day.

    Raises:
        FileNotFoundError: If a file is missing.
        ValueError: If there is not one day for each file.

    Examples:
        >>> import pathlib, tempfile
        >>> rows = np.random.default_rng(0).normal(0, 20, (500, 2))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     paths = [pathlib.Path(folder, f"run-{i}.txt") for i in (1, 2)]
        ...     for path in paths:
        ...         np.savetxt(path, rows)
        ...     runs = geobci.read_recordings(paths, days=["Mon", "Tue"], sfreq=250, unit="uV")
        ...     [(run.day, run.duration) for run in runs]
        [('Mon', 2.0), ('Tue', 2.0)]
    """
    read = functools.partial(read_recording, **options)
    return with_days(RecordingFiles([existing(path) for path in paths], days or (), read), days)
