"""How the core was built, and how it runs here."""

from typing import Any

from . import _core


def set_num_threads(count: int) -> None:
    """Caps the threads that batch kernels use. Results do not depend on it.

    It starts at ``OMP_NUM_THREADS`` if that is set, else at the number of usable cores.
    A decoder's step always runs on the calling thread.
    """
    _core.set_num_threads(count)


def build_info() -> dict[str, Any]:
    """The instruction set in use (``"simd"``), those on offer, the threads, and versions."""
    return {
        "version": _core.version,
        "simd": _core.simd,
        "simd_available": list(_core.simd_available),
        "threads": _core.num_threads(),
        "eigen": _core.eigen,
        "compiler": _core.compiler,
    }
