from pathlib import Path
from typing import Annotated

import typer

from .._arguments import Local, apply_local
from .._console import messages, stop_on_signals


def stream(
    board: Annotated[
        str,
        typer.Argument(
            metavar="BOARD",
            help="BrainFlow's name or id for it, such as cyton, muse-2, unicorn or synthetic.",
        ),
    ],
    serial_port: Annotated[
        str | None, typer.Option(help="The board's port, as in COM3 or /dev/ttyUSB0.")
    ] = None,
    mac_address: Annotated[
        str | None, typer.Option(help="The address of a Bluetooth board.")
    ] = None,
    serial_number: Annotated[
        str | None, typer.Option(help="Which board, if several are in reach.")
    ] = None,
    ip_address: Annotated[str | None, typer.Option(help="The address of a Wi-Fi board.")] = None,
    ip_port: Annotated[int | None, typer.Option(help="Where a Wi-Fi board is to send.")] = None,
    file: Annotated[
        Path | None, typer.Option(help="For the board playback-file: a file that BrainFlow saved.")
    ] = None,
    master_board: Annotated[
        str | None, typer.Option(metavar="BOARD", help="The board that made that file.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(help="The stream's name; geobci-BOARD by default.")
    ] = None,
    channels: Annotated[
        str | None,
        typer.Option(help="Where the electrodes are, as in C3,Cz,-,C4; - leaves one out."),
    ] = None,
    duration: Annotated[float | None, typer.Option(help="Stop after so many seconds.")] = None,
    local: Local = False,
    other_info: Annotated[
        str | None,
        typer.Option(help="BrainFlow's other_info for the board. A Ganglion gets fw:auto."),
    ] = None,
    config: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COMMAND",
            help="Send this to the board before it starts, as in sampling_rate:500. Repeatable.",
        ),
    ] = None,
) -> None:
    """Put an OpenBCI, Muse, Unicorn or other BrainFlow board on LSL."""
    from ..._live import bridge_amplifier
    from ..._readers import channel_names
    from ..._support import existing_file

    apply_local(local)
    connection = {
        "serial_port": serial_port,
        "mac_address": mac_address,
        "serial_number": serial_number,
        "ip_address": ip_address,
        "ip_port": ip_port,
        "file": file and str(existing_file(file)),
        "master_board": master_board,
        "other_info": other_info,
    }
    names = None if channels is None else channel_names(channels)
    with stop_on_signals() as stop:
        bridge_amplifier(
            board, connection, name, names, duration, messages.print, stop, config or ()
        )
