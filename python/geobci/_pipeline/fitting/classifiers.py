"""Which classifier each pipeline ends in. A new one is a module with these two functions."""

from collections.abc import Mapping
from typing import Any, Protocol

from ..._support import Floats
from ..record import Record
from ..stages import Settings, Timing
from . import csp, nearest_mean, tangent
from .fitted import Fitted


class Classifier(Protocol):
    def fit(self, record: Record, settings: Settings, timing: Timing) -> Fitted: ...

    def core(
        self, arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
    ) -> Any: ...


CLASSIFIERS: dict[str, Classifier] = {
    "auto": tangent,
    "tangent": tangent,
    "fgmdm": nearest_mean,
    "mdm": nearest_mean,
    "csp": csp,
    "fbcsp": csp,
}
