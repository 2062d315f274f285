"""What other people's EEG says about a user's, as a calibration takes it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..._support import Floats
from ..stages import Settings
from .fitted import Readout


class Guide(NamedTuple):
    """For the user's own tangent vectors.

    Attributes:
        usual: The readout that suits people on average.
        directions: ``(n_bands, n_features, n)``, in which one person's weights differ from it.
    """

    usual: Readout
    directions: Floats


class HeadStart(NamedTuple):
    """A pool, laid over a calibration.

    Attributes:
        classes: None if the pool has nothing to teach.
        intent: With a row for each task and the last for idling, or None likewise.
        report: What was used of the pool.
    """

    classes: Guide | None
    intent: Guide | None
    report: dict[str, Any]


#: From the user's channels, classes and settings.
HeadStartSource = Callable[[Sequence[str], Sequence[str], Settings], HeadStart]
