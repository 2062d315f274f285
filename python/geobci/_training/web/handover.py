"""How open pages get the new token after a restart, though every start has a token of its own.

A page is given a key over its socket, and keeps it in memory only. The next server answers the old
token on one route, with its own token sealed by that key. So an old address opens nothing, and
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

_FORMAT = {"format": "geobci-handover", "version": 1}
_LASTS = 24 * 3600  # seconds
_BYTES = 16


class Handover:
    """With no usable file, the former token is one that nobody has."""

    def __init__(self, file: Path | None) -> None:
        self._file = file
        self.token, self.key, self.former_token = (secrets.token_hex(_BYTES) for _ in range(3))
        self.former_port, self._former_key = 0, secrets.token_bytes(_BYTES)
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            if file and _is_private(about := file.stat()) and time.time() - about.st_mtime < _LASTS:
                self._take(json.loads(file.read_bytes()))

    def save(self, port: int) -> None:
        """Not on a drive where others could read it. Pages then need the new address."""
        if self._file is None:
            return
        content = _FORMAT | {"port": port, "token": self.token, "key": self.key}
        with contextlib.suppress(OSError):
            self._file.unlink(missing_ok=True)
            with open(self._file, "x", opener=lambda path, how: os.open(path, how, 0o600)) as file:
                if _is_private(os.fstat(file.fileno())):
                    json.dump(content, file)

    def sealed_token(self) -> dict[str, str]:
        salt = secrets.token_bytes(_BYTES)
        pad = hmac.digest(self._former_key, salt, "sha256")
        sealed = bytes(a ^ b for a, b in zip(bytes.fromhex(self.token), pad, strict=False))
        return {"salt": salt.hex(), "sealed": sealed.hex()}

    def _take(self, former: dict[str, str]) -> None:
        token, key = bytes.fromhex(former["token"]), bytes.fromhex(former["key"])
        port, known = int(former["port"]), _FORMAT.items() <= former.items()
        if known and len(token) == len(key) == _BYTES and 0 < port < 2**16:
            self.former_token, self._former_key, self.former_port = token.hex(), key, port


def _is_private(about: os.stat_result) -> bool:
    """On Windows a file has its folder's permissions, which also guard the recordings."""
    return sys.platform == "win32" or (about.st_uid == os.getuid() and not about.st_mode & 0o077)
