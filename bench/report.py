"""Runs the benchmarks and prints the ratios as Markdown. Run it on an idle machine."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from threadpoolctl import threadpool_info, threadpool_limits

import geobci
from timing import Ratio, in_turns, spell_time
from workloads import CHANNELS, WORK, Problem

HERE = Path(__file__).parent
#: Work -> channels -> who did it -> the seconds in each round.
Times = dict[str, dict[str, dict[str, list[float]]]]

_QUICK_CHANNELS = (32, 64)
_PYRIEMANN = ("pyriemann", "torch")  # on NumPy's arrays and on PyTorch's tensors
#: OpenBLAS's kernels for the same instruction sets. Elsewhere it chooses by itself.
_PEER_KERNELS = {"avx2": "Haswell", "avx512": "SkylakeX"}


def measure(names: list[str], channels: list[int], seconds: float) -> Times:
    geobci.set_num_threads(1)
    kernels = {
        each.get("architecture", each["internal_api"])
        for each in threadpool_info()
        if each["user_api"] == "blas"
    }
    print(
        f"{geobci.build_info()['simd']} against BLAS on {', '.join(sorted(kernels))}",
        file=sys.stderr,
    )
    times: Times = {name: {} for name in names}
    for n in channels:
        problem = Problem(n)
        for name in (name for name in names if n in WORK[name].channels):
            print(f"{WORK[name].title}, {n} channels", file=sys.stderr, flush=True)
            with threadpool_limits(1):
                times[name][str(n)] = in_turns(WORK[name].ways(problem), seconds)
    return times


def measure_on(simd: str) -> Times:
    """In a process of its own, since the instruction set is chosen on import."""
    command = [sys.executable, *sys.argv, "--json"]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}
    environment["GEOBCI_SIMD"] = simd
    if simd in _PEER_KERNELS:
        environment["OPENBLAS_CORETYPE"] = _PEER_KERNELS[simd]
        environment |= {"ATEN_CPU_CAPABILITY": simd, "MKL_ENABLE_INSTRUCTIONS": simd.upper()}
    return json.loads(subprocess.check_output(command, env=environment))


def fastest(cell: dict[str, list[float]], peers: tuple[str, ...]) -> str | None:
    return min(set(peers) & set(cell), key=lambda peer: np.median(cell[peer]), default=None)


def spell_ratio(cell: dict[str, list[float]], peers: tuple[str, ...]) -> str:
    if not (peer := fastest(cell, peers)):
        return ""
    return f"{Ratio.of(cell[peer], cell['geobci'])}{' t' * (peer == 'torch')}"


def spell_single(peer: str) -> Callable[[dict[str, list[float]]], str]:
    return lambda cell: (
        str(Ratio.of(cell[peer], cell["single"])) if {peer, "single"} <= set(cell) else ""
    )


def print_tables(simd: str, times: Times, channels: list[int]) -> None:
    for title, spell in {
        "Times faster than pyRiemann (t: on PyTorch)": lambda c: spell_ratio(c, _PYRIEMANN),
        "Times faster than pyRiemann on NumPy, where PyTorch was timed too": lambda c: (
            spell_ratio(c, ("pyriemann",)) if "torch" in c else ""
        ),
        "Times faster than plain NumPy": lambda c: spell_ratio(c, ("numpy",)),
        "Single precision: times faster than double": spell_single("geobci"),
        "Single precision: times faster than pyRiemann on float64": spell_single("pyriemann"),
        "Single precision: times faster than pyRiemann on float32": spell_single("pyriemann32"),
        "geobci's own times": lambda c: spell_time(np.median(c["geobci"])),
    }.items():
        rows = [
            f"| {WORK[name].title} | {' | '.join(cells)} |"
            for name, row in times.items()
            if any(cells := [spell(row[n]) if n in row else "" for n in map(str, channels)])
        ]
        if rows:
            print(f"\n{title}, {simd}:\n\n| Channels | {' | '.join(map(str, channels))} |")
            print(f"|---|{'--:|' * len(channels)}", *rows, sep="\n", flush=True)


def plot(by_path: dict[str, Times], path: Path) -> None:
    figure = Figure((4 + 3.5 * len(by_path), 4), layout="constrained")
    panels = figure.subplots(1, len(by_path), sharey=True, squeeze=False)[0]
    for axes, (simd, times) in zip(panels, by_path.items(), strict=True):
        for name, row in times.items():
            ratios = {
                int(n): Ratio.of(cell[peer], cell["geobci"]).median
                for n, cell in row.items()
                if (peer := fastest(cell, _PYRIEMANN))
            }
            if len(ratios) > 1:
                label = WORK[name].title.replace("`", "")
                axes.loglog(list(ratios), list(ratios.values()), "o-", label=label)
        channels = sorted({int(n) for row in times.values() for n in row})
        axes.axhline(1, color="black", lw=0.8)
        axes.set_xticks(channels, map(str, channels))
        axes.set_yticks(ticks := [1, 3, 10, 30, 100], map(str, ticks))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
        axes.set(title=simd, xlabel="Channels")
    panels[0].set_ylabel("Times faster than pyRiemann")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    available = geobci.build_info()["simd_available"][::-1]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the main ratios, in under 3 minutes")
    parser.add_argument("--channels", type=int, nargs="+", choices=CHANNELS)
    parser.add_argument("--work", nargs="+", choices=WORK)
    parser.add_argument("--simd", nargs="+", choices=available)
    parser.add_argument("--plot", type=Path, help="where to draw the ratios")
    parser.add_argument(
        "--ratios-only", action="store_true", help="leave out latency, threads and memory"
    )
    parser.add_argument("--json", action="store_true", help="print one path's times as they are")
    options = parser.parse_args()
    quick = options.quick
    channels = options.channels or list(_QUICK_CHANNELS if quick else CHANNELS)
    if options.json:
        names = options.work or [name for name in WORK if WORK[name].quick or not quick]
        return print(json.dumps(measure(names, channels, 1 if quick else 3)))
    paths = options.simd or ([geobci.build_info()["simd"]] if quick else available)
    by_path = {simd: measure_on(simd) for simd in paths}
    for simd, times in by_path.items():
        print_tables(simd, times, channels)
    if options.plot:
        plot(by_path, options.plot)
    if not (quick or options.ratios_only):
        for script in ("live_step.py", "system.py", "loopback.py", "prediction.py"):
            subprocess.run([sys.executable, HERE / script], check=True)


if __name__ == "__main__":
    main()
