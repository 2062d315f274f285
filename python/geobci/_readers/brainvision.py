"""BrainVision's three files, whose header names the other two."""

import contextlib
import re
import shutil
from pathlib import Path

from .._support import notice

_NAMED = re.compile(rb"^(DataFile|MarkerFile)[ \t]*=[ \t]*([^\r\n]*)", re.MULTILINE)
_ENDINGS = {b"DataFile": (".eeg", ".dat", ".seg"), b"MarkerFile": (".vmrk",)}


def with_its_files(header: Path, folder: Path) -> Path:
    """The header; or, if the files were renamed together, a copy in ``folder`` that finds them."""
    text = header.read_bytes()
    files, renamed = {}, []
    for key, value in _NAMED.findall(text):
        named = [
            header.parent / value.strip().decode(code, "replace") for code in ("utf-8", "cp1252")
        ]
        beside = [header.with_suffix(ending) for ending in _ENDINGS[key]]
        if file := next((file for file in (*named, *beside) if file.is_file()), None):
            files[key] = file
            if value.strip() and file not in named:
                renamed.append(f"{file.name} for {named[0].name}")
        elif key == b"DataFile":
            raise ValueError(
                f"{header.name} has its samples in {named[0].name}, which is missing, as is "
                f"{beside[0].name}. Put that file beside it."
            )
    if not renamed:
        return header
    notice(f"{header.name} names files that are not there, so it takes {' and '.join(renamed)}.")
    names = {key: f"run{endings[0]}" for key, endings in _ENDINGS.items()}
    for key, file in files.items():
        link(file, folder / names[key])
    copy = folder / header.name
    copy.write_bytes(_NAMED.sub(lambda line: line[1] + b"=" + names[line[1]].encode(), text))
    return copy


def link(file: Path, place: Path) -> Path:
    with contextlib.suppress(OSError):  # Windows allows it to few, and Wine only pretends
        place.symlink_to(file.resolve())
    if not place.exists():
        shutil.copyfile(file, place)
    return place
