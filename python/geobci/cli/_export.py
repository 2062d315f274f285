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
    """Write a model as one flat file, from which the C++ library makes the same decoder."""
    from .. import _core
    from .._pipeline import load_model, parts_of
    from .._support import notice, replacing

    parts = parts_of(load_model(model))
    if output.exists() and output.samefile(model):
        raise ValueError(f"{output} is the model itself, which Python needs. Choose another name.")
    channels, rate = parts.source.montage, parts.source.sfreq
    columns = parts.columns_in(channels, "The stream")
    settings = parts.core_settings(len(channels), columns, True, parts.settings.repair)
    exported = _core.write_model(
        settings, parts.classes, parts.commands, channels, rate, parts.timing.interval
    )
    with replacing(output) as file:
        file.write(exported)
    stored = parts.detector and parts.detector.stored
    if stored and not parts.calibrated and "intent" in parts.settings.rules:
        notice(
            "This model is a pool's. In C++ a baseline does not fit its threshold to the user's "
            "rest, as it does in Python. Make it anew from the pool, and then it does."
        )
    print_facts(
        {
            "Wrote": f"{output} ({len(exported) / 1000:,.0f} kB)",
            "Stream": f"{', '.join(channels)} at {rate:g} Hz",
            "Commands": ", ".join(f"{k} {name}" for k, name in enumerate(parts.commands)),
        }
    )
