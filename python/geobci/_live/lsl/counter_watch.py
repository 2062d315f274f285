"""Lost packets that only a counter channel shows, as when samples are stamped on arrival."""

from collections.abc import Callable

import numpy as np

from ..._readers import counter_losses, order_by_counter
from ..._support import Samples, plural

_KEPT = 1024  # samples, for the counter's step and cycle to show
_UNSETTLED = 64  # the last samples, among which a late packet may yet arrive
_QUIET = 30.0  # seconds between reports


class CounterWatch:
    """``add`` is cheap. ``look`` does its work once in a second of samples."""

    def __init__(self, column: int, sfreq: float, report: Callable[[str], None]) -> None:
        self._column, self._sfreq, self._report = column, sfreq, report
        self._lost, self._unreported, self._quiet = 0, 0, 0.0
        self.restart()

    def restart(self) -> None:
        """After a gap that has been reported already."""
        self._counts: list[float] = []
        self._judged = 0

    def add(self, samples: Samples) -> None:
        self._counts += samples[:, self._column].tolist()

    def look(self) -> None:
        end = len(self._counts) - _UNSETTLED
        if end - self._judged < self._sfreq or end < _KEPT / 2:
            return
        counter = np.array(self._counts)
        if (order := order_by_counter(counter)) is not None:
            counter = counter[order]
        losses = counter_losses(counter) or {}
        self._unreported += sum(n for at, n in losses.items() if self._judged <= at < end)
        self._quiet -= (end - self._judged) / self._sfreq
        del self._counts[:-_KEPT]
        self._judged = len(self._counts) - _UNSETTLED
        if self._unreported and self._quiet <= 0:
            self._lost += self._unreported
            self._unreported, self._quiet = 0, _QUIET
            self._report(
                f"LOST PACKETS: the amplifier's counter has skipped {self._lost} "
                f"{plural('sample', self._lost)} so far. Bring its receiver closer, and away from "
                "other radios."
            )
