"""How open pages get the new token after a restart, though every start has a token of its own.

A page is given a key over its socket, and keeps it in memory only. Later servers answer the old
token on one route, with their own token sealed by that key. So an old address opens nothing, and
neither does what a program overhears by taking the port in between.
"""

import contextlib
import hmac
import json
import os
import secrets
import sys
import time
from pathlib import Path
from typing import Any

_NAME, _VERSION = "geobci-handover", 2
_LASTS = 24 * 3600  # seconds
_BYTES = 16
_MOST_STARTS = 16  # that a page may miss


class Handover:
    """With no usable file, there is no former token."""

    def __init__(self, file: Path | None) -> None:
        self._file = file
        self.token, self.key = secrets.token_hex(_BYTES), secrets.token_hex(_BYTES)
        self.former_port = 0
        self._former_keys: dict[str, str] = {}  # by token, the latest first
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            if file and _is_private(about := file.stat()) and time.time() - about.st_mtime < _LASTS:
                self._take(json.loads(file.read_bytes()))

    @property
    def former_token(self) -> str:
        """The latest."""
        return next(iter(self._former_keys), "")

    @property
    def former_tokens(self) -> list[str]:
        return list(self._former_keys)

    def save(self, port: int) -> None:
        """Not on a drive where others could read it. Pages then need the new address."""
        if self._file is None:
            return
        content = {"format": _NAME, "version": _VERSION, "port": port}
        content |= {"token": self.token, "key": self.key}
        content["earlier"] = list(self._former_keys.items())[:_MOST_STARTS]
        with contextlib.suppress(OSError):
            self._file.unlink(missing_ok=True)
            with open(self._file, "x", opener=lambda path, how: os.open(path, how, 0o600)) as file:
                if _is_private(os.fstat(file.fileno())):
                    json.dump(content, file)

    def sealed_token(self, former_token: str) -> dict[str, str]:
        salt = secrets.token_bytes(_BYTES)
        pad = hmac.digest(bytes.fromhex(self._former_keys[former_token]), salt, "sha256")
        sealed = bytes(a ^ b for a, b in zip(bytes.fromhex(self.token), pad, strict=False))
        return {"salt": salt.hex(), "sealed": sealed.hex()}

    def _take(self, former: dict[str, Any]) -> None:
        if former["format"] != _NAME or former["version"] not in range(1, _VERSION + 1):
            return
        pairs = [(former["token"], former["key"]), *former.get("earlier", [])]  # none in version 1
        whole = all(len(bytes.fromhex(secret)) == _BYTES for pair in pairs for secret in pair)
        if whole and 0 < (port := int(former["port"])) < 2**16:
            self._former_keys, self.former_port = dict(pairs), port


def _is_private(about: os.stat_result) -> bool:
    """On Windows a file has its folder's permissions, which also guard the recordings."""
    return sys.platform == "win32" or (about.st_uid == os.getuid() and not about.st_mode & 0o077)
