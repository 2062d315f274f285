"""The terminal's view of a live decoder."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from rich.console import Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from .._console import messages

if TYPE_CHECKING:
    from ..._live import Decision


def print_status(message: str) -> None:
    """A message that opens in capitals is an alarm."""
    messages.print(
        message,
        style="bold white on red" if message[:3].isupper() and message[:2].isalpha() else None,
    )


class LiveView:
    """``add`` is cheap. Drawing happens on the display's own thread."""

    def __init__(self, classes: Sequence[str]) -> None:
        self._classes = classes
        self._latest: Decision | None = None
        self._latencies: deque[float] = deque(maxlen=1000)
        self._commands = Counter[str]()
        self._last_command, self._count = "none yet", 0
        self.footer = ""

    def add(self, decision: "Decision") -> None:
        self._latest = decision
        self._count += 1
        self._latencies.append(decision.latency)
        if decision.command is not None:
            self._last_command = decision.command
            self._commands[decision.command] += 1

    @contextmanager
    def showing(self) -> Iterator[None]:
        if not messages.is_terminal:
            yield
            return
        with Live(self, console=messages, refresh_per_second=8, transient=True):
            yield

    def summary(self) -> str:
        sent = ", ".join(f"{count} {name}" for name, count in sorted(self._commands.items()))
        return f"{self._count} decisions; commands: {sent or 'none'}; latency {self._latency()}."

    def _latency(self) -> str:
        if not (recent := self._latencies.copy()):
            return "unknown"
        median, worst = 1e3 * np.quantile(recent, [0.5, 0.99])
        return f"{median:.2f} ms (99% under {worst:.2f} ms)"

    def __rich__(self) -> RenderableType:
        from ..._pipeline import GATED

        latest, bars = self._latest, Table.grid(padding=(0, 2))
        if latest is None:
            return Text("No decision yet.")
        gated = latest.artifact >= GATED
        for name, share in zip(self._classes, latest.probabilities, strict=True):
            style = "grey50" if gated else "cyan" if share == latest.probabilities.max() else "blue"
            bars.add_row(
                Text(name),
                ProgressBar(1, share, 40, complete_style=style, finished_style=style),
                f"{share:4.0%}",
            )
        artifact = ProgressBar(
            1, latest.artifact, 40, complete_style="yellow", finished_style="yellow"
        )
        bars.add_row("artifact", artifact, "gated" if gated else "")
        return Group(
            bars,
            Text(f"Last command: {self._last_command}    Latency: {self._latency()}"),
            Text(self.footer),
        )
