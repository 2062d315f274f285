"""UDP, for the outputs that speak it."""

import contextlib
import socket


class Datagrams:
    def __init__(self, host: str, port: int, protocol: str) -> None:
        try:
            self._address = (socket.gethostbyname(host), port)
        except (OSError, ValueError, TypeError) as error:
            raise ValueError(
                f"The {protocol} host {host!r} is unknown ({error}). Check its spelling."
            ) from error
        self.target = f"{protocol} {self._address[0]}:{port}"
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)

    def send(self, datagram: bytes) -> None:
        with contextlib.suppress(OSError):  # the receiver may not be up, and must not stop us
            self._socket.sendto(datagram, self._address)

    def close(self) -> None:
        self._socket.close()
