"""Telling users about progress, what was done to their data, and missing extras."""

import contextlib
import contextvars
import importlib
import threading
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType

#: Told the name of a stage, and the share of it that is done.
Progress = Callable[[str, float], None]

_collected = contextvars.ContextVar[list[Warning] | None]("collected", default=None)
_one_at_a_time = threading.RLock()


class DataWarning(UserWarning):
    """Something in the data was left out, repaired, or looks wrong. The work goes on.

    The message says what, and names the option that overrules it if there is one. To stop at such
    data instead, use ``warnings.simplefilter("error", geobci.DataWarning)``.
    """


def ignore_progress(stage: str, share: float) -> None:
    pass


def notice(message: str) -> None:
    if (collected := _collected.get()) is not None:
        collected.append(DataWarning(message))
    else:
        warnings.warn(message, DataWarning, stacklevel=3)


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[Warning]]:
    """This thread's, other libraries' too. Python's own way is one for all threads, so they take
    turns: keep it short. The list is whole at the end."""
    with _collecting() as collected, _one_at_a_time:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield collected
        collected += [each.message for each in caught if isinstance(each.message, Warning)]


@contextlib.contextmanager
def collected_notices() -> Iterator[list[str]]:
    """This thread's, for a job that could not show them. The list is filled at the end."""
    messages: list[str] = []
    with _collecting() as collected:
        try:
            yield messages
        finally:
            messages += [str(each) for each in collected if isinstance(each, UserWarning)]


@contextlib.contextmanager
def _collecting() -> Iterator[list[Warning]]:
    token = _collected.set(collected := list[Warning]())
    try:
        yield collected
    finally:
        _collected.reset(token)


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def spell_duration(seconds: float) -> str:
    return f"about {seconds:.0f} s" if seconds >= 1 else "under 1 s"


def import_extra(module: str, purpose: str, extra: str = "app") -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"{purpose} needs {error.name}, from geobci's '{extra}' extra. "
            f'Run: pip install "geobci[{extra}]"',
            name=error.name,
        ) from error
