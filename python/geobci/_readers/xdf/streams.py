"""The streams of an XDF file. pyxdf believes every length, so it is given only sound chunks."""

import io
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..._support import NESTING, collected_warnings, import_extra, notice, too_deep
from .xdf_format import BOUNDARY_MARK, FILE_HEADER, MAGIC, SAMPLES, STREAM_FOOTER, STREAM_HEADER

Stream = dict[str, Any]

_TAG = re.compile(rb"<(/?)[^\s<>?!/][^<>]*?(/?)>")
_WIDEST = 2**20  # channels of any stream; a video has many


def load_streams(path: Path, name: str) -> tuple[list[Stream], Any]:
    """Also the file's header."""
    pyxdf = import_extra("pyxdf", "Reading XDF")
    with path.open("rb") as file, _logged_errors() as errors:
        if file.read(len(MAGIC)) != MAGIC:
            raise ValueError(f"{name} does not begin as an XDF file does. Check its format.")
        stretches = _sound_stretches(file, name)
        is_whole = stretches == [(0, path.stat().st_size)]
        file.seek(0)
        sound = file if is_whole else io.BytesIO(b"".join(_bytes(file, *s) for s in stretches))
        # Dejittering fits one line through lost samples, which moves markers by seconds.
        with collected_warnings():  # of clock offsets that are damaged
            streams, header = pyxdf.load_xdf(sound, dejitter_timestamps=False)
    header = (header or {}).get("info")
    unfinished = children([header], "geobci") and not all("footer" in s for s in streams)
    if errors or not is_whole or unfinished:
        notice(f"{name} is damaged or cut short. What could be read of it is used.")
    return streams, header


def _bytes(file: BinaryIO, start: int, end: int) -> bytes:
    file.seek(start)
    return file.read(end - start)


def _sound_stretches(file: BinaryIO, name: str) -> list[tuple[int, int]]:
    """After damage, the next begins at a boundary mark."""
    size, widths = file.seek(0, os.SEEK_END), dict[bytes, int]()
    stretches, begin, start = [], 0, len(MAGIC)
    while start < size:
        file.seek(start)
        length = _number(file)
        end = file.tell() + length
        if length >= 2 and end <= size and _is_sound(file, length, widths, name):
            start = end
            continue
        stretches.append((begin, start))
        begin = start = _after_boundary(file, start + 1)
    return [*stretches, (begin, size)] if begin < size else stretches


def _number(file: BinaryIO) -> int:
    """-1 if it is damaged."""
    width = file.read(1)
    return int.from_bytes(file.read(width[0]), "little") if width in (b"\1", b"\4", b"\10") else -1


def _is_sound(file: BinaryIO, length: int, widths: dict[bytes, int], name: str) -> bool:
    kind = int.from_bytes(file.read(2), "little")
    stream = b"" if kind == FILE_HEADER else file.read(4)
    if kind == SAMPLES:  # a sample takes a byte for its stamp, and at least one for each channel
        return stream in widths and 0 <= _number(file) * (1 + widths[stream]) <= length
    if kind in (FILE_HEADER, STREAM_HEADER, STREAM_FOOTER):
        text, depth = file.read(max(0, length - 2 - len(stream))), 0
        for closes, is_empty in _TAG.findall(text):
            depth += -1 if closes else 0 if is_empty else 1
            if depth > NESTING:
                raise too_deep(name)
        if kind == STREAM_HEADER:
            count = re.search(rb"<channel_count>\s*(\d{1,9})\s*<", text)
            if count is None or int(count[1]) > _WIDEST:
                return False
            widths[stream] = int(count[1])
    return True


def _after_boundary(file: BinaryIO, start: int) -> int:
    """The end of the file, if there is none."""
    file.seek(start)
    while len(block := file.read(2**16)) >= len(BOUNDARY_MARK):
        if (place := block.find(BOUNDARY_MARK)) >= 0:
            return start + place + len(BOUNDARY_MARK)
        start = file.seek(start + len(block) - len(BOUNDARY_MARK) + 1)
    return file.seek(0, os.SEEK_END)


@contextmanager
def _logged_errors() -> Iterator[list[logging.LogRecord]]:
    """pyxdf logs what it could not read, with a traceback, and goes on."""
    errors = []

    def keep_quiet(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(record)
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(keep_quiet)
    try:
        yield errors
    finally:
        logger.removeFilter(keep_quiet)


def field(node: Any, key: str) -> str:
    values = node.get(key) if isinstance(node, dict) else None
    return values[0] if values and isinstance(values[0], str) else ""


def children(nodes: list[Any], key: str) -> list[Any]:
    return list(nodes[0].get(key) or []) if nodes and isinstance(nodes[0], dict) else []


def channel_fields(stream: Stream, key: str) -> list[str]:
    channels = children(children(children([stream["info"]], "desc"), "channels"), "channel")
    return [field(channel, key) for channel in channels]


def rate_of(stream: Stream) -> float:
    return float(field(stream["info"], "nominal_srate") or 0)
