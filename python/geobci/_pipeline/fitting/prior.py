"""What other people's EEG says about a user's, as a calibration takes it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..stages import Settings
from .blended_lda import Readout


class Prior(NamedTuple):
    """Readouts of the user's own tangent vectors.

    Attributes:
        intent: A row for each task and the last for idling, or None if there is none to give.
        report: What was used of the pool.
    """

    classes: Readout
    intent: Readout | None
    report: dict[str, Any]


#: From the user's channels, classes and settings.
PriorSource = Callable[[Sequence[str], Sequence[str], Settings], Prior]
