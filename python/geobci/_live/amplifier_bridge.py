"""A BrainFlow board as an LSL stream."""

import contextlib
import math
import os
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._data import default_names, looks_like_eog
from .._readers import LEFT_OUT
from .._support import import_extra
from .lsl import load_pylsl, open_outlet

_TICK = 0.005  # seconds between looks at the board
_SILENCE = 2.0  # seconds
_LINGER = 0.5  # liblsl drops what a receiver has not yet pulled when the outlet closes
_PLAYBACK = "PLAYBACK_FILE_BOARD"
_GANGLIONS = ("GANGLION_BOARD", "GANGLION_NATIVE_BOARD")
_ANT = "ANT_NEURO"  # these give volts, and their trigger as the first of the other channels
_QUOTED = 3  # lines of the log
_NOT_OFFERED = ("NO_BOARD", "STREAMING_BOARD")  # the second only relays another program's
#: BrainFlow's key for each other sensor, with its name and unit. Gyroscopes differ in theirs.
_SENSORS = {
    "accel_channels": ("Accelerometer", "g"),
    "gyro_channels": ("Gyroscope", ""),
    "battery_channel": ("Battery", ""),
    "package_num_channel": ("Counter", ""),
    "marker_channel": ("Markers", ""),
}


class _Channel(NamedTuple):
    row: int
    label: str
    kind: str
    unit: str
    factor: float = 1.0


def bridge_amplifier(
    board: str,
    connection: Mapping[str, Any],
    name: str | None,
    channels: Sequence[str] | None,
    duration: float | None,
    report: Callable[[str], None],
    stop: threading.Event,
    configuration: Sequence[str] = (),
) -> None:
    """``connection`` has fields of BrainFlow's input parameters, with boards by their names. The
    ``configuration`` goes to the board before it starts, one command after the other."""
    brainflow = import_extra("brainflow", "Streaming a board", "boards")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "pkg_resources is deprecated")  # BrainFlow's concern
        brainflow.BoardShim.disable_board_logger()
    if duration is not None and not duration > 0:
        raise ValueError(f"duration must be a positive number of seconds, not {duration}.")
    chosen, parameters = _board_named(brainflow, board), brainflow.BrainFlowInputParams()
    given = {key: value for key, value in connection.items() if value is not None}
    described = chosen
    if chosen.name == _PLAYBACK:
        if not {"file", "master_board"} <= set(given):
            raise ValueError(
                "Playback needs --file, and --master-board for the board that made it."
            )
        described = _board_named(brainflow, given["master_board"])
        given["master_board"] = described.value
    elif "master_board" in given:
        raise ValueError("--master-board is for the board playback-file. Leave it out.")
    if chosen.name in _GANGLIONS:  # BrainFlow would read an older firmware's packets as noise
        given.setdefault("other_info", "fw:auto")
    vars(parameters).update(given)

    facts = brainflow.BoardShim.get_board_descr(described.value)
    layout = _channels(facts, channels, described.name)
    labels, rows = [channel.label for channel in layout], [channel.row for channel in layout]
    name = name or f"geobci-{_short(described.name)}"
    factors = np.array([channel.factor for channel in layout])
    with _session(brainflow, chosen, parameters) as shim:
        for command in configuration:
            report(f"Sent {command!r} to the board. {shim.config_board(command).strip()}".strip())
        rate = _rate(shim, facts, configuration)
        shim.start_stream()
        units, kinds = [channel.unit for channel in layout], [channel.kind for channel in layout]
        outlet = open_outlet(name, "EEG", labels, rate, "double64", units, kinds)
        eeg = ", ".join(channel.label for channel in layout if channel.unit == "microvolts")
        hint = "" if channels else " If the electrodes are elsewhere, name them with --channels."
        report(f"Streaming {name!r} at {rate:g} Hz: {eeg}.{hint}")
        for data in _chunks(shim, duration or math.inf, report, stop):
            stamps = _on_lsl_clock(data[facts["timestamp_channel"]])
            outlet.push_chunk(np.ascontiguousarray(data[rows].T * factors), stamps.tolist())
        stop.wait(_LINGER)


