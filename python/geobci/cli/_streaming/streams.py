from typing import Annotated

import typer

from .._arguments import Local, apply_local
from .._console import print_table, results


def streams(
    wait: Annotated[float, typer.Option(min=0.1, max=600, help="Seconds to listen.")] = 1.0,
    local: Local = False,
) -> None:
    """List the LSL streams in sight."""
    from ..._live import visible_streams

    apply_local(local)
    rows = [
        [
            s.name(),
            s.type(),
            s.source_id(),
            s.hostname(),
            s.channel_count(),
            f"{s.nominal_srate():g} Hz" if s.nominal_srate() else "irregular",
        ]
        for s in visible_streams(wait)
    ]
    if rows:
        print_table(["Name", "Type", "Source id", "Host", "Channels", "Rate"], rows, text_columns=4)
    else:
        results.print(
            "No stream is in sight. Start the amplifier's LSL program, or geobci replay REC."
        )
