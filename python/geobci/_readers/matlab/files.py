"""Opening MATLAB files. Their structure is checked first, since SciPy's reader trusts it."""

import math
import struct
import zlib
from pathlib import Path
from typing import Any

from ..._support import NESTING, collected_warnings, import_extra, require_unpacks_within, too_deep
from ..compressed import inflate, limited

_HEADER = 128  # bytes
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _TEXT, _LAST_NUMERIC = 1, 2, 3, 4, 15


def read_mat(path: Path, variables: list[str] | None = None) -> dict[str, Any]:
    """Structs become dictionaries, and arrays of structs dictionaries of lists."""
    pymatreader = import_extra("pymatreader", "Reading MATLAB files")
    require_sound(path)
    with collected_warnings():  # of MATLAB's own classes, which hold no EEG
        return dict(pymatreader.read_mat(path, variable_names=variables))


def require_sound(path: Path) -> None:
    with path.open("rb") as file:
        header, size = file.read(_HEADER), path.stat().st_size
        order = {b"IM": "<", b"MI": ">"}.get(header[126:])
        if order is None:
            return
        if struct.unpack(f"{order}H", header[124:126])[0] == 0x200:  # version 7.3
            _check_hdf5(path, size)
            return
        unpacked = 0
        while len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(f"{order}II", tag)
            end = file.tell() + length
            if end > size:
                raise ValueError(f"{path.name} is cut short. Copy it again.")
            if kind == _COMPRESSED:
                pieces = inflate(file, zlib.MAX_WBITS, length)
                content = b"".join(limited(pieces, path.name, size, unpacked))
            else:
                content = tag + file.read(length)
            unpacked += len(content)
            _check_elements(memoryview(content), order, path.name, 0)
            file.seek(end)


def _check_elements(content: memoryview, order: str, name: str, depth: int) -> list[memoryview]:
    if depth > NESTING:
        raise too_deep(name)
    elements, start = [], 0
    while start + 8 <= len(content):
        kind, length = struct.unpack_from(f"{order}II", content, start)
        if kind >> 16:  # a small element, with its length and bytes in the tag
            kind, element, length = kind & 0xFFFF, content[start + 4 : start + 8], 0
        else:
            element = content[start + 8 : start + 8 + length]
        if kind == _MATRIX:
            _check_matrix(_check_elements(element, order, name, depth + 1), order, len(element))
        elif kind not in _PLAIN_TYPES or len(element) < length:
            raise ValueError("it has a damaged element")
        elements.append(element)
        start += 8 + -(-length // 8) * 8
    return elements


def _check_matrix(parts: list[memoryview], order: str, length: int) -> None:
    """Its shape must not ask for more than its bytes can hold."""
    if len(parts) < 2:
        return
    kind = struct.unpack_from(f"{order}I", parts[0])[0] & 0xFF
    if kind in (_CELL, _STRUCT, _OBJECT, _TEXT) or 5 < kind <= _LAST_NUMERIC:
        shape = struct.unpack_from(f"{order}{len(parts[1]) // 4}i", parts[1])
        if min(shape, default=0) < 0 or math.prod(shape) > max(length, 2**16):
            raise ValueError("it has an array of an impossible size")


def _check_hdf5(path: Path, size: int) -> None:
    h5py = import_extra("h5py", "Reading MATLAB 7.3 files")
    total = 0

    def count(name: str, item: Any) -> None:
        nonlocal total
        if name.count("/") > NESTING:
            raise too_deep(path.name)
        total += item.nbytes if isinstance(item, h5py.Dataset) else 0
        require_unpacks_within(path.name, size, total)

    with h5py.File(path, "r") as file:
        file.visititems(count)
