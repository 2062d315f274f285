"""Puts a substitute in front of one of pyRiemann's functions.

The function keeps its identity and only its code is exchanged. So names that were imported
earlier, pyRiemann's tables of metrics and its pickles all go on referring to it.
"""

import threading
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

#: Takes the function's arguments, and returns its result or, as a string, why it has none. None
#: lets the call through uncounted.
Substitute = Callable[..., Any]

SERVED = ""
#: With these two, the last digits decide between a result, a warning and an error. So all that
#: the original calls stays pyRiemann's as well.
NOT_DEFINITE, TOO_FINE = "singular or indefinite", "a tolerance near rounding"
OUT_OF_RANGE = "values out of range"
_PLACEHOLDER = "the patch"


class _Thread(threading.local):
    stands_back = False


_thread = _Thread()


def _entry(*args: Any, **kwargs: Any) -> Any:
    """Runs among pyRiemann's globals, so it finds its patch in place of a constant."""
    patch: Any = "the patch"
    result = patch.attempt(args, kwargs)
    return patch.original(*args, **kwargs) if result is None else result


class Patch:
    """``calls`` counts by the reason for leaving a call to the original, or under ``SERVED``."""

    def __init__(
        self, function: FunctionType, substitute: Substitute, takes_original: bool
    ) -> None:
        self.calls: dict[str, int] = defaultdict(int)
        self.original = FunctionType(
            function.__code__, function.__globals__, function.__name__, function.__defaults__
        )
        self.original.__kwdefaults__ = function.__kwdefaults__
        self.original.__qualname__ = function.__qualname__
        self.substitute = partial(substitute, self.original) if takes_original else substitute
        self._function = function
        self._code = _entry.__code__.replace(
            co_consts=tuple(self if c == _PLACEHOLDER else c for c in _entry.__code__.co_consts),
            co_name=function.__name__,
            co_qualname=function.__qualname__,
        )

    def apply(self) -> None:
        vars(self._function)["__wrapped__"] = self.original  # for its signature and source
        self._function.__code__ = self._code

    def remove(self) -> None:
        self._function.__code__ = self.original.__code__
        del vars(self._function)["__wrapped__"]

    def attempt(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        """The call's result, or None if the original is still to be called."""
        if _thread.stands_back:
            return None
        try:
            result = self.substitute(*args, **kwargs)
        except Warning:  # pyRiemann's own warning, which the caller has made an error
            raise
        except Exception as refusal:
            result = _reason_for(refusal)
        if type(result) is not str:
            self.calls[SERVED] += result is not None
            return result
        self.calls[result] += 1
        if result is not NOT_DEFINITE and result is not TOO_FINE:
            return None
        _thread.stands_back = True
        try:
            return self.original(*args, **kwargs)
        finally:
            _thread.stands_back = False


def _reason_for(refusal: Exception) -> str:
    if isinstance(refusal, TypeError):
        return "other arguments"
    if isinstance(refusal, ValueError):
        return NOT_DEFINITE if "not positive definite" in str(refusal) else OUT_OF_RANGE
    return type(refusal).__name__
