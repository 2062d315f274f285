"""What the user has written and said, and whether they are calling. Saved at each change."""

import datetime
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from .._support import replacing, require_version

_FORMAT, _VERSION = "geobci-notebook", 1
_MOST_SAID = 5000


class Said(NamedTuple):
    """``kind`` is answer, phrase, written or call. ``time`` is local, in ISO 8601."""

    time: str
    kind: str
    text: str


class Notebook:
    """Without a path it is kept in memory only.

    Attributes:
        text: What is being written.
        said: Oldest first.
        calling: When the call that is still ringing began, or None.
        at_home: Whether a day at home has begun and has not been ended.
        trouble: Why the last change is not on the disk, or empty.
    """

    def __init__(
        self,
        path: Path | None = None,
        report: Callable[[str], None] = print,
        on_call: Callable[[], None] = lambda: None,
    ) -> None:
        self._path, self._report, self._on_call = path, report, on_call
        self.text, self.at_home, self.trouble = "", False, ""
        self.said: list[Said] = []
        self.calling: str | None = None
        if path and path.exists():
            self._read(path)

    def write(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self._save()

    def say(self, kind: str, text: str) -> None:
        now = datetime.datetime.now().isoformat(timespec="milliseconds")
        self.said = [*self.said[1 - _MOST_SAID :], Said(now, kind, text)]
        if kind == "call":
            self.calling = self.calling or now
            self._on_call()
        elif kind == "written":
            self.text = ""
        self._save()

    def end_call(self) -> None:
        self.calling = None
        self._save()

    def set_at_home(self, at_home: bool) -> None:
        self.at_home = at_home
        self._save()

    def _save(self) -> None:
        if self._path is None:
            return
        content: dict[str, Any] = {"format": _FORMAT, "version": _VERSION, "text": self.text}
        content |= {"calling": self.calling, "at_home": self.at_home}
        content["said"] = [each._asdict() for each in self.said]
        try:
            with replacing(self._path) as file:
                file.write(json.dumps(content, indent=1).encode())
            self.trouble = ""
        except OSError as error:  # the user can still be heard
            if not self.trouble:
                self._report(f"NOT SAVED: the user's text ({error}).")
            self.trouble = "The user's text is not being saved. Free some space on the disk."

    def _read(self, path: Path) -> None:
        """A damaged one is put aside, since it must not keep the user from calling."""
        try:
            content = json.loads(path.read_bytes())
            if (version := int(content["version"])) <= _VERSION:
                said = [Said(**each) for each in content["said"]]
                words = [content["text"], content["calling"] or "", *(p for s in said for p in s)]
                if content["format"] != _FORMAT or not all(isinstance(w, str) for w in words):
                    raise ValueError("it is not a notebook")
                self.text, self.said, self.calling = content["text"], said, content["calling"]
                self.at_home = bool(content.get("at_home"))
        except (ValueError, KeyError, TypeError, RecursionError, OverflowError) as error:
            aside = path.with_name(f"notebook-damaged-{datetime.datetime.now():%Y%m%d-%H%M%S}.json")
            path.replace(aside)
            self._report(f"DAMAGED: {path} ({error}). It is kept as {aside.name}.")
            return
        require_version(path, version, _VERSION)