def _rate(shim: Any, facts: Mapping[str, Any], configuration: Sequence[str]) -> float:
    """Older releases of BrainFlow know only a board's usual rate."""
    for command in reversed(configuration):
        if command.startswith("sampling_rate:"):
            return float(command.partition(":")[2])
    if configuration and hasattr(shim, "get_board_sampling_rate"):
        return float(shim.get_board_sampling_rate())
    return float(facts["sampling_rate"])


def _short(name: str) -> str:
    return name.lower().replace("_board", "").replace("_", "-")


def _board_named(brainflow: Any, name: str) -> Any:
    boards = [board for board in brainflow.BoardIds if board.name not in _NOT_OFFERED]
    wanted = _short(name.strip().replace("-", "_"))
    for board in boards:
        if name == str(board.value) or _short(board.name) in (wanted, f"{wanted}-file"):
            return board
    listed = ", ".join(sorted(_short(board.name) for board in boards))
    raise ValueError(f"There is no board {name!r}. Choose one of: {listed}.")


def _channels(facts: Mapping[str, Any], names: Sequence[str] | None, board: str) -> list[_Channel]:
    is_ant, board = board.startswith(_ANT), _short(board)
    if not (rows := facts.get("eeg_channels")):
        raise ValueError(f"The board {board} has no EEG. Choose another.")
    usual = facts.get("eeg_names", "").split(",")
    names = names or (usual if len(usual) == len(rows) else default_names(len(rows)))
    if len(names) != len(rows):
        raise ValueError(
            f"The board {board} has {len(rows)} channels of EEG, but {len(names)} are named. Give "
            f"one name for each, with {LEFT_OUT} for any to leave out."
        )
    channels = [
        _Channel(row, label, "EOG" if looks_like_eog(label) else "EEG", "microvolts", 1e6**is_ant)
        for row, label in zip(rows, names, strict=True)
        if label != LEFT_OUT
    ]
    if is_ant:
        channels.append(_Channel(facts["other_channels"][0], "Trigger", "Trigger", ""))
    for key, (kind, unit) in _SENSORS.items():
        if isinstance(places := facts.get(key), int):
            channels.append(_Channel(places, kind, kind, unit))
        elif places:
            axes = zip(places, "XYZ", strict=False)
            channels += [_Channel(row, f"{kind} {axis}", kind, unit) for row, axis in axes]
    return channels


@contextlib.contextmanager
def _session(brainflow: Any, board: Any, parameters: Any) -> Iterator[Any]:
    """BrainFlow's errors are bare codes, and only its log has the cause."""
    shim = brainflow.BoardShim(board.value, parameters)
    with tempfile.TemporaryDirectory() as folder:
        shim.enable_board_logger()
        shim.set_log_file(str(log := Path(folder, "brainflow.log")))
        try:
            shim.prepare_session()
            yield shim
        except brainflow.BrainFlowError as error:
            lines = log.read_text(errors="replace").splitlines()
            said = [line.partition("[error] ")[2] for line in lines if "[error] " in line]
            raise OSError(
                f"BrainFlow cannot use the board {_short(board.name)} "
                f"({'; '.join([str(error), *said[-_QUOTED:]])}). Check that it is on and that no "
                "other program has it, and say where it is with --serial-port, --mac-address, "
                "--serial-number, --ip-address or --file."
            ) from None
        finally:
            with contextlib.suppress(brainflow.BrainFlowError):
                shim.release_session()
            shim.set_log_file(os.devnull)  # Windows removes no file that is open


def _chunks(
    shim: Any, duration: float, report: Callable[[str], None], stop: threading.Event
) -> Iterator[Any]:
    heard, is_silent = time.monotonic(), False
    deadline = heard + duration
    while not stop.wait(_TICK) and (now := time.monotonic()) < deadline:
        if (data := shim.get_board_data()).size:
            if is_silent:
                report("The board is sending again.")
            heard, is_silent = now, False
            yield data
        elif not is_silent and now - heard > _SILENCE:
            is_silent = True
            report("The board has gone silent.")


def _on_lsl_clock(unix_times: Any) -> Any:
    """Measured anew each time, since the wall clock may be set while the board runs."""
    return unix_times + (load_pylsl().local_clock() - time.time())
