"""Carries the acceleration into joblib's worker processes, and their counts back.

It goes with each task, since joblib keeps its workers beyond a ``with`` block.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _core
from .installed import installed
from .precision import current
from .report import Counts


class Workers:
    """``start`` makes a handle in the worker."""

    def __init__(self, start: Callable[[str], Any]) -> None:
        self._start = start
        self._replaced: list[tuple[type, str, Any]] = []

    def follow(self) -> None:
        from joblib.parallel import LokyBackend, MultiprocessingBackend

        for backend in (LokyBackend, MultiprocessingBackend):
            name = "submit" if hasattr(backend, "submit") else "apply_async"  # before joblib 1.5
            self._replaced.append((backend, name, vars(backend).get(name)))
            setattr(backend, name, self._submitting(getattr(backend, name)))

    def release(self) -> None:
        while self._replaced:
            backend, name, own = self._replaced.pop()
            if own:
                setattr(backend, name, own)
            else:
                delattr(backend, name)

    def _submitting(self, submit: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(submit)
        def submit_accelerated(backend: Any, func: Any, *args: Any, **kwargs: Any) -> Any:
            n_jobs = getattr(getattr(backend, "parallel", None), "n_jobs", -1)
            start = functools.partial(self._start, current())
            return submit(backend, _Task(func, start, _threads_each(n_jobs)), *args, **kwargs)

        return submit_accelerated


@functools.cache
def _threads_each(n_jobs: int) -> int:
    from joblib import cpu_count

    cores = int(cpu_count())
    return max(1, cores // (n_jobs if n_jobs > 0 else max(1, cores + 1 + n_jobs)))


@dataclass
class _Task:
    work: Callable[[], Any]
    start: Callable[[], Any]
    threads: int

    def __call__(self) -> "_Outcome":
        before = _core.num_threads()
        _core.set_num_threads(min(before, self.threads))
        try:
            with self.start() as handle:
                result = self.work()
            return _Outcome(result, handle.counts())
        finally:
            _core.set_num_threads(before)


@dataclass
class _Outcome:
    """Unpickles as the bare result, so that joblib sees what it expects."""

    result: Any
    counts: Counts

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.result, self.counts)


def _received(result: Any, counts: Counts) -> Any:
    installed().add(counts)
    return result
