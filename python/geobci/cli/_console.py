"""What the commands print. Results go to standard output, and all else to standard error."""

import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Table

from .._support import ignore_progress

# Names come from files and streams, so brackets and colons in them must stay text.
results = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
messages = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


@contextmanager
def showing_notices() -> Iterator[None]:
    shown = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            messages.print(f"Note: {message}", style="yellow")

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


@contextmanager
def progress_bars() -> Iterator[Callable[[str, float], None]]:
    """One bar for each stage, on a terminal only."""
    if not messages.is_terminal:
        yield ignore_progress
        return
    columns = (TextColumn("{task.description:10}", markup=False), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=messages, transient=True) as bars:
        tasks: dict[str, TaskID] = {}

        def advance(stage: str, share: float) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=None)
            bars.update(tasks[stage], completed=share, total=1 if share else None)

        yield advance


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Ctrl-C, SIGTERM and Windows' Ctrl-Break ask for an orderly end, and a second one interrupts.
    A terminal that closes asks for one too, except under ``nohup``."""
    stop = threading.Event()

    def ask(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        # The handler may interrupt a wait on this very event, which holds its lock.
        threading.Thread(target=stop.set).start()

    def hang_up(*_: object) -> None:
        """It may come twice. Printing to a closed terminal would fail before all is saved."""
        for output in (1, 2):
            try:
                os.write(output, b"")
            except OSError:
                os.dup2(os.open(os.devnull, os.O_WRONLY), output)
        threading.Thread(target=stop.set).start()

    numbers = {signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGINT)}
    previous = {number: signal.signal(number, ask) for number in numbers}
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        previous[signal.SIGHUP] = signal.signal(signal.SIGHUP, hang_up)
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def print_facts(facts: dict[str, str]) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        results.print(f"{name:{width}}  {value}")


def print_confusion(classes: Sequence[str], confusion: Sequence[Sequence[int]]) -> None:
    results.print()
    rows = [[name, *row] for name, row in zip(classes, confusion, strict=True)]
    print_table(["cued \\ decoded", *classes], rows)


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[object]], text_columns: int = 1
) -> None:
    table = Table(box=None, pad_edge=False)
    for i, title in enumerate(header):
        table.add_column(title, justify="left" if i < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    results.print(table, soft_wrap=False, width=None if results.is_terminal else 1000)
