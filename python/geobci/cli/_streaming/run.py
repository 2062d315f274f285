import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._arguments import (
    Baseline,
    FalseCommands,
    Local,
    ModelFile,
    Precision,
    Unit,
    apply_local,
    parse_pairs,
    split_list,
)
from .._console import results, stop_on_signals
from .live_view import LiveView, print_status

if TYPE_CHECKING:
    from ..._pipeline import Model


def run(
    model: ModelFile,
    stream: Annotated[
        str | None, typer.Option(help="The EEG stream's name or source id, if there are several.")
    ] = None,
    false_commands: FalseCommands = None,
    record: Annotated[
        Path | None,
        typer.Option(metavar="OUT.xdf", help="Record EEG, markers and decisions to a new file."),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(help="Stop so many seconds after connecting.")
    ] = None,
    wait: Annotated[float, typer.Option(help="Seconds to look for the stream at first.")] = 30.0,
    baseline: Baseline = None,
    rest: Annotated[
        float | None,
        typer.Option(help="Take so many seconds at the start of the stream as the baseline."),
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Resume the adaptation from this file, and save it there."
        ),
    ] = None,
    markers: Annotated[
        str | None,
        typer.Option(
            help="The stream with the cues, to retrain on or to record; STREAM:COLUMN; or a "
            "trigger channel of the EEG."
        ),
    ] = None,
    udp: Annotated[
        bool, typer.Option("--udp", help="Send commands to a BrainDriver game.")
    ] = False,
    udp_address: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="The game's address; 127.0.0.1:5555 by default."),
    ] = None,
    udp_player: Annotated[
        int | None, typer.Option(help="The player's number; 1 by default.")
    ] = None,
    udp_codes: Annotated[
        str | None,
        typer.Option(
            help="Command=code; by default left=1, right=3, and the others take what is left."
        ),
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(metavar="TOML", help="A settings file, for its udp table.")
    ] = None,
    unit: Unit = None,
    sfreq: Annotated[
        float | None, typer.Option(help="The baseline's rate in Hz, if its file does not say.")
    ] = None,
    local: Local = False,
    repair: Annotated[
        bool, typer.Option("--repair", help="Repair failed electrodes even if the model does not.")
    ] = False,
    exclude: Annotated[
        str,
        typer.Option(
            help="Channels to do without, as in C3,Cz. The stream may lack them.",
            show_default=False,
        ),
    ] = "",
    outputs: Annotated[
        Path | None,
        typer.Option(metavar="TOML", help="A file that maps commands to keys, clicks, OSC or UDP."),
    ] = None,
    test_output: Annotated[
        str | None,
        typer.Option(
            metavar="COMMAND", help="Send this command to the --outputs once, with no EEG."
        ),
    ] = None,
    precision: Precision = "double",
) -> None:
    """Decode a live stream. Publishes geobci-probabilities, -intent and -commands."""
    from ..._live import INCOMPLETE, run_live
    from ..._pipeline import load_model
    from ..._readers import read_recording
    from ..._support import read_toml

    apply_local(local)
    loaded, game = load_model(model), _udp_options(udp_address, udp_player, udp_codes)
    if false_commands is not None:
        loaded = loaded.with_rules(false_commands=false_commands)
    if test_output is not None:
        _test(loaded, outputs, test_output)
        return
    tables = read_toml(settings or {})
    if {"keys", "osc", "outputs"} & set(tables) and outputs is None:
        print_status(f"Of {settings}, only udp is used. Keys and OSC need --outputs.")
    from_file = None if settings == outputs else tables.get("udp")
    view, incomplete = LiveView(loaded.classes), False

    def report(message: str) -> None:
        nonlocal incomplete
        incomplete |= message.startswith(INCOMPLETE)
        print_status(message)

    with stop_on_signals() as stop, view.showing():
        run_live(
            loaded,
            stream,
            duration=duration,
            wait=wait,
            markers=markers,
            unit=unit,
            baseline=read_recording(baseline, unit=unit, sfreq=sfreq) if baseline else None,
            rest=rest,
            state=state,
            record=record,
            udp=dict(from_file or {}) | game if udp or game or from_file is not None else None,
            on_decision=view.add,
            on_status=report,
            stop=stop,
            repair=repair,
            exclude=split_list(exclude),
            outputs=outputs,
            precision=precision,
        )
    results.print(view.summary())
    if incomplete:
        raise OSError(f"{record} lacks its end, though it opens. Free some space for the next run.")


def _test(model: "Model", outputs: Path | None, command: str) -> None:
    from ..._live import Outputs, OutputSettings

    if outputs is None:
        raise ValueError("--test-output needs the file of outputs. Name it with --outputs.")
    with closing(Outputs(OutputSettings.read(outputs), model, print_status, keys=True)) as opened:
        for sentence in opened.describe():
            print_status(sentence)
        time.sleep(opened.test(None, command))


def _udp_options(address: str | None, player: int | None, codes: str | None) -> dict[str, Any]:
    host, _, port = (address or "").partition(":")
    try:
        given = {
            "host": host or None,
            "port": int(port) if port else None,
            "player": player,
            "codes": {name: int(code) for name, code in parse_pairs(codes).items()}
            if codes
            else None,
        }
    except ValueError:
        raise ValueError(
            "Write --udp-address as 127.0.0.1:5555, and --udp-codes as left=1,right=3."
        ) from None
    return {key: value for key, value in given.items() if value is not None}
