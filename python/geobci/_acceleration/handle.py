"""Turning the acceleration on and off."""

import threading
from typing import Any, Self

from .._support import is_single
from .installed import installed
from .precision import claims
from .report import Counts, Report
from .workers import Workers

_lock = threading.RLock()


def accelerate(*, precision: str = "double") -> "Acceleration":
    """Makes pyRiemann's functions run on geobci's kernels, at once and in every thread.

    Programs need no other change, whenever they imported pyRiemann. Results, warnings and errors
    stay pyRiemann's: a call that geobci cannot serve exactly goes to the original. joblib's worker
    processes are accelerated too. docs/pyriemann.md lists the functions.

    Args:
        precision: ``"double"``, or ``"single"`` for quicker distances, tangent vectors and means.
            They still come as float64, with about five digits. The newest open handle decides.

    Returns:
        A handle. Its ``undo()``, or the end of a ``with`` block, restores pyRiemann once every
        other handle is undone too. Its ``report()`` tells which calls were served.

    Raises:
        ModuleNotFoundError: If pyRiemann is not installed.
        ValueError: If the precision is unknown.

    Warns:
        UserWarning: Once, under a version of pyRiemann that geobci has not been tested with.

    Examples:
        >>> from pyriemann.classification import MDM
        >>> C = geobci.covariances(np.random.default_rng(0).normal(size=(20, 4, 100)))
        >>> with accelerate() as acceleration:
        ...     classifier = MDM().fit(C, np.arange(20) % 2)
        >>> acceleration.report()["mean_riemann"]
        {'served': 2, 'passed': 0, 'reasons': {}}
    """
    is_single(precision)  # refuses any other name
    with _lock:
        installed().mention_version()
        return Acceleration(precision)


class Acceleration:
    """One claim on the acceleration, which lasts as long as any does."""

    def __init__(self, precision: str = "double") -> None:
        with _lock:
            self._start = installed().counts()
            self._final: Counts | None = None  # until it is undone
            if not claims:
                installed().apply()
                _WORKERS.follow()
            claims[self] = precision

    def undo(self) -> None:
        """Ends this handle's claim. A second call does nothing."""
        with _lock:
            if self._final is not None:
                return
            self._final = self.counts()
            del claims[self]
            if not claims:
                _WORKERS.release()
                installed().remove()

    def report(self) -> Report:
        """The calls from this handle's start to now or its end, those in joblib's workers too.

        Returns:
            For each function that was called, by its name: ``{"served": calls that geobci took,
            "passed": calls that went to pyRiemann, "reasons": {why: calls}}``. It is a dict, and
            prints as a table.
        """
        return Report.of(self.counts())

    def counts(self) -> Counts:
        """Not public: the report's raw figures, which can be added up."""
        with _lock:
            return installed().counts() - self._start if self._final is None else self._final

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.undo()

    def __getstate__(self) -> dict[str, Any]:
        """Dask sends a worker's handle back. The copy has no claim in its new process."""
        return {"_final": self.counts()}


_WORKERS = Workers(Acceleration)
