"""What all stored files share: checked paths, atomic writing, and format versions."""

import importlib.util
import os
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

PathLike = str | os.PathLike[str]

_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6)  # seconds
_ABANDONED = 3600
_PART = f".*.{'[0-9a-f]' * 8}.part"


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of ``path`` only once it is whole and on the disk."""
    target = Path(path).resolve()
    require_writable(target)
    temporary = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    began = time.time()
    try:
        with ExitStack() as held:
            with temporary.open("xb") as file:
                if _renames_while_locked() and (lock := lock_file(temporary)):
                    held.enter_context(lock)
                yield file
                file.flush()
                os.fsync(file.fileno())
            _replace(temporary, target)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            error.filename = str(path)
            del error.filename2
            error.strerror = f"{error.strerror}. It was not saved, and an earlier one is as it was"
        raise
    finally:
        with suppress(OSError):  # which must not hide why the writing failed
            temporary.unlink()
    _remove_abandoned(target, began)


def _renames_while_locked() -> bool:
    return sys.platform != "win32" and importlib.util.find_spec("fcntl") is not None


def _remove_abandoned(target: Path, before: float) -> None:
    """What killed saves left: of this file at once, since a live save holds a lock, and of others
    after an hour."""
    for part in target.parent.glob(_PART):
        with suppress(OSError):
            age, is_ours = before - part.stat().st_mtime, part.name[1:-14] == target.name
            if age > _ABANDONED:
                part.unlink()
            elif age > 0 and is_ours and _renames_while_locked() and (lock := lock_file(part)):
                with lock:
                    part.unlink()


def _replace(source: Path, target: Path) -> None:
    """Windows replaces no file that is open, as a virus scanner's or a reader's is for a moment."""
    for pause in _PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    try:
        source.replace(target)
    except PermissionError:
        raise PermissionError(
            f"Cannot replace {target}: it is protected, or open in another program. It is as it "
            "was. Close that program, or choose another name."
        ) from None


def lock_file(path: Path) -> BinaryIO | None:
    """None if another holds it. The system lets go of it however the process ends."""
    file = path.open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)  # it locks bytes from here on, so all must ask for the same one
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        file.close()
        return None
    except OSError:
        pass  # some network drives have no locks
    return file


def require_writable(path: PathLike) -> None:
    target = Path(path)
    if not target.parent.is_dir():
        raise FileNotFoundError(
            f"Cannot write {path}: there is no folder {target.parent}. Make it first."
        )
    if target.exists() and not target.is_file():
        raise IsADirectoryError(
            f"Cannot write {path}: it is a folder or a device. Give a file name."
        )


def existing(path: PathLike) -> Path:
    if not Path(path).exists():
        raise FileNotFoundError(f"There is no file {path}. Check the path.")
    return Path(path)


def existing_file(path: PathLike) -> Path:
    """Not for recordings, some of which are folders."""
    if not existing(path).is_file():
        raise IsADirectoryError(f"{path} is a folder or a device. Give a file.")
    return Path(path)


def require_version(what: object, version: int, newest: int) -> None:
    if version > newest:
        raise ValueError(
            f"{what} has format version {version}, from a newer geobci; this one reads up to "
            f"{newest}. Upgrade geobci."
        )
