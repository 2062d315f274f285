"""geobci's own times, for pytest-benchmark: save a run, and compare a change with it.

pytest bench/test_speed.py --benchmark-autosave
pytest bench/test_speed.py --benchmark-compare
"""

import functools
from typing import Any

import pytest
from threadpoolctl import threadpool_limits

import geobci
from workloads import WORK, Problem

KERNELS = ("distance", "pairwise", "tangent", "mean", "lwf")
CASES = [(name, way) for name in KERNELS for way in ("geobci", "single")]
CASES += [(name, "geobci") for name in ("step", "auto-step", "auto-calibrate", "auto-evaluate")]
problem_of = functools.cache(Problem)


@pytest.mark.parametrize(("name", "way"), CASES)
@pytest.mark.parametrize("channels", [32, 64])
def test_speed(benchmark: Any, channels: int, name: str, way: str) -> None:
    benchmark.group = f"{WORK[name].title}, {channels} channels"
    geobci.set_num_threads(1)
    with threadpool_limits(1):
        benchmark(WORK[name].ways(problem_of(channels))[way])
