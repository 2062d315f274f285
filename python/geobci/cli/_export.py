from pathlib import Path
from typing import Annotated

import typer

from ._arguments import ModelFile
from ._console import print_facts


def export(
    model: ModelFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The file to write, as in pilot.bin.")
    ],
) -> None:
    """Write a model as one flat file, from which the C and C++ libraries make the same decoder."""
    from .._pipeline import load_model

    loaded = load_model(model)
    loaded.export(output)
    print_facts(
        {
            "Wrote": f"{output} ({output.stat().st_size / 1000:,.0f} kB)",
            "Stream": f"{', '.join(loaded.stream_channels)} at {loaded.sfreq:g} Hz",
            "Commands": ", ".join(f"{k} {name}" for k, name in enumerate(loaded.commands)),
        }
    )
