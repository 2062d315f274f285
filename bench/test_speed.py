"""Every timing, through pytest-benchmark. report.py runs these and turns them into ratios."""

import functools
import time

import pytest
from threadpoolctl import threadpool_limits

import geobci
from workloads import CHANNELS, SINGLE, WORK, Problem

SECONDS = 1.5  # for each timing; slower work runs once

CASES = sorted(
    [
        (n, work, who, make)
        for n in CHANNELS
        for work, ways in WORK.items()
        for who, make in ways.items()
    ]
    + [(n, work, who, make) for (work, n), ways in SINGLE.items() for who, make in ways.items()],
    key=lambda case: case[0],
)

problem = functools.lru_cache(1)(Problem)


@pytest.mark.parametrize("case", CASES, ids=lambda case: "at_{}ch-{}-by_{}".format(*case))
def test_speed(benchmark, case):
    channels, work, who, make = case
    geobci.set_num_threads(1)
    with threadpool_limits(1):
        call = make(problem(channels))
        benchmark.extra_info.update(channels=channels, work=work, who=who)
        if who == "pyriemann" and channels >= 64 and work in ("fit", "mean", "pairwise"):
            benchmark.pedantic(call)  # too slow to run twice
            return
        start = time.perf_counter()
        call()
        benchmark.pedantic(call, rounds=max(1, round(SECONDS / (time.perf_counter() - start))))
