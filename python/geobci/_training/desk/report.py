"""The learning report, one click from the page. Another process makes it, so it stalls nothing."""

import html
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor

from ..station import Station

_TYPES = {".html": "text/html", ".csv": "text/csv", ".json": "application/json"}
_TYPES |= {".png": "image/png", ".svg": "image/svg+xml"}
_NOTICE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>geobci report</title>{}
<link rel="icon" href="data:,">
<body style="font: 16px system-ui; margin: 3em; white-space: pre-wrap">{}</body></html>"""
_AGAIN = '<meta http-equiv="refresh" content="1">'


class ReportPage:
    """It is made anew if it is asked for after anything has changed."""

    def __init__(self, station: Station) -> None:
        self._station, self._lock = station, threading.Lock()
        self._page = station.folder.path.resolve() / "report" / "report.html"
        self._waiter = ThreadPoolExecutor(1, "geobci-report")
        self._making: tuple[subprocess.Popen[bytes], Future[tuple[bytes, bytes]]] | None = None
        self._revision: int | None = None  # that was last begun

    def __call__(self, name: str) -> tuple[bytes, str] | None:
        """The page itself has no name. Only files that lie beside it are found."""
        if name:
            files = [file for file in self._page.parent.rglob("*") if file.suffix in _TYPES]
            named = {file.relative_to(self._page.parent).as_posix(): file for file in files}
            file = named.get(name)
            return (file.read_bytes(), _TYPES[file.suffix]) if file and file.is_file() else None
        with self._lock:
            try:
                return self._current(), "text/html"
            except OSError as error:
                self._revision = None
                return _notice(f"The report could not be made.\n\n{error}"), "text/html"

    def close(self) -> None:
        if self._making:
            self._making[0].kill()
        self._waiter.shutdown()

    def _current(self) -> bytes:
        if self._making is None and self._revision != self._station.revision:
            if self._station.run:
                return _notice("The report will be made when this run has ended.", _AGAIN)
            self._begin()
        if self._making:
            process, said = self._making
            if not said.done():
                return _notice("Making the report. That can take a few minutes.", _AGAIN)
            self._making = None
            if process.returncode:
                raise OSError(said.result()[1].decode(errors="replace"))
        return self._page.read_bytes()

    def _begin(self) -> None:
        self._page.parent.mkdir(exist_ok=True)
        self._revision, folder = self._station.revision, self._page.parent.parent
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "geobci", "report", folder, "-o", self._page],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        self._making = process, self._waiter.submit(process.communicate)


def _notice(text: str, head: str = "") -> bytes:
    return _NOTICE.format(head, html.escape(text)).encode(errors="replace")
