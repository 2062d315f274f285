"""An adaptive Riemannian brain-computer interface: EEG in, commands out."""

import lazy_loader as _lazy_loader

from . import _core, _released_modules, _runtime, covariance, filters, geometry  # noqa: F401

__version__ = _core.version
_released_modules.install()

# __init__.pyi lists the names. Each loads its module on first use.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
