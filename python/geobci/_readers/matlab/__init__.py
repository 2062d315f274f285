"""MATLAB's files, in the layouts of BNCI Horizon, BBCI, FieldTrip and OpenViBE."""

from .files import read_mat, require_sound
from .reader import class_labels, read_matlab

__all__ = ["class_labels", "read_mat", "read_matlab", "require_sound"]
