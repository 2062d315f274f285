"""Pulling samples with liblsl's own function, on arguments that are made before the wait.

pylsl's ``pull_chunk`` builds arrays and ctypes types once it has the samples. Just after a sleep,
with cold caches, that takes half as long as decoding.
"""

import ctypes
from typing import Any

import numpy as np

from ..._support import Floats
from .library import load_pylsl

_PULL_BYTES = 2**20
_NO_WAIT = ctypes.c_double(0)

_Rows = np.ndarray[Any, Any]


class DirectPull:
    """Each pull gets fresh rows of a large buffer, so that nothing need be copied."""

    def __init__(self, inlet: Any) -> None:
        self._inlet, self._width = inlet, int(inlet.channel_count)
        self._raise = load_pylsl().util.handle_error
        self._most = max(16, _PULL_BYTES // (8 * self._width))
        self._status = ctypes.c_int()
        self._status_pointer = ctypes.byref(self._status)
        self._last_count = 0
        self._renew()

    def pull(self, timeout: float) -> tuple[_Rows, Floats]:
        """Waits for one sample, and takes all that came with it."""
        if self._used > self._most:
            self._renew()
        first, others = self._arguments(0, 1), self._arguments(1, self._most)
        expected = self._taken(self._last_count)
        count = self._fill(first, ctypes.c_double(timeout))
        if count:
            count += self._fill(others, _NO_WAIT)
        elif self._status.value:  # an error after the first sample comes again on the next call
            self._raise(self._status.value)
        taken = expected if count == self._last_count else self._taken(count)
        self._used += count
        self._last_count = count or self._last_count
        return taken

    def _renew(self) -> None:
        """Filled, so that no page is first touched while a decision waits."""
        self._samples = np.full((2 * self._most, self._width), 0, self._inlet.np_dtype)
        self._stamps, self._used = np.full(2 * self._most, 0.0), 0
        self._layout = [(a.ctypes.data, a.strides[0]) for a in (self._samples, self._stamps)]

    def _taken(self, count: int) -> tuple[_Rows, Floats]:
        rows = slice(self._used, self._used + count)
        return self._samples[rows], self._stamps[rows]

    def _arguments(self, begin: int, end: int) -> tuple[Any, ...]:
        row, count = self._used + begin, end - begin
        addresses = (ctypes.c_void_p(start + row * stride) for start, stride in self._layout)
        return self._inlet.obj, *addresses, *map(ctypes.c_ulong, (count * self._width, count))

    def _fill(self, arguments: tuple[Any, ...], timeout: ctypes.c_double) -> int:
        values: int = self._inlet.do_pull_chunk(*arguments, timeout, self._status_pointer)
        return values // self._width
