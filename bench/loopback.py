"""From pushing a sample to receiving its probabilities over LSL, beside a bare relay."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from geobci._live.lsl.library import keep_local, load_pylsl

RATE, HOP, CHANNELS, ROUNDS = 512, 32, 32, 400


def _inlet(name: str) -> Any:
    pylsl = load_pylsl()
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, timeout=30)[0], recover=False)
    inlet.open_stream(10)
    return inlet


def _outlet(name: str, channels: int, dtype: str) -> Any:
    pylsl = load_pylsl()
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, "EEG", channels, RATE, dtype, name))


def relay() -> None:
    outlet, inlet = _outlet("bench-relay", 4, "double64"), _inlet("bench-to-relay")
    buffer, answer, seen = np.empty((1024, CHANNELS), np.float32), np.zeros(4), 0
    while True:
        count = len(inlet.pull_chunk(0.05, 1024, buffer, min_samples=1, as_numpy=True)[1])
        seen += count
        if count and seen % HOP == 0 and seen >= RATE:
            outlet.push_chunk(answer)


def main() -> None:
    from workloads import Problem

    problem = Problem(CHANNELS)
    with tempfile.TemporaryDirectory() as folder:
        problem.model().save(model := Path(folder) / "model.geobci")
        outlets = [
            _outlet(name, CHANNELS, "float32") for name in ("bench-to-relay", "bench-to-geobci")
        ]
        commands = [
            [__file__, "relay"],
            ["-m", "geobci", "run", str(model), "--stream", "bench-to-geobci"],
        ]
        quiet = subprocess.DEVNULL
        children = [
            subprocess.Popen([sys.executable, *c], stdout=quiet, stderr=quiet) for c in commands
        ]
        try:
            times = _measure(
                outlets,
                [_inlet("bench-relay"), _inlet("geobci-probabilities")],
                problem.stream.astype(np.float32),
            )
        finally:
            for child in children:
                child.kill()
    (bare, ours), (bare_99, ours_99) = 1e3 * np.quantile(times, [0.5, 0.99], axis=0)
    print(
        f"Over loopback LSL: median {ours:.2f} ms, bare relay {bare:.2f} ms, so "
        f"{ours - bare:+.2f} ms (target 0.25); 99th {ours_99:.2f} and {bare_99:.2f} ms"
    )


def _measure(outlets: list[Any], inlets: list[Any], stream: np.ndarray) -> np.ndarray:
    """At the stream's real pace, the two paths taking turns."""
    for outlet in outlets:
        outlet.wait_for_consumers(30)
        outlet.push_chunk(stream[: RATE - HOP])
    times = np.empty((ROUNDS, 2))
    for i in range(ROUNDS):
        for path, (outlet, inlet) in enumerate(zip(outlets, inlets, strict=True)):
            time.sleep(HOP / RATE / 2)
            start = time.perf_counter()
            outlet.push_chunk(stream[RATE + (i - 1) * HOP : RATE + i * HOP])
            if inlet.pull_sample(5)[0] is None:
                raise TimeoutError("No answer came over LSL.")
            times[i, path] = time.perf_counter() - start
    return times


if __name__ == "__main__":
    keep_local()
    relay() if sys.argv[1:] == ["relay"] else main()
