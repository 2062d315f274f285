"""Independent jobs, run by joblib on this machine or by a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from .. import _core
from .notices import import_extra

T = TypeVar("T")

_AHEAD = 4  # jobs for each thread of a cluster, so that results do not pile up there


def run_jobs(
    function: Callable[..., T],
    jobs: Sequence[tuple[Any, ...]],
    n_jobs: int = -1,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[T]:
    """``function(*job)`` for each job, in order. ``n_jobs=-1`` uses every core."""
    return list(each_result(function, jobs, n_jobs, scheduler, progress))


def each_result(
    function: Callable[..., T],
    jobs: Sequence[tuple[Any, ...]],
    n_jobs: int,
    scheduler: str | None,
    progress: Callable[[float], None] | None,
) -> Iterator[T]:
    """Like ``run_jobs``, but keeps no result."""
    if n_jobs == 0:
        raise ValueError("The number of jobs must be at least 1, or -1 for one on each core.")
    results = (
        _on_dask(function, jobs, scheduler) if scheduler else _on_joblib(function, jobs, n_jobs)
    )
    for done, result in enumerate(results, 1):
        if progress:
            progress(done / len(jobs))
        yield result


def _on_joblib(
    function: Callable[..., T], jobs: Sequence[tuple[Any, ...]], n_jobs: int
) -> Iterator[T]:
    from joblib import Parallel, delayed

    n_jobs = n_jobs if len(jobs) > 1 else 1  # a worker takes seconds to start
    yield from Parallel(n_jobs, return_as="generator")(delayed(function)(*job) for job in jobs)


def _on_dask(
    function: Callable[..., T], jobs: Sequence[tuple[Any, ...]], scheduler: str
) -> Iterator[T]:
    distributed = import_extra("distributed", "A Dask scheduler", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answers at {scheduler}. Check the address, as in "
            "tcp://127.0.0.1:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError as error:
            raise ValueError(
                f"The Dask scheduler at {scheduler} has no worker. Start some with dask worker."
            ) from error
        _require_geobci(client.get_versions(packages=["geobci"]))
        running: deque[Any] = deque()
        for job in jobs:
            running.append(client.submit(function, *job, pure=False))
            if len(running) > _AHEAD * sum(client.nthreads().values()):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _require_geobci(versions: dict[str, Any]) -> None:
    """The scheduler needs it too, since it unpacks the jobs."""
    machines = {"scheduler": versions["scheduler"]} | {
        f"worker {address}": found for address, found in versions["workers"].items()
    }
    for name, found in machines.items():
        if (version := found["packages"].get("geobci")) != _core.version:
            raise ValueError(
                f"The Dask {name} has {f'geobci {version}' if version else 'no geobci'}. Run "
                f'there: pip install "geobci[app,cluster]=={_core.version}"'
            )
