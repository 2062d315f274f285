"""The process that presses keys. It is run by its path, and so imports nothing of geobci.

A desktop keeps a key down when the program that pressed it dies. So a press lasts only as long as
it is ordered to, and all is let go when the orders end, be it by ``kill -9``. An order is a line of
JSON: the ``seconds`` from now for which the keys stay down, and for new ones what to ``press`` and
``by`` when. The answers are ``ready``, ``withheld``, and why the process ends.
"""

import contextlib
import json
import os
import queue
import signal
import sys
import threading
import time
from typing import Any

_OWN_TITLE = b"geobci station"
_TICK = 0.01  # seconds


def _refusal() -> str:
    system = str(sys.platform)  # so that the types of every branch are checked
    if system == "darwin":
        import HIServices

        if not HIServices.AXIsProcessTrusted():
            return (
                "macOS forbids it. Allow your terminal in System Settings, under Privacy & "
                "Security, Accessibility, and start geobci again."
            )
    elif system != "win32":
        if os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland":
            return (
                "Wayland lets no program press keys in another. Log in to an X11 (Xorg) session, "
                "or use OSC or UDP."
            )
        if not os.environ.get("DISPLAY"):
            return "there is no desktop, since DISPLAY is not set. Start geobci from the desktop."
    return ""


class _X11:
    def __init__(self) -> None:
        from Xlib.display import Display

        self._display = Display()
        self._titles = [self._display.intern_atom(name) for name in ("_NET_WM_NAME", "WM_NAME")]

    def shifts_of(self, character: str) -> set[int]:
        """0 if the layout has a key for it, and 1 if it has one with shift."""
        return {shift for _, shift in self._display.keysym_to_keycodes(ord(character))}

    def own_page_gets(self, click: bool) -> bool:
        from Xlib.error import XError

        window = 0 if click else self._display.get_input_focus().focus
        with contextlib.suppress(XError):  # a window may close while we ask
            if isinstance(window, int):  # the keys then follow the pointer too
                window = self._display.screen().root
                while child := window.query_pointer().child:
                    window = child
            while window:
                titles = (window.get_full_property(atom, 0) for atom in self._titles)
                if any(title and bytes(title.value).startswith(_OWN_TITLE) for title in titles):
                    return True
                window = window.query_tree().parent
        return False


class _Hand:
    def __init__(self) -> None:
        from pynput import keyboard, mouse

        self._keyboard, self._mouse = keyboard, mouse
        self._keys, self._buttons = keyboard.Controller(), mouse.Controller()
        self._x11 = _X11() if "xorg" in type(self._keys).__module__ else None
        self._click, self.down = False, list[tuple[Any, Any]]()

    def press(self, parts: list[str]) -> None:
        self.release()
        self._click = parts[-1].endswith("-click")
        if self.over_own_page():
            print("withheld", flush=True)
            return
        for part in parts:
            for controller, button in self._buttons_for(part):
                self.down.append((controller, button))
                controller.press(button)

    def release(self) -> None:
        while self.down:
            controller, button = self.down.pop()
            controller.release(button)

    def over_own_page(self) -> bool:
        return self._x11 is not None and self._x11.own_page_gets(self._click)

    def _buttons_for(self, part: str) -> list[tuple[Any, Any]]:
        named, coded = self._keyboard.Key, self._keyboard.KeyCode
        if part.endswith("-click"):
            return [(self._buttons, self._mouse.Button[part.removesuffix("-click")])]
        if len(part) > 1:
            return [(self._keys, named[part])]
        # On X11 pynput sends a character as an event that is marked as faked, which games and
        # terminals ignore. Given the keysym, which is the Latin-1 code, it presses the real key.
        shifts = self._x11.shifts_of(part) if self._x11 and ord(part) < 256 else set()
        if not shifts & {0, 1}:
            return [(self._keys, part)]
        shift = [] if 0 in shifts else [(self._keys, named.shift)]
        return [*shift, (self._keys, coded.from_vk(ord(part)))]


def _obey(hand: _Hand) -> None:
    orders: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()

    def listen() -> None:
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as lines:
            for line in lines:
                orders.put(json.loads(line))
        orders.put(None)

    threading.Thread(target=listen, daemon=True).start()
    until = 0.0
    while True:
        with contextlib.suppress(queue.Empty):
            if (order := orders.get(timeout=_TICK if hand.down else None)) is None:
                return
            if "press" in order and time.time() <= order["by"]:
                hand.press(order["press"])
            until = time.monotonic() + order["seconds"]
        if hand.down and (time.monotonic() >= until or hand.over_own_page()):
            hand.release()


def _main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if refusal := _refusal():
            print(refusal)
            return
        hand = _Hand()
        print("ready", flush=True)
        try:
            _obey(hand)
        finally:
            hand.release()
    except Exception as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        print(f"the desktop cannot be reached ({cause}).")


if __name__ == "__main__":
    _main()
