"""Telling which program laid out a MATLAB file."""

from pathlib import Path

import numpy as np

from ..._data import Recording
from ..common import ReadOptions, as_recording
from .bbci import bbci_content
from .bnci import bnci_content
from .content import numbers_in, starts_of, structs_with
from .fieldtrip import fieldtrip_content
from .files import read_mat
from .openvibe import openvibe_content

_LAYOUTS = (bnci_content, bbci_content, fieldtrip_content, openvibe_content)


def read_matlab(path: Path, name: str, options: ReadOptions) -> Recording | None:
    """None for EEGLAB's struct, which MNE reads. A gap follows each run or epoch."""
    variables = read_mat(path)
    if any(structs_with(variables, "srate", "data", "pnts")):
        return None
    if content := next(filter(None, (layout(variables, name) for layout in _LAYOUTS)), None):
        pieces, sfreq, labels, sources = content
        if len({piece.shape[1] for piece in pieces}) > 1:
            raise ValueError(f"{name} has runs that differ in their channels. Save them apart.")
        gaps = starts_of(pieces)[1:]
        return as_recording(name, np.vstack(pieces), sfreq, labels, sources, options, gaps)
    if "classlabel" in variables:
        raise ValueError(
            f"{name} holds classlabel, the true labels of a GDF file, and no EEG. Open that file, "
            "with this one beside it under the same name."
        )
    listed = ", ".join(key for key in variables if not key.startswith("__")) or "nothing"
    raise ValueError(
        f"{name} holds {listed}, and no struct as BNCI Horizon, BBCI, FieldTrip, EEGLAB or "
        "OpenViBE save it. Load its arrays in Python and pass them to geobci.Recording."
    )


def class_labels(path: Path) -> list[int] | None:
    labels = numbers_in(read_mat(path, ["classlabel"]), "classlabel")
    return list(map(int, labels)) if len(labels) and np.isin(labels, range(1, 10)).all() else None
