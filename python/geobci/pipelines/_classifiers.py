"""Which classifier each pipeline ends in. A new one is a module with these two functions."""

from collections.abc import Mapping
from typing import Any, Protocol

from .._arrays import Floats
from ..classifiers._parts import Arrays
from . import _csp, _nearest_mean, _tangent
from ._settings import Settings
from ._signal import Timing
from ._windows import Windows


class Classifier(Protocol):
    def fit(self, windows: Windows, settings: Settings, timing: Timing) -> Arrays: ...

    def core(
        self, arrays: Mapping[str, Floats], settings: Settings, timing: Timing, wait: bool
    ) -> Any: ...


CLASSIFIERS: dict[str, Classifier] = {
    "auto": _tangent,
    "tangent": _tangent,
    "fgmdm": _nearest_mean,
    "mdm": _nearest_mean,
    "csp": _csp,
    "fbcsp": _csp,
}
