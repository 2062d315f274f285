"""How the core was built, where its C library is, and how it runs here."""

import sys
from pathlib import Path
from typing import Any

import threadpoolctl

from . import _core

_LIBRARIES = {"win32": "geobci.dll", "darwin": "libgeobci.dylib"}


class ThreadController(threadpoolctl.LibController):
    """Lets ``threadpool_limits`` reach the kernels' threads."""

    user_api = internal_api = "geobci"
    filename_prefixes = ("_core",)
    check_symbols = ("geobci_has_threads",)

    def get_num_threads(self) -> int:
        return _core.num_threads()

    def set_num_threads(self, num_threads: int) -> None:
        _core.set_num_threads(max(1, num_threads))

    def get_version(self) -> str:
        return _core.version


threadpoolctl.register(ThreadController)


def get_include() -> str:
    """Where the C library's header is, for a compiler's ``-I``.

    Returns:
        The folder that holds ``geobci.h``. CMake finds the package under the folder above it.
    """
    return str(Path(_core.__file__).with_name("include"))


def get_library() -> str:
    """The C library, to link with or to copy beside a program. It needs no Python.

    Returns:
        The path of ``libgeobci.so``, ``libgeobci.dylib`` or ``geobci.dll``.
    """
    return str(Path(_core.__file__).with_name("lib") / _LIBRARIES.get(sys.platform, "libgeobci.so"))


def set_num_threads(count: int) -> None:
    """Caps the threads that batch kernels use. Results do not depend on it.

    It starts at ``OMP_NUM_THREADS`` if that is set, else at the number of usable cores.
    ``threadpoolctl.threadpool_limits`` sets it too.
    With two or more, ``calibrate`` and ``evaluate`` filter on one thread while another works on the
    windows. A decoder's own step always runs on the calling thread.

    Args:
        count: The most threads, for the whole process.

    Raises:
        ValueError: If ``count`` is below 1.
    """
    _core.set_num_threads(count)


def build_info() -> dict[str, Any]:
    """How the compiled core was built, and how it runs here. Quote it with a bug or a timing.

    Returns:
        ``"simd"``, the instruction set in use; ``"simd_available"``, those that the variable
        ``GEOBCI_SIMD`` may force; ``"threads"``, the cap of :func:`set_num_threads`; and the
        versions of geobci (``"version"``), ``"eigen"`` and the ``"compiler"``.

    Examples:
        >>> info = build_info()
        >>> info["simd"] in info["simd_available"]
        True
    """
    return {
        "version": _core.version,
        "simd": _core.simd,
        "simd_available": list(_core.simd_available),
        "threads": _core.num_threads(),
        "eigen": _core.eigen,
        "compiler": _core.compiler,
    }
