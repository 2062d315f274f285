"""geobci's kernels under pyRiemann's own functions. Nothing else in geobci imports pyRiemann."""

from .handle import Acceleration, accelerate
from .report import Counts, Report

__all__ = ["Acceleration", "Counts", "Report", "accelerate"]
