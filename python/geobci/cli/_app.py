"""The list of commands. Each imports what it needs only when it runs, so that help is quick."""

import importlib
import importlib.util
from typing import Annotated

import typer

from .. import build_info

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

for name in (
    "demo",
    "calibrate",
    "evaluate",
    "run",
    "replay",
    "streams",
    "info",
    "train",
    "race",
    "compare",
    "report",
    "predict",
):
    if importlib.util.find_spec(f"._{name}", __package__):
        app.command()(getattr(importlib.import_module(f"._{name}", __package__), name))


def _show_version(wanted: bool) -> None:
    if wanted:
        print("geobci {version} ({simd})".format(**build_info()))
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """An adaptive brain-computer interface: EEG in, commands out. Start with: geobci demo"""
