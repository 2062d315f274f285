"""The source ids of geobci's outlets, by which a receiver finds a restarted one again.

An id is the same after a restart. It differs between machines, and between two geobci that run on
one machine at once, so that no game is handed another user's commands.
"""

import contextlib
import getpass
import hashlib
import itertools
import os
import socket
import sys
import tempfile
import weakref
from pathlib import Path
from typing import BinaryIO

from ..._support import lock_file

_MACHINE_ID = Path("/etc/machine-id")  # cloned computers may share a host name


class SourceId:
    """Taken for as long as this object lives."""

    def __init__(self, text: str, lock: BinaryIO | None) -> None:
        self.text = text
        if lock is not None:
            weakref.finalize(self, _release, lock)


# An outlet that replaces another of this process keeps its id.
_claimed: weakref.WeakValueDictionary[str, SourceId] = weakref.WeakValueDictionary()


def claim_source_id(name: str) -> SourceId:
    if (claimed := _claimed.get(name)) is None:
        claimed = _claimed[name] = _first_free(name)
    return claimed


def _first_free(name: str) -> SourceId:
    stem = f"{name}-{socket.gethostname().partition('.')[0]}-{_digest(_identity())[:6]}"
    # Programs with other LSL settings may not see each other, and need not take turns.
    key = _digest(stem + os.environ.get("LSLAPICFG", ""))[:16]
    with contextlib.suppress(OSError):  # nowhere to write
        for place in itertools.count(1):
            if lock := lock_file(Path(tempfile.gettempdir(), f"geobci-{key}-{place}.lock")):
                return SourceId(stem if place == 1 else f"{stem}-{place}", lock)
    return SourceId(stem, None)


def _identity() -> str:
    parts = [socket.gethostname()]
    with contextlib.suppress(OSError):
        parts.append(_MACHINE_ID.read_text())
    with contextlib.suppress(OSError, KeyError):
        parts.append(getpass.getuser())
    return "\n".join(parts)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _release(lock: BinaryIO) -> None:
    if sys.platform == "win32":
        lock.close()  # it removes no open file, so neither one that another has taken meanwhile
    with contextlib.suppress(OSError):
        Path(lock.name).unlink()
    lock.close()
