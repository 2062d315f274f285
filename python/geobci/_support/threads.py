"""Work on a second core, if there is one to use."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .. import _core

T = TypeVar("T")


def begun(work: Callable[[], T]) -> Callable[[], T]:
    """A call that gives the work's result. With a second core, the work starts now."""
    if _core.num_threads() == 1:
        return work
    helper = ThreadPoolExecutor(1)
    future = helper.submit(work)
    helper.shutdown(wait=False)
    return future.result


def read_ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items, none of which may be None. It pays where making one releases the GIL."""
    if _core.num_threads() == 1:
        yield from items
        return
    with ThreadPoolExecutor(1) as helper:
        coming = helper.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = helper.submit(next, items, None)
            yield item
