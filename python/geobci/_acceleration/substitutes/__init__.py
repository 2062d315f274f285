"""What stands in for each of pyRiemann's functions. See ``Substitute`` for what they return."""

from .table import Target, Trial, targets

__all__ = ["Target", "Trial", "targets"]
