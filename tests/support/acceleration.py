"""Comparing pyRiemann with and without acceleration, under any of its supported versions."""

import copy
import importlib
import warnings
from types import SimpleNamespace

import numpy as np
import pyriemann

import geobci

PACKAGE = "pyriemann.geometry" if hasattr(pyriemann, "geometry") else "pyriemann.utils"
_MODULES = [
    "base",
    "distance",
    "mean",
    "median",
    "geodesic",
    "tangentspace",
    "covariance",
    "kernel",
    "ajd",
    "test",
]
#: All of pyRiemann's functions, imported before any acceleration.
F = SimpleNamespace(
    **{
        name: value
        for module in _MODULES
        for name, value in vars(importlib.import_module(f"{PACKAGE}.{module}")).items()
    }
)


def outcome(function, args, kwargs):
    """All that a caller can see: the result or error, the warnings, and its own arguments."""
    args, kwargs = copy.deepcopy((args, kwargs))
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = function(*args, **kwargs)
        except Exception as error:
            result = f"{type(error).__name__}: {error}"
    # Whether an eigenvalue of 0 is rounded to 0 or to just under it depends on the processor.
    said = {
        (w.category, str(w.message).replace("divide by zero", "invalid value"))
        for w in caught
        if w.category is not DeprecationWarning
    }
    return result, said, [a for a in (*args, *kwargs.values()) if isinstance(a, np.ndarray)]


def assert_same(ours, theirs, tolerance, unit):
    """Within the tolerance times the largest entry, or times ``unit`` if that is larger."""
    assert type(ours) is type(theirs), (ours, theirs)
    if isinstance(theirs, tuple | list):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair, tolerance, unit)
    elif isinstance(theirs, np.ndarray | np.number) and theirs.dtype.kind in "fc":
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        finite = np.asarray(theirs)[np.isfinite(np.asarray(theirs))]
        scale = np.abs(finite).max(initial=unit)
        np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), 0, tolerance * scale)
    elif isinstance(theirs, dict) or hasattr(theirs, "get_params"):
        parts = [sorted((x if isinstance(x, dict) else vars(x)).items()) for x in (ours, theirs)]
        assert_same(*parts, tolerance, unit)
    else:
        np.testing.assert_equal(ours, theirs)


def compare(function, *args, tolerance=1e-9, unit=0, **kwargs):
    """Asserts the same outcome, and returns the report."""
    theirs = outcome(function, args, kwargs)
    with geobci.accelerate() as handle:
        ours = outcome(function, args, kwargs)
    assert_same(ours, theirs, tolerance, unit)
    return handle.report()


def served(report):
    return sum(row["served"] for row in report.values())


def reasons(report):
    return {reason for row in report.values() for reason in row["reasons"]}
