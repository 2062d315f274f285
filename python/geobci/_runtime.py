"""How the core was built, and how it runs here."""

from typing import Any

from . import _core


def set_num_threads(count: int) -> None:
    """Caps the threads that batch kernels use. Results do not depend on it.

    It starts at ``OMP_NUM_THREADS`` if that is set, else at the number of usable cores.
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
