"""The ``geobci`` command. Exit status: 0 done, 2 bad input or a failed save, 130 interrupted."""

import importlib.util
import io
import sys

from .. import build_info
from .._support import import_extra

_BASE_HELP = """\
Usage: geobci [--version] COMMAND [ARGS]...

  An adaptive brain-computer interface: EEG in, commands out.

Commands:
  accelerate  Run a pyRiemann program on geobci's kernels.

The others, such as demo, calibrate, run and train, come with: pip install "geobci[app]"\
"""


def main() -> None:
    if sys.argv[1:2] == ["accelerate"]:  # needs no extra, and the program's errors stay its own
        from ._accelerate import run_accelerated

        run_accelerated(sys.argv[2:])
        return
    # Names come from files, and the terminal's encoding may lack their letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.argv[1:] == ["--version"]:
        print("geobci {version} ({simd})".format(**build_info()))
        return
    if sys.argv[1:] in ([], ["--help"]) and not importlib.util.find_spec("typer"):
        print(_BASE_HELP)
        return
    try:
        import_extra("typer", "The geobci command")
        from ._app import app
        from ._console import showing_notices

        with showing_notices():
            app(prog_name="geobci")
    except (ValueError, OSError, ImportError) as error:
        described = (
            f"{error.filename}: {error.strerror}."
            if isinstance(error, OSError) and error.filename
            else error
        )
        print(f"geobci: {described}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("geobci: Out of memory. Use fewer channels, bands or recordings.", file=sys.stderr)
        sys.exit(2)
