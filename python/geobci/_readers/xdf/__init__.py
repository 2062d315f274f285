"""XDF, in which Lab Streaming Layer is recorded."""

from . import xdf_format
from .reader import read_xdf
from .xdf_format import MAGIC, PAUSED, WITHDRAWN

__all__ = ["MAGIC", "PAUSED", "WITHDRAWN", "read_xdf", "xdf_format"]
