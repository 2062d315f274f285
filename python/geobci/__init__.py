"""An adaptive Riemannian brain-computer interface: EEG in, commands out."""

from . import _core, covariance, filters, geometry
from ._runtime import build_info, set_num_threads
from .covariance import covariances

__version__ = _core.version
__all__ = ["build_info", "covariance", "covariances", "filters", "geometry", "set_num_threads"]
