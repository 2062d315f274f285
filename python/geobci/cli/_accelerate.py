"""``geobci accelerate``. It has a parser of its own, since it must work without any extra."""

import argparse
import runpy
import sys
from pathlib import Path


def accelerate(program: list[str]) -> None:
    """Run a Python program with pyRiemann on geobci's kernels."""
    run_accelerated(program)


def run_accelerated(arguments: list[str]) -> None:
    parser = _parser()
    options = parser.parse_args(arguments)
    if not options.program:
        parser.error("Name the script to run.")
    name = options.program[0]
    if not options.module and not Path(name).exists():
        parser.error(f"There is no script {name}.")
    if not sys.flags.safe_path:
        sys.path[0] = str(Path.cwd() if options.module else Path(name).resolve().parent)
    from .. import _acceleration

    try:
        handle = _acceleration.accelerate(precision=options.precision)
    except ImportError as error:
        parser.exit(2, f"geobci: {error}\n")
    sys.argv = options.program
    try:
        _run(name, options.module)
    except Exception as error:
        _show_as_python_would(error)
        sys.exit(1)
    finally:
        if options.report:
            sys.stdout.flush()
            print(handle.report(), file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "geobci accelerate",
        "%(prog)s [--report] [--precision single] (SCRIPT | -m MODULE) [ARGUMENTS]",
        accelerate.__doc__,
        allow_abbrev=False,
    )
    parser.add_argument(
        "--report", action="store_true", help="End with the calls that were served."
    )
    parser.add_argument(
        "--precision",
        choices=["double", "single"],
        default="double",
        help="Single is quicker, and keeps about five digits.",
    )
    parser.add_argument("-m", dest="module", action="store_true", help="Run a module, by its name.")
    parser.add_argument(
        "program", nargs=argparse.REMAINDER, metavar="SCRIPT", help="What follows it is its own."
    )
    return parser


def _run(name: str, is_module: bool) -> None:
    if is_module:
        runpy.run_module(name, run_name="__main__", alter_sys=True)
    else:
        runpy.run_path(name, run_name="__main__")


def _show_as_python_would(error: Exception) -> None:
    """Without the frames that started the program."""
    trace = error.__traceback__
    while trace and trace.tb_frame.f_globals.get("__name__") in (__name__, "runpy"):
        trace = trace.tb_next
    sys.excepthook(type(error), error.with_traceback(trace), trace)
