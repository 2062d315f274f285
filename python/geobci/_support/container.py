"""The file that holds a model or a decoder's state: JSON and raw arrays in an uncompressed zip.

Reading runs no code, checks every checksum, and never takes more memory than the file's size.
"""

import json
import math
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from . import limits
from .arrays import Floats
from .storage import PathLike, existing_file, replacing, require_version

_HEADER = "header.json"
_MOST_HEADER_BYTES = 2**23


def write_container(
    path: PathLike,
    kind: str,
    version: int,
    content: Mapping[str, Any],
    arrays: Mapping[str, Floats],
) -> None:
    size = sum(array.nbytes for array in arrays.values())
    limits.require_within(
        f"The {kind}'s size in MB",
        size >> 20,
        (limits.FILE_BYTES - 2 * _MOST_HEADER_BYTES) >> 20,
        "Lower max_examples.",
    )
    header = {
        "format": f"geobci-{kind}",
        "version": version,
        "written_by": _core.version,
        "content": content,
        "arrays": {name: array.shape for name, array in arrays.items()},
    }
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps(header, indent=1, allow_nan=False))
        for name, array in arrays.items():
            archive.writestr(zipfile.ZipInfo(f"{name}.f8"), array.astype("<f8").tobytes())


@contextmanager
def reading_container(
    path: PathLike, kind: str, newest: int
) -> Iterator[tuple[dict[str, Any], dict[str, Floats]]]:
    """Gives the content and the arrays. Any failure in using them is reported as damage."""
    size = existing_file(path).stat().st_size
    limits.require_within(
        f"The size of {path} in MB", size >> 20, limits.FILE_BYTES >> 20, f"Is it a geobci {kind}?"
    )
    with Path(path).open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(
                f"{path} is not a geobci {kind} file. Check the path and the order of the "
                "arguments."
            )
        with _as_damage(path, kind):
            archive = zipfile.ZipFile(file)
            members = archive.infolist()
            if any(
                m.compress_type != zipfile.ZIP_STORED or m.compress_size != m.file_size
                for m in members
            ):
                raise ValueError("it has been compressed")
            if (
                sum(m.file_size for m in members) > size
                or archive.getinfo(_HEADER).file_size > _MOST_HEADER_BYTES
            ):
                raise ValueError("it declares impossible sizes")
            header = json.loads(archive.read(_HEADER))
            stored_kind, version = str(header["format"]), int(header["version"])
        if stored_kind != f"geobci-{kind}":
            raise ValueError(f"{path} is a {stored_kind[:40]} file, not a geobci-{kind} file.")
        require_version(path, version, newest)
        with _as_damage(path, kind):
            yield (
                header["content"],
                {
                    name: _read_array(archive, name, shape)
                    for name, shape in header["arrays"].items()
                },
            )


def kind_of(path: PathLike) -> str | None:
    """What a container says that it holds; None for any other file."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_HEADER) as header:
            start = header.read(100).decode()
    except (OSError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    return found[1] if (found := re.search(r'"format": "geobci-(\w+)"', start)) else None


def _read_array(archive: zipfile.ZipFile, name: str, shape: list[int]) -> Floats:
    values = np.frombuffer(archive.read(f"{name}.f8"), "<f8")
    if math.prod(shape) != len(values) or max(shape, default=0) > len(values) + limits.BANDS:
        raise ValueError(f"the array {name} does not have its declared shape")
    return values.astype(np.float64, copy=False).reshape(shape)


@contextmanager
def _as_damage(path: PathLike, kind: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        reason = (
            f"it lacks {error}" if isinstance(error, KeyError) else str(error).partition("\n")[0]
        )
        raise ValueError(
            f"{path} is a damaged {kind} file ({reason[:200].rstrip('.')}). Restore it from a "
            "copy, or make it again."
        ) from error
