"""Working another program's controls. A new kind of them is one more :class:`Device`."""

import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable

from .decision import LATEST_COMMAND
from .holding import LET_GO

_TICK = 0.05  # seconds
_CLOSING = 2.0
#: The user's call for help, which can be mapped like a command.
CALL = "call"


class Device:
    """Something with a button for each of its ``commands``. One thread works it, and may block.

    Attributes:
        trouble: An alarm, or empty.
    """

    commands: list[str]
    trouble = ""

    def describe(self) -> str:
        raise NotImplementedError

    def press(self, command: str) -> bool:
        """Whether the button stays down, until ``release``."""
        raise NotImplementedError

    def keep(self) -> None:
        """Called many times a second while a button is down."""

    def release(self) -> None:
        """Lets go of the button that is down."""

    def close(self) -> None:
        raise NotImplementedError


class DeviceThread:
    """No call waits for the device. It gets no late command, and no button stays down for longer
    than it is told to."""

    def __init__(self, device: Device, report: Callable[[str], None]) -> None:
        self.device, self._report, self._failure = device, report, ""
        self._orders: queue.SimpleQueue[tuple[float, str] | None] = queue.SimpleQueue()
        self._tests: list[threading.Timer] = []
        self._held: str | None = None
        self._until = 0.0
        self._thread = threading.Thread(target=self._serve, name="geobci-output", daemon=True)
        self._thread.start()

    @property
    def trouble(self) -> str:
        return self._failure or self.device.trouble

    def press(self, command: str) -> None:
        """A button that holds needs ``hold_for`` first."""
        if not self._failure:
            self._orders.put((time.monotonic(), command))

    def hold_for(self, seconds: float) -> None:
        self._until = time.monotonic() + seconds

    def release(self) -> None:
        self._until = 0.0

    def tap(self, command: str) -> None:
        self.hold_for(LET_GO)
        self.press(command)

    def test(self, command: str, delay: float) -> None:
        self._tests = [*filter(threading.Timer.is_alive, self._tests)]
        self._tests.append(timer := threading.Timer(delay, self.tap, [command]))
        timer.start()

    def close(self) -> None:
        for timer in self._tests:
            timer.cancel()
        self._orders.put(None)
        self._thread.join(_CLOSING)
        self.device.close()

    def _serve(self) -> None:
        try:
            while (order := self._next_order()) is not None:
                self._carry_out(*order)
            self._let_go()
        except Exception as error:  # whatever it is, decoding and the other outputs go on
            self._failure = f"OUTPUT FAILED: {error}"
            self._report(self._failure)
            with contextlib.suppress(Exception):
                self._let_go()

    def _next_order(self) -> tuple[float, str] | None:
        try:
            return self._orders.get(timeout=None if self._held is None else _TICK)
        except queue.Empty:
            return -math.inf, ""

    def _carry_out(self, given: float, command: str) -> None:
        now = time.monotonic()
        is_due = now - given <= LATEST_COMMAND and command != self._held
        if is_due or now > self._until:
            self._let_go()
        if self._held is not None:
            self.device.keep()
        elif is_due and command in self.device.commands and self.device.press(command):
            self._held = command

    def _let_go(self) -> None:
        if self._held is not None:
            self._held = None
            self.device.release()
