"""Commands as Open Sound Control messages, for music, light and game engines."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..._pipeline import Model
from ..._support import flag, import_extra, option, require_known, table, text, whole
from .datagrams import Datagrams
from .device import CALL, Device
from .udp import sent_commands

_ADDRESS = re.compile(r"(/[^\x00-\x20\x7f-\U0010ffff#*,/?\[\]{}]+)+")  # OSC 1.0
_LONGEST_ADDRESS = 200


@dataclass(frozen=True)
class OscSettings:
    """A command sends 1.0 to its address. With ``hold``, the end of its effort sends 0.0."""

    host: str = option("127.0.0.1", text)
    port: int = option(9000, whole(1, 65535))
    addresses: Mapping[str, str] = option({}, table(text))
    hold: bool = option(False, flag)

    def __post_init__(self) -> None:
        for address in self.addresses.values():
            if len(address) > _LONGEST_ADDRESS or not _ADDRESS.fullmatch(address):
                raise ValueError(
                    f"{address!r} is no OSC address. Write it like /bci/left, in plain ASCII and "
                    "without spaces."
                )


class OscDevice(Device):
    def __init__(self, model: Model, settings: OscSettings) -> None:
        for name in settings.addresses:
            require_known("command in osc.addresses:", name, [*model.commands, CALL])
        named = settings.addresses.keys() & set(model.commands)
        self._listed = {**({} if named else _default_addresses(model)), **settings.addresses}
        self._addresses = dict(self._listed)
        if CALL not in model.commands:
            self._addresses.setdefault(CALL, f"/geobci/{CALL}")
        self.commands, self._holds = list(self._addresses), settings.hold
        self._build = import_extra("pythonosc.osc_message_builder", "OSC").build_msg
        self._receiver = Datagrams(settings.host, settings.port, "OSC")

    def describe(self) -> str:
        sent = ", ".join(f"{name} as {address}" for name, address in self._listed.items())
        return f"Sending to {self._receiver.target}: {sent}."

    def press(self, command: str) -> bool:
        self._pressed = self._addresses[command]
        self._receiver.send(self._build(self._pressed, 1.0).dgram)
        return self._holds

    def release(self) -> None:
        self._receiver.send(self._build(self._pressed, 0.0).dgram)

    def close(self) -> None:
        self._receiver.close()


def _default_addresses(model: Model) -> dict[str, str]:
    plain = {name: re.sub(r"[^\w.-]", "_", name, flags=re.ASCII) for name in sent_commands(model)}
    if len(set(plain.values())) < len(plain):
        raise ValueError(
            f"OSC addresses are ASCII, which cannot tell {', '.join(plain)} apart. Give each one "
            "in osc.addresses."
        )
    return {name: f"/geobci/{end}" for name, end in plain.items()}
