"""Arguments that several commands share, and how their text is read."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from .._support import parse_toml

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A file from geobci calibrate.")]
Recordings = Annotated[
    list[Path], typer.Argument(metavar="REC...", help="Recordings, oldest first.")
]
FileStream = Annotated[
    str | None,
    typer.Option("--stream", help="The EEG stream's name or id, if an XDF file has several."),
]
Unit = Annotated[
    str | None, typer.Option(help="V, mV, uV or nV, if the source does not say or is wrong.")
]
Sfreq = Annotated[
    float | None, typer.Option(help="The rate in Hz, if the file does not say or is wrong.")
]
Channels = Annotated[
    str | None,
    typer.Option(
        help="Names for the file's channels in order, as in C3,Cz,-,C4, where - leaves one out; "
        "or some of its own names, to use only those."
    ),
]
FileMarkers = Annotated[
    str | None,
    typer.Option(
        "--markers", help="The streams, channels or columns that alone give the file's events."
    ),
]
Encoding = Annotated[
    str | None, typer.Option(help="The encoding of text that is not Unicode, as in cp1251 or gbk.")
]
Baseline = Annotated[Path | None, typer.Option(metavar="REC", help="The day's resting recording.")]
Local = Annotated[
    bool, typer.Option("--local", help="Look for and announce streams on this machine only.")
]
FalseCommands = Annotated[
    float | None,
    typer.Option(help="False commands to accept in an idle minute, if calibrated with --idle."),
]
Precision = Annotated[str, typer.Option(help="double, or single for a quicker decoder.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def split_list(text: str) -> list[str]:
    """A comma after a backslash parts nothing."""
    return [
        item.strip().replace("\\,", ",") for item in re.split(r"(?<!\\),", text) if item.strip()
    ]


def file_options(
    stream: str | None,
    unit: str | None,
    sfreq: float | None,
    channels: str | None,
    markers: str | None,
    encoding: str | None,
) -> dict[str, Any]:
    """The keywords of ``read_recording``."""
    names = None if channels is None else channels.split(",")
    return {
        "stream": stream,
        "unit": unit,
        "sfreq": sfreq,
        "channels": names,
        "markers": markers,
        "encoding": encoding,
    }


def parse_pairs(text: str) -> dict[str, str]:
    """``1=rest,2=left``. An item without ``=`` stands for itself."""
    pairs: dict[str, str] = {}
    items = split_list(text)
    # Where commas with no space part the pairs, those with one belong to the labels.
    if re.search(r"=[^,]*,\S", text) or len(set(items)) < len(items):
        items = split_list(
            re.sub(
                r"(^|,)([^=]+)=", lambda m: m[1] + re.sub(r"(?<!\\), ", r"\\, ", m[2]) + "=", text
            )
        )
    for item in items:
        key, value = (part.strip() for part in item.rsplit("=", 1)) if "=" in item else (item, item)
        if not key or not value or pairs.setdefault(key, value) != value:
            raise ValueError(
                f"Cannot use {item!r} in {text!r}. Name each once, as in 1=rest,2=left."
            )
    return pairs


def parse_span(text: str, option: str) -> tuple[float, float]:
    """``8-24``, or ``-0.5:3`` where a dash would be a sign."""
    cut = next((text.find(mark, 1) for mark in ":,-" if text.find(mark, 1) > 0), 0)
    try:
        return float(text[:cut]), float(text[cut + 1 :])
    except ValueError:
        raise ValueError(
            f"{option} takes two numbers, as in 8-24 or 0.5-3.5, not {text!r}."
        ) from None


def parse_assignments(assignments: list[str], into: dict[str, Any]) -> None:
    """``gates.amplitude.limit=100``, with the value in TOML or as plain text."""
    for assignment in assignments:
        path, equals, text = assignment.partition("=")
        if not equals:
            raise ValueError(f"--set takes KEY=VALUE, as in half_life=60, not {assignment!r}.")
        try:
            value = parse_toml(f"value = {text}", f"--set {path}")["value"]
        except tomllib.TOMLDecodeError:
            value = text.strip()
        *sections, key = path.strip().split(".")
        table = into
        for section in sections:
            inner = table.get(section, {})
            table[section] = (
                dict(inner) if isinstance(inner, dict) else {name: {} for name in _names(inner)}
            )
            table = table[section]
        table[key] = value


def _names(value: object) -> list[str]:
    return value if isinstance(value, list) else [value] if isinstance(value, str) else []


def apply_local(local: bool) -> None:
    if local:
        from .._live import keep_local

        keep_local()
