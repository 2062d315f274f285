"""Sending commands to a game over UDP."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..._pipeline import Model, parts_of
from ..._race import BRAINDRIVER_PORT, assign_codes, game_byte
from ..._support import option, require_known, table, text, whole
from .datagrams import Datagrams
from .decision import Decision
from .device import CALL, Device


def sent_commands(model: Model) -> list[str]:
    silent = parts_of(model).settings.silent_classes
    return [name for name in model.commands if name not in silent]


def default_codes(model: Model) -> dict[str, int]:
    """Resting steers nothing, even where it is not a silent class."""
    return assign_codes([name for name in sent_commands(model) if name.lower() != "rest"])


@dataclass(frozen=True)
class UdpSettings:
    """Each command becomes the byte ``10 * player + code``. One without a code sends nothing."""

    host: str = option("127.0.0.1", text)
    port: int = option(BRAINDRIVER_PORT, whole(1, 65535))
    player: int = option(1, whole(0, 24))
    codes: Mapping[str, int] = option({}, table(whole(0, 255)))

    def bytes_for(self, model: Model) -> dict[str, bytes]:
        for name in self.codes:
            require_known("command in udp.codes:", name, [*model.commands, CALL])
        named = self.codes.keys() & set(model.commands)
        codes = {**({} if named else default_codes(model)), **self.codes}
        if not codes:
            raise ValueError(
                f"None of the classes ({', '.join(model.classes)}) sends a command to the game. "
                f"Say which game code each has, as in --udp-codes {model.commands[0]}=1."
            )
        if 10 * self.player + max(codes.values()) > 255:
            raise ValueError(
                "10 * udp.player + code must fit one byte. Lower the player or the codes."
            )
        return {name: game_byte(self.player, code) for name, code in codes.items()}


class UdpOutput(Device):
    """A device. Since it never blocks, it can also be given the decisions themselves."""

    def __init__(self, model: Model, settings: UdpSettings) -> None:
        self._bytes = settings.bytes_for(model)
        self.commands = list(self._bytes)
        self._unsent = [name for name in sent_commands(model) if name not in self._bytes]
        self._game = Datagrams(settings.host, settings.port, "UDP")

    def describe(self) -> str:
        sent = ", ".join(f"{name} as {byte[0]}" for name, byte in self._bytes.items())
        sentence = f"Sending to {self._game.target}: {sent}."
        if not self._unsent:
            return sentence
        return (
            f"{sentence} The game has no code for {', '.join(self._unsent)}, so it is not sent. "
            "Choose the codes with --udp-codes, or in the udp table."
        )

    def send(self, decision: Decision) -> None:
        if decision.command in self._bytes:
            self.press(decision.command)

    def press(self, command: str) -> bool:
        self._game.send(self._bytes[command])
        return False

    def close(self) -> None:
        self._game.close()
