"""Work on a second core, if there is one to use."""

import contextlib
import importlib
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from threadpoolctl import threadpool_limits

from .. import _core

T = TypeVar("T")
U = TypeVar("U")
_helper = threading.local()


def poll() -> bool:
    """The core calls this during long work. False if nothing can interrupt this thread."""
    if (stop := getattr(_helper, "stop", None)) and stop.is_set():
        raise CancelledError
    return stop is not None or threading.get_ident() == threading.main_thread().ident


@contextlib.contextmanager
def _helpers(count: int) -> Iterator[ThreadPoolExecutor]:
    """Their work in the core ends with the caller's, so that Ctrl-C need not wait for it."""
    stop = threading.Event()
    helpers = ThreadPoolExecutor(count, initializer=setattr, initargs=(_helper, "stop", stop))
    try:
        yield helpers
    finally:
        stop.set()
        helpers.shutdown(cancel_futures=True)


def _result(future: Future[T]) -> T:
    while not wait([future], 0.1).done:  # on Windows, an endless wait hears no Ctrl-C
        pass
    return future.result()


def begun(work: Callable[[], T]) -> Callable[[], T]:
    """A call that gives the work's result. With a second core, the work starts now."""
    if _core.num_threads() == 1:
        return work
    helper = ThreadPoolExecutor(1)
    future = helper.submit(work)
    helper.shutdown(wait=False)
    return lambda: _result(future)


def read_ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items, none of which may be None. It pays where making one releases the GIL."""
    if _core.num_threads() == 1:
        yield from items
        return
    with _helpers(1) as helper:
        coming = helper.submit(next, items, None)
        while (item := _result(coming)) is not None:
            coming = helper.submit(next, items, None)
            yield item


def shared_out(work: Callable[[T], U], items: Iterable[T], most_threads: int) -> list[U]:
    """Each item's result, in order. It pays where the work releases the GIL."""
    if (threads := min(most_threads, _core.num_threads())) == 1:
        return list(map(work, items))
    with _helpers(threads) as helpers:
        return list(map(_result, [helpers.submit(work, item) for item in items]))


class _SerialBlas(contextlib.ContextDecorator):
    """Holds BLAS to one thread, from the first caller's entry to the last one's exit.

    NumPy and SciPy each bring threads that spin against the other's and against the kernels',
    and their number changes a result's last digits.
    """

    def __init__(self) -> None:
        self._lock, self._callers, self._limit = threading.Lock(), 0, contextlib.ExitStack()

    def __enter__(self) -> None:
        importlib.import_module("scipy.linalg")  # only a loaded library can be limited
        with self._lock:
            if not self._callers:
                self._limit.enter_context(threadpool_limits(1, user_api="blas"))
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limit.close()


serial_blas = _SerialBlas()
