"""Commands as key presses and mouse clicks, in whichever window would get the user's own."""

import contextlib
import importlib.util
import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._pipeline import Model
from ..._support import build, import_extra, option, positive, require_known, text
from .decision import LATEST_COMMAND
from .device import CALL, Device
from .holding import LET_GO

KEY_NAMES = (
    *("space", "enter", "tab", "esc", "backspace", "delete", "up", "down", "left", "right"),
    *("home", "end", "page_up", "page_down", "shift", "ctrl", "alt", "cmd"),
    *(f"f{number}" for number in range(1, 13)),
    *("left-click", "right-click", "middle-click"),
)
#: Whether a page of the station has the ``"focus"``, or the ``"pointer"``.
PageHas = Callable[[str], bool]

_TAP = 0.1  # seconds; a game looks at the keys once a frame, and switch software waits longer
_STARTING = 20.0
_WITHHELD = "{} was not pressed, since it would go to geobci's own page. {} the other program."


def _hold(value: Any) -> bool | float:
    return value if isinstance(value, bool) else positive(30)(value)


@dataclass(frozen=True)
class Key:
    """``hold`` is True for as long as the effort lasts, or seconds, or False for a tap."""

    key: str = option("", text)
    hold: bool | float = option(False, _hold)

    @classmethod
    def read(cls, value: Any) -> "Key":
        return build(cls, value if isinstance(value, Mapping) else {"key": value}, "keys")

    def __post_init__(self) -> None:
        for part in self.parts:
            if len(part) != 1 or not part.isprintable():
                require_known("key", part, KEY_NAMES)

    @property
    def parts(self) -> list[str]:
        return [self.key] if self.key == "+" else self.key.split("+")

    @property
    def is_click(self) -> bool:
        return self.key.endswith("-click")


class KeyDevice(Device):
    """The pressing is left to key_presser.py, in a process of its own."""

    def __init__(
        self,
        model: Model,
        keys: Mapping[str, Key],
        report: Callable[[str], None],
        page_has: PageHas | None = None,
    ) -> None:
        for name in keys:
            require_known("command in keys:", name, [*model.commands, CALL])
        if importlib.util.find_spec("pynput") is None:  # importing it would need a display
            import_extra("pynput", "Pressing keys", "keys")
        self.commands, self._keys, self._report = list(keys), keys, report
        self._page_has = page_has or (lambda _: False)
        self._closing, self._started = False, threading.Event()
        self._presser = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("key_presser.py")],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # so that it outlives a signal to our group, and lets go
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # the same on Windows
        )
        self._listener = threading.Thread(target=self._listen, name="geobci-keys", daemon=True)
        self._listener.start()
        if not self._started.wait(_STARTING) or self.trouble:
            self.close()
            raise OSError(self.trouble or "NO KEYS: the desktop does not answer.")

    def describe(self) -> str:
        pressed = (
            f"{name} {'holds' if key.hold else 'taps'} {key.key}"
            for name, key in self._keys.items()
        )
        return f"Pressing keys in the window that has the focus: {', '.join(pressed)}."

    def press(self, command: str) -> bool:
        key = self._key = self._keys[command]
        if self._would_reach_page():
            self._say_withheld()
            return False
        seconds = LET_GO if key.hold is True else key.hold or _TAP
        self._order(press=key.parts, seconds=seconds, by=time.time() + LATEST_COMMAND)
        return key.hold is True

    def keep(self) -> None:
        self._order(seconds=0 if self._would_reach_page() else LET_GO)

    def release(self) -> None:
        self._order(seconds=0)

    def close(self) -> None:
        assert self._presser.stdin and self._presser.stdout
        self._closing = True
        self._presser.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._presser.wait(2 * LET_GO)
        self._presser.kill()
        self._presser.wait()
        self._listener.join()
        self._presser.stdout.close()

    def _would_reach_page(self) -> bool:
        return self._page_has("pointer" if self._key.is_click else "focus")

    def _say_withheld(self) -> None:
        self._report(_WITHHELD.format(self._key.key, "Point at" if self._key.is_click else "Click"))

    def _order(self, **order: object) -> None:
        assert self._presser.stdin
        with contextlib.suppress(OSError):  # it has ended, which the listener reports
            self._presser.stdin.write(json.dumps(order).encode() + b"\n")

    def _listen(self) -> None:
        assert self._presser.stdout
        cause = "the process that presses them has ended."
        for line in self._presser.stdout:
            if (answer := line.decode(errors="replace").strip()) == "ready":
                self._started.set()
            elif answer == "withheld":
                self._say_withheld()
            else:
                cause = answer
        if not self._closing:
            self.trouble = f"NO KEYS: {cause}"
            if self._started.is_set():
                self._report(self.trouble)
        self._started.set()
