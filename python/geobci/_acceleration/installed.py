"""The pyRiemann that is installed, and the patches that fit it."""

import functools
import importlib
import inspect
import warnings
from types import FunctionType

from .agreement import agrees
from .patch import Patch
from .report import Counts
from .substitutes import Target, targets

_TESTED = ("0.10", "0.11", "0.12")


class Installed:
    def __init__(self) -> None:
        try:
            pyriemann = importlib.import_module("pyriemann")
        except ModuleNotFoundError as error:
            if error.name != "pyriemann":
                raise
            raise ModuleNotFoundError(
                "geobci.accelerate speeds up pyRiemann, which is not installed. Run: pip install "
                "pyriemann",
                name="pyriemann",
            ) from None
        version = getattr(pyriemann, "__version__", "of no version")
        wanted = targets(has_geometry=hasattr(pyriemann, "geometry"))
        self._patches = {
            target.name: patch
            for target in wanted
            if (patch := _patch_for(target))
            and (version in _TESTED or agrees(patch.original, patch.substitute, target.trials))
        }
        self._from_workers = Counts()
        self._remark = "" if version in _TESTED else self._remark_on(version, wanted)

    def mention_version(self) -> None:
        if remark := self._remark:
            self._remark = ""
            warnings.warn(remark, stacklevel=3)

    def apply(self) -> None:
        for patch in self._patches.values():
            patch.apply()

    def remove(self) -> None:
        for patch in self._patches.values():
            patch.remove()

    def add(self, counts: Counts) -> None:
        self._from_workers = self._from_workers + counts

    def counts(self) -> Counts:
        """Since the process began."""
        own = {
            (name, reason): calls
            for name, patch in self._patches.items()
            for reason, calls in patch.calls.copy().items()
        }
        return self._from_workers + Counts(own)

    def _remark_on(self, version: str, wanted: list[Target]) -> str:
        tried = [target.name for target in wanted if target.trials]
        left = [name for name in tried if name not in self._patches]
        return (
            f"geobci is tested with pyRiemann {_TESTED[0]} to {_TESTED[-1]}, and this is {version}."
            f" It accelerates the {len(tried) - len(left)} functions that passed a quick comparison"
            + (f", and leaves {', '.join(left)} as they are." if left else ".")
        )


installed = functools.cache(Installed)


def _patch_for(target: Target) -> Patch | None:
    """None if the function is gone, or someone else has replaced it."""
    try:
        module = importlib.import_module(f"pyriemann.{target.module}")
        # pyRiemann's decorators loop over leading axes and split complex numbers. They stay.
        function = inspect.unwrap(functools.reduce(getattr, target.name.split("."), module))  # type: ignore[arg-type]
    except (ImportError, AttributeError):
        return None
    plain = isinstance(function, FunctionType) and not function.__closure__
    if not plain or not function.__module__.startswith("pyriemann."):
        return None
    return Patch(function, target.substitute, target.takes_original)
