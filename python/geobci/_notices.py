"""Telling users about what was done to their data, and about missing extras."""

import importlib
import warnings
from types import ModuleType


class DataWarning(UserWarning):
    """Something in the data was left out, repaired, or looks wrong."""


def notice(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def import_extra(module: str, purpose: str, extra: str = "app") -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"{purpose} needs {error.name}, from geobci's '{extra}' extra. "
            f'In a checkout of geobci, run: pip install ".[{extra}]"',
            name=error.name,
        ) from error
