"""scikit-learn estimators over the compiled core."""

from typing import TYPE_CHECKING

from .._lazy import lazy_getattr as _lazy_getattr

if TYPE_CHECKING:
    from ._nearest_mean import MDM, FgMDM
    from ._transformers import Covariances, Recenter, TangentSpace
else:  # the decoder uses this package too, and should not wait for scikit-learn to load
    __getattr__ = _lazy_getattr(
        __name__,
        dict.fromkeys(("MDM", "FgMDM"), "._nearest_mean")
        | dict.fromkeys(("Covariances", "Recenter", "TangentSpace"), "._transformers"),
    )

__all__ = ["MDM", "Covariances", "FgMDM", "Recenter", "TangentSpace"]
