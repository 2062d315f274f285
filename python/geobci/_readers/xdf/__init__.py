"""XDF, in which Lab Streaming Layer is recorded."""

from . import xdf_format
from .reader import read_xdf
from .streams import load_streams
from .xdf_format import MAGIC, PAUSED, WITHDRAWN

__all__ = ["MAGIC", "PAUSED", "WITHDRAWN", "load_streams", "read_xdf", "xdf_format"]
