"""The bytes of XDF 1.0, and what geobci's own recordings add to it."""

import struct
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from ..._support import Floats, Samples

MAGIC = b"XDF:"
RECORDING_VERSION = 2
#: A stream of the indices of the EEG samples at which the live decoder started afresh.
GAPS = "geobci-gaps"
#: The marker ``withdrawn:left`` takes back the latest ``left``, whose trial was cut short.
WITHDRAWN = "withdrawn:"
#: This marker bears the stamp of the last sample before a gap that was meant.
PAUSED = "run-paused"

FILE_HEADER, STREAM_HEADER, SAMPLES, _CLOCK_OFFSET, _BOUNDARY, STREAM_FOOTER = range(1, 7)
BOUNDARY_MARK = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")


def file_header(fields: Mapping[str, Any]) -> bytes:
    return MAGIC + _chunk(FILE_HEADER, _xml({"version": "1.0", **fields}))


def stream_header(stream: int, fields: Mapping[str, Any], now: float) -> bytes:
    """With a clock offset of zero: the stamps are on the recorder's clock already."""
    offset = _chunk(_CLOCK_OFFSET, struct.pack("<Idd", stream, now, 0.0))
    return _chunk(STREAM_HEADER, struct.pack("<I", stream) + _xml(fields)) + offset


def stream_footer(stream: int, fields: Mapping[str, Any]) -> bytes:
    return _chunk(STREAM_FOOTER, struct.pack("<I", stream) + _xml(fields))


def boundary() -> bytes:
    """Where a reader can pick up again after damage."""
    return _chunk(_BOUNDARY, BOUNDARY_MARK)


def numbers(stream: int, values: Samples, stamps: Floats) -> bytes:
    row = [("size", "u1"), ("stamp", "<f8"), ("values", f"<f{values.itemsize}", values.shape[1:])]
    rows = np.empty(len(stamps), row)
    rows["size"], rows["stamp"], rows["values"] = 8, stamps, values
    return _chunk(SAMPLES, struct.pack("<I", stream) + _length(len(rows)) + rows.tobytes())


def text(stream: int, value: str, stamp: float) -> bytes:
    encoded = value.encode(errors="replace")
    sample = struct.pack("<Bd", 8, stamp) + _length(len(encoded)) + encoded
    return _chunk(SAMPLES, struct.pack("<I", stream) + _length(1) + sample)


def _length(count: int) -> bytes:
    return struct.pack("<BB", 1, count) if count < 256 else struct.pack("<BI", 4, count)


def _chunk(tag: int, content: bytes) -> bytes:
    return _length(len(content) + 2) + struct.pack("<H", tag) + content


def _xml(fields: Mapping[str, Any]) -> bytes:
    root = Element("info")
    _fill(root, fields)
    return b'<?xml version="1.0"?>' + tostring(root, encoding="unicode").encode()


def _fill(node: Element, content: Any) -> None:
    if not isinstance(content, Mapping):
        node.text = "".join(filter(str.isprintable, str(content)))  # XML has no control characters
        return
    for key, value in content.items():
        for item in value if isinstance(value, list) else [value]:
            _fill(SubElement(node, key), item)
