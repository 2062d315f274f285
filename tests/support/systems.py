"""What only some systems can run."""

import ctypes
import sys

import pytest

WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.cdll.ntdll, "wine_get_version")

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits or /proc")


def skip_under_wine(what):
    if WINE:
        pytest.skip(f"Wine cannot run {what}")
