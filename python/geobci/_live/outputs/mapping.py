"""Which command does what in other programs, and all the devices that this takes."""

import contextlib
import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..._pipeline import Model
from ..._support import SettingsSource, build, nested, option, optional, read_toml, table
from .decision import Decision
from .device import CALL, Device, DeviceThread
from .holding import LET_GO, Holding
from .keys import Key, KeyDevice, PageHas
from .osc import OscDevice, OscSettings
from .udp import UdpOutput, UdpSettings

_TO_SWITCH_WINDOWS = 3.0  # seconds


@dataclass(frozen=True)
class OutputSettings:
    """docs/settings.md describes each table."""

    keys: Mapping[str, Key] = option({}, table(Key.read))
    osc: OscSettings | None = option(None, optional(nested(OscSettings, "osc")))
    udp: UdpSettings | None = option(None, optional(nested(UdpSettings, "udp")))

    @classmethod
    def read(cls, source: SettingsSource) -> "OutputSettings":
        return build(cls, read_toml(source), "outputs")

    def table(self) -> dict[str, Any]:
        """What ``read`` takes."""
        return {name: part for name, part in dataclasses.asdict(self).items() if part}


class Outputs:
    """One output for all the devices. No key is pressed unless ``keys`` asks for it.

    Raises:
        ValueError: If a command or a host is unknown.
        OSError: If the desktop forbids pressing keys; it says why.
    """

    def __init__(
        self,
        settings: OutputSettings,
        model: Model,
        report: Callable[[str], None],
        keys: bool = False,
        page_has: PageHas | None = None,
    ) -> None:
        self._holding, self._report = Holding(model), report
        self._threads: dict[str, DeviceThread] = {}
        with contextlib.ExitStack() as opened:

            def add(name: str, device: Device) -> None:
                self._threads[name] = DeviceThread(device, report)
                opened.callback(self._threads[name].close)

            if settings.udp:
                add("udp", UdpOutput(model, settings.udp))
            if settings.osc:
                add("osc", OscDevice(model, settings.osc))
            if settings.keys and keys:
                add("keys", KeyDevice(model, settings.keys, report, page_has))
            self._opened = opened.pop_all()

    @property
    def trouble(self) -> str:
        return " ".join(filter(None, (thread.trouble for thread in self._threads.values())))

    def describe(self) -> list[str]:
        return [thread.device.describe() for thread in self._threads.values()]

    def send(self, decision: Decision) -> None:
        effort, was_going_on = self._holding, self._holding.command is not None
        effort.follow(decision)
        for thread in self._threads.values():
            if effort.command is not None:
                thread.hold_for(LET_GO + effort.step)
            elif was_going_on:
                thread.release()
            if decision.command is not None:
                thread.press(decision.command)

    def release(self) -> None:
        """Lets go of whatever an effort holds."""
        if self._holding.command is not None:
            self._holding.end()
            for thread in self._threads.values():
                thread.release()

    def call(self) -> None:
        for thread in self._threads.values():
            thread.tap(CALL)

    def test(self, output: str | None, command: str) -> float:
        """Sends a command once, to one output or to all. Gives the seconds until that is done."""
        threads = {
            name: thread
            for name, thread in self._threads.items()
            if output in (None, name) and command in thread.device.commands
        }
        if not threads:
            raise ValueError(
                f"{command!r} goes to no output{f' named {output}' if output else ''} that is "
                "switched on. Map it, and switch that on."
            )
        delay = _TO_SWITCH_WINDOWS if "keys" in threads else 0
        for thread in threads.values():
            thread.test(command, delay)
        wait = f" in {delay:g} s: click the window that should get it." if delay else "."
        self._report(f"Testing {command} on {' and '.join(threads)}{wait}")
        return delay + LET_GO

    def close(self) -> None:
        self._opened.close()
