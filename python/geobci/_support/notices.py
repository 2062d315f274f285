"""Telling users about progress, what was done to their data, and missing extras."""

import contextlib
import importlib
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType

#: Told the name of a stage, and the share of it that is done.
Progress = Callable[[str, float], None]


class DataWarning(UserWarning):
    """Something in the data was left out, repaired, or looks wrong. The work goes on.

    The message says what, and names the option that overrules it if there is one. To stop at such
    data instead, use ``warnings.simplefilter("error", geobci.DataWarning)``.
    """


def ignore_progress(stage: str, share: float) -> None:
    pass


def notice(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


@contextlib.contextmanager
def collected_notices() -> Iterator[list[str]]:
    """For a job in another process, which could not show them. The list is filled at the end."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield messages
    messages += [str(each.message) for each in caught if issubclass(each.category, UserWarning)]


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
