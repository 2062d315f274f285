"""The precision in which the acceleration works out distances, tangent vectors and means.

Matrix functions stay in double, since pyRiemann's own iterations need their last digits.
"""

from typing import Any

import numpy as np

from .._support import core_in

#: Of each open handle, from the oldest on.
claims: dict[object, str] = {}


def current() -> str:
    return ["double", *claims.values()][-1]


def run(kernel: str, *arguments: Any) -> Any:
    """The program gets the float64 that pyRiemann would give it."""
    result = getattr(core_in(current()), kernel)(*arguments)
    return result.astype(float, copy=False) if isinstance(result, np.ndarray) else result
