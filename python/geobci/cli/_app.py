"""The list of commands. Each imports what it needs only when it runs, so that help is quick."""

from typing import Annotated

import typer

from .. import build_info
from ._accelerate import accelerate
from ._calibrate import calibrate
from ._compare import compare
from ._evaluate import evaluate
from ._export import export
from ._info import info
from ._pool import pool
from ._predict import predict
from ._repeats import Command
from ._report import report
from ._streaming import demo, home, race, replay, run, stream, streams, train

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

for command in (
    demo,
    calibrate,
    pool,
    evaluate,
    export,
    run,
    replay,
    stream,
    streams,
    info,
    train,
    home,
    race,
    compare,
    report,
    predict,
):
    app.command(cls=Command)(command)
app.command(context_settings={"allow_interspersed_args": False, "ignore_unknown_options": True})(
    accelerate
)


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
