"""A desktop of the tests' own, with real windows that tell which keys and clicks reach them."""

import contextlib
import os
import re
import subprocess
import sys

import pytest

from support.live import Process, wait_until

needs_x11 = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb")
_EVENT = re.compile(
    r"^((?:Key|Button)(?:Press|Release)) event, serial \d+, synthetic NO.*\n.*\n"
    r".*?(?:keysym 0x\w+, |button )(\w+)",
    re.MULTILINE,
)


class Window(Process):
    """Events that are marked as faked do not count, as in many programs."""

    def __init__(self, title, left, env):
        self._env, geometry = env, f"300x300+{left}+0"
        super().__init__(["xev", "-name", title, "-geometry", geometry], env=env)
        self.expect("MapNotify")
        self._id = int(re.search(r"Outer window is (\w+)", self.text)[1], 16)

    def focus(self):
        self._do("windowfocus", "--sync", self._id)

    def point_at(self):
        self._do("mousemove", "--window", self._id, 150, 150)

    def events(self):
        return [" ".join(event) for event in _EVENT.findall(self.text)]

    def wait_for(self, event, times=1):
        wait_until(lambda: self.events().count(event) >= times, self.events)

    def _do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self._env, check=True, timeout=60)


class Desktop(contextlib.ExitStack):
    """``events`` and ``wait_for`` are those of its first window, which has the focus."""

    def __enter__(self):
        with contextlib.ExitStack() as started:
            command = ["Xvfb", "-displayfd", 1, "-nolisten", "tcp", "-noreset"]
            command += ["-ardelay", 60000]  # so that a held key does not repeat
            server = started.enter_context(Process([*command, "-screen", 0, "800x400x24"]))
            started.callback(lambda: (server.process.terminate(), server.process.wait()))
            number = wait_until(lambda: re.search(r"^\d+$", server.text, re.M), lambda: server.text)
            self.display, self._left = f":{number[0]}", 0
            self.variables = {
                "DISPLAY": self.display,
                "WAYLAND_DISPLAY": "",
                "XDG_SESSION_TYPE": "",
            }
            self.push(started.pop_all())
        self.window = self.open("a game")
        self.window.focus()
        self.window.point_at()
        self.events, self.wait_for = self.window.events, self.window.wait_for
        return self

    def open(self, title):
        left, self._left = self._left, 400
        return self.enter_context(Window(title, left, os.environ | self.variables))

    def tap(self, code):
        """A key by its place, as a keyboard sends it. xdotool would switch the layout."""
        from Xlib import X, display

        with contextlib.closing(display.Display(self.display)) as connection:
            for event in (X.KeyPress, X.KeyRelease):
                connection.xtest_fake_input(event, code)
            connection.sync()
