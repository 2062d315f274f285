"""The process that presses keys. It is run by its path, and so imports nothing of geobci.

A desktop keeps a key down when the program that pressed it dies. So a press lasts only as long as
it is ordered to, and all is let go when the orders end, be it by ``kill -9``. An order is a line of
JSON: the ``seconds`` from now for which the keys stay down, and for new ones what to ``press`` and
``by`` when. The answers are ``ready``, ``withheld``, and why the process ends.
"""

import contextlib
import ctypes
import json
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

_OWN_TITLE = b"geobci station"
_TICK = 0.01  # seconds
_KEYBOARD, _LAYOUTS = 0x100, 4  # XKB's core keyboard, and the most layouts that it holds

#: It is called with True to do something, and with False to undo it.
Move = Callable[[bool], object]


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
        self._xlib = xlib = ctypes.CDLL("libX11.so.6")  # python-xlib knows nothing of layouts
        xlib.XOpenDisplay.restype, xlib.XkbKeycodeToKeysym.restype = ctypes.c_void_p, ctypes.c_ulong
        self._connection = ctypes.c_void_p(xlib.XOpenDisplay(None))
        if not self._connection:
            raise OSError("libX11 cannot open the display")

    def moves_for(self, character: str, shift: Move) -> list[Move]:
        """The real key, in the layout that is active. If only another has one, that layout is
        active while the key is down. pynput would fake an event, which games ignore."""
        state = ctypes.create_string_buffer(32)
        self._xlib.XkbGetState(self._connection, _KEYBOARD, state)
        active, locked = state.raw[:2]
        symbol = ord(character) if ord(character) < 256 else 0x1000000 + ord(character)
        self._xlib.XEventsQueued(self._connection, 1)  # so that it learns of a changed keyboard
        symbol_of = partial(self._xlib.XkbKeycodeToKeysym, self._connection)
        for layout in (active, *range(_LAYOUTS)):
            for level in (0, 1):
                for key in range(8, 256):
                    if symbol_of(key, layout, level) == symbol:
                        switch = [partial(self._switch, layout, locked)] * (layout != active)
                        return [*switch, *[shift] * level, partial(self._press, key)]
        return []

    def _switch(self, layout: int, former: int, on: bool) -> None:
        self._xlib.XkbLockGroup(self._connection, _KEYBOARD, layout if on else former)
        self._xlib.XSync(self._connection, 0)

    def _press(self, key: int, down: bool) -> None:
        from Xlib import X

        self._display.xtest_fake_input(X.KeyPress if down else X.KeyRelease, key)
        self._display.sync()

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


def _windows_key(character: str) -> tuple[int, bool] | None:
    """Its key in the layout of the window that has the focus, and whether it needs shift."""
    user = vars(ctypes)["WinDLL"]("user32")
    user.GetForegroundWindow.restype = user.GetKeyboardLayout.restype = ctypes.c_void_p
    thread = user.GetWindowThreadProcessId(ctypes.c_void_p(user.GetForegroundWindow()), None)
    layout = ctypes.c_void_p(user.GetKeyboardLayout(thread))
    modifiers, key = divmod(user.VkKeyScanExW(ord(character), layout) & 0xFFFF, 256)
    return (key, modifiers == 1) if modifiers <= 1 and ord(character) < 2**16 else None


def _move(controller: Any, button: Any) -> Move:
    return lambda down: controller.press(button) if down else controller.release(button)


class _Hand:
    def __init__(self) -> None:
        from pynput import keyboard, mouse

        self._keyboard, self._mouse = keyboard, mouse
        self._keys, self._buttons = keyboard.Controller(), mouse.Controller()
        self._x11 = _X11() if "xorg" in type(self._keys).__module__ else None
        self._click, self.down = False, list[Move]()

    def press(self, parts: list[str]) -> None:
        self.release()
        self._click = parts[-1].endswith("-click")
        if self.over_own_page():
            print("withheld", flush=True)
            return
        for part in parts:
            for move in self._moves_for(part):
                self.down.append(move)
                move(True)

    def release(self) -> None:
        while self.down:
            self.down.pop()(False)

    def over_own_page(self) -> bool:
        return self._x11 is not None and self._x11.own_page_gets(self._click)

    def _moves_for(self, part: str) -> list[Move]:
        """pynput sends a shifted character as text and not as a key, so no shortcut sees it."""
        key = partial(_move, self._keys)
        if part.endswith("-click"):
            return [_move(self._buttons, self._mouse.Button[part.removesuffix("-click")])]
        if len(part) > 1:
            return [key(self._keyboard.Key[part])]
        shift = key(self._keyboard.Key.shift)
        if self._x11:
            return self._x11.moves_for(part, shift) or [key(part)]
        if os.name == "nt" and (found := _windows_key(part)):
            return [*[shift] * found[1], key(self._keyboard.KeyCode.from_vk(found[0]))]
        return [shift, key(part.lower())] if part.isascii() and part.isupper() else [key(part)]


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
