"""A quick comparison of a substitute with its original, under a version that is not known."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .patch import Substitute
from .substitutes import Trial

_TOLERANCE = 1e-7  # of the largest entry; the diagonal of pairwise distances is rounding alone


class _NotServedError(Exception):
    pass


def agrees(original: Callable[..., Any], substitute: Substitute, trials: Sequence[Trial]) -> bool:
    """Whether it serves some trial, and each that it serves with the same result and warnings."""

    def serve(*args: Any, **kwargs: Any) -> Any:
        if isinstance(result := substitute(*args, **kwargs), str | None):
            raise _NotServedError
        return result

    if not trials:
        return True
    verdicts = []
    for trial in trials:
        try:
            verdicts.append(_same(_outcome(trial, serve), _outcome(trial, original)))
        except _NotServedError:
            continue
        except Exception:
            return False
    return bool(verdicts) and all(verdicts) and _binds_alike(original, substitute)


def _binds_alike(original: Callable[..., Any], substitute: Substitute) -> bool:
    """The substitute may lack a parameter: a call that gives it then goes to the original."""
    theirs, ours = (inspect.signature(each).parameters for each in (original, substitute))
    places = [
        [name for name, p in side.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        for side in (theirs, ours)
    ]
    same_defaults = all(theirs[name].default == ours[name].default for name in theirs.keys() & ours)
    return places[0][: len(places[1])] == places[1] and same_defaults


def _outcome(trial: Trial, function: Callable[..., Any]) -> tuple[Any, list[Any]]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        warnings.simplefilter("ignore", DeprecationWarning)  # of the libraries below pyRiemann
        result = trial(function)
    return result, [(each.category.__name__, str(each.message)) for each in caught or ()]


def _same(ours: Any, theirs: Any) -> bool:
    if type(ours) is not type(theirs):
        return False
    if isinstance(ours, tuple | list):
        return len(ours) == len(theirs) and all(map(_same, ours, theirs))
    if isinstance(ours, np.ndarray | np.generic):
        alike = (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        return alike and np.allclose(ours, theirs, 0, _TOLERANCE * np.abs(theirs).max())
    if hasattr(ours, "get_params"):
        return _same(sorted(vars(ours).items()), sorted(vars(theirs).items()))
    return bool(ours == theirs)
