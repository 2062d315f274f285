"""Threads, growth with size, memory and start-up."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import geobci
from geobci import geometry
from timing import Ratio, ratio, seconds_for
from workloads import HOP, MATRICES, RATE, Problem


def _batch_work(p: Problem) -> dict[str, Callable[[], Any]]:
    return {
        "distances": lambda: geometry.distance(p.covariances, p.mean),
        "tangent mapping": lambda: geometry.tangent_space(p.covariances, p.mean),
        "mean": lambda: geometry.mean(p.covariances),
        "Ledoit-Wolf": lambda: geobci.covariances(p.epochs),
    }


def threads() -> None:
    problem = Problem(32, 20 * MATRICES)
    everything = _batch_work(problem) | {
        "pairwise": lambda: geometry.pairwise_distance(problem.covariances[:MATRICES])
    }

    def on(count: int, work: Callable[[], Any]) -> Callable[[], Any]:
        return lambda: (geobci.set_num_threads(count), work())

    gains = [f"{name} {ratio(on(1, work), on(2, work))}" for name, work in everything.items()]
    print(
        f"Two threads against one (target 1.7x): {', '.join(gains)}; "
        f"NumPy products that share nothing {_second_core()}"
    )


def _second_core() -> Ratio:
    """What the machine gives, since a virtual one may share its cores with others."""
    matrices = [np.random.default_rng(0).normal(size=(256, 256))] * 80

    def square(matrix: np.ndarray) -> float:
        return (matrix @ matrix)[0, 0]

    with ThreadPoolExecutor(2) as pool:
        return ratio(lambda: list(map(square, matrices)), lambda: list(pool.map(square, matrices)))


def growth() -> None:
    small, large = Problem(32), Problem(32, 10 * MATRICES)

    def whole(p: Problem) -> dict[str, Callable[[], Any]]:
        model = small.model()
        return _batch_work(p) | {
            "calibration": p.model,
            "decoding": lambda: model.decoder().push(p.stream),
        }

    pairs = zip(whole(large).items(), whole(small).values(), strict=True)
    print(
        "Cost of ten times the data: "
        + ", ".join(f"{name} {ratio(big, little)}" for (name, big), little in pairs)
    )


def pool_growth() -> None:
    tasks = ["left", "right"]
    person = [geobci.SimulatedUser(tasks, sfreq=100).record(4)]

    def cost(people: int) -> np.ndarray:
        seconds = seconds_for(lambda: geobci.pool([person] * people, tasks, n_jobs=1))
        return np.array([seconds, _peak_megabytes()])

    cost(2)  # loads what is loaded on first use
    few = cost(15)
    print(
        "A pool of ten times the people: {:.1f}x the time, {:.2f}x the memory".format(
            *cost(150) / few
        )
    )


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def long_run() -> None:
    import psutil

    problem = Problem(32)
    step, sizes = problem.stepping(problem.model(gates=["variance"]).decoder().push), []
    for _ in range(8):
        for _ in range(3600 * RATE // HOP):
            step()
        sizes.append(psutil.Process().memory_info().rss / 2**20)
    print(f"Decoder memory from hour 1 to hour 8 of samples: {sizes[-1] - sizes[0]:+.2f} MB")


class _Runs(Sequence[geobci.Recording]):
    """Thirty runs of ten minutes, each made when asked for, as read_recordings reads its files."""

    def __len__(self) -> int:
        return 30

    def __getitem__(self, index: Any) -> Any:
        data = np.random.default_rng(index).standard_normal((600 * RATE, 64), np.float32)
        events = [(onset, str(i % 4)) for i, onset in enumerate(range(RATE, 594 * RATE, 8 * RATE))]
        for onset, label in events:
            data[onset : onset + 4 * RATE, int(label)] *= 0.7
        return geobci.Recording(data, RATE, None, events)


def calibration_memory() -> None:
    for pipeline in ("fgmdm", "auto"):
        geobci.calibrate(_Runs(), list("0123"), pipeline)
    print(
        f"Peak memory calibrating 5 hours of 64 channels at 512 Hz: {_peak_megabytes():.0f} MB "
        "(target 2,048)"
    )


def importing() -> None:
    def start(module: str) -> Callable[[], Any]:
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    print(
        f"import geobci against import numpy: {ratio(start('geobci'), start('numpy'))} "
        "(target 1.5x)"
    )


def demo() -> None:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "geobci", "demo"], check=True, capture_output=True)
    print(f"geobci demo, from start to end: {time.perf_counter() - start:.0f} s (target 60)")


CHECKS = {
    check.__name__: check
    for check in (threads, growth, pool_growth, long_run, calibration_memory, importing, demo)
}

if __name__ == "__main__":
    if len(sys.argv) == 2:
        threadpool_limits(1)
        geobci.set_num_threads(1)
        CHECKS[sys.argv[1]]()
    else:  # each in a process of its own, whose peak memory is its own
        for name in CHECKS:
            subprocess.run([sys.executable, __file__, name], check=True)
