"""A new file that grows on a thread of its own, so that a slow or full disk stalls nobody."""

import contextlib
import os
import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path

from .._support import PathLike, require_writable

INCOMPLETE = "RECORDING INCOMPLETE"
_WRITE_EVERY = 0.2  # seconds
_MOST_HELD = 256 * 2**20  # bytes


class BackgroundFile:
    """The file always ends with a whole piece. What the disk refuses is held and tried again.

    Attributes:
        trouble: Why the file is not growing, or empty.
    """

    def __init__(self, path: PathLike, report: Callable[[str], None]) -> None:
        self.path, self.trouble, self._report = Path(path), "", report
        require_writable(path)
        try:
            self._file = self.path.open("xb", buffering=0)
        except FileExistsError:
            raise FileExistsError(
                f"{path} exists, and a recording is never overwritten. Choose another name."
            ) from None
        self._pieces: deque[bytes] = deque()
        self._added = self._written = 0
        self._abandoned, self._closing = False, threading.Event()
        self._thread = threading.Thread(target=self._serve, name="geobci-recorder", daemon=True)
        self._thread.start()

    def add(self, piece: bytes) -> None:
        if self._abandoned:
            return
        self._pieces.append(piece)
        self._added += len(piece)
        if self._added - self._written > _MOST_HELD:
            self._abandoned = True
            self._complain(f"RECORDING GIVEN UP: {self.path} takes no more, and memory is full.")

    def close(self) -> None:
        """A file to which nothing was added is removed."""
        self._closing.set()
        self._thread.join()
        self._write()
        with contextlib.suppress(OSError):  # not every file system can
            os.fsync(self._file.fileno())
        self._file.close()
        if not self._added:
            self.path.unlink()
        elif self._pieces or self._abandoned:
            self._complain(f"{INCOMPLETE}: the end of {self.path} could not be written.")

    def _serve(self) -> None:
        while not self._closing.wait(_WRITE_EVERY):
            self._write()

    def _write(self) -> None:
        try:
            while self._pieces:
                rest = memoryview(self._pieces[0])
                while rest:
                    rest = rest[self._file.write(rest) :]
                self._written += len(self._pieces.popleft())
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.truncate(self._file.seek(self._written))
            if not self.trouble:
                self._complain(
                    f"NOT RECORDING: cannot write {self.path} ({error.strerror}). Decoding goes "
                    "on. Free some space before this run ends, and nothing is lost."
                )
        else:
            if self.trouble and not self._abandoned:
                self.trouble = ""
                self._report(f"Recording to {self.path} again. Nothing was lost.")

    def _complain(self, trouble: str) -> None:
        self.trouble = trouble
        self._report(trouble)
