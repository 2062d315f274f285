"""``pool``, as users call it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._data import EventNames, Recording, as_recordings, class_of_label, classes_of
from ..._support import (
    Progress,
    each_result,
    ignore_progress,
    limits,
    notice,
    require_known,
    serial_blas,
)
from ..stages import Settings, resolve_settings, task_classes
from .moments import Moments, mirror_images
from .parts import FRONT_END, LEAST_SITES, Contents, PoolParts
from .person import Person, summarize
from .pool_file import Pool
from .strangers import score_strangers

Recordings = Recording | Iterable[Recording]

#: Those that say how a pool is built.
POOL_OPTIONS = (*FRONT_END, "channels", "interval", "trial_end", "idle", "gates", "repair")
_SAMPLED_PEOPLE = 14  # whose two minutes each fill a model's half hour of held-out windows
_LEAST_SHARE = 0.25  # of the people, who must have a site for the pool to keep it


def pool(
    people: Iterable[Recordings] | Mapping[str, Recordings],
    events: EventNames,
    *,
    mirror: bool = True,
    n_jobs: int = -1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Pool:
    """Learns what many people's tasks have in common, for newcomers to start from.

    Args:
        people: Each one's recordings, in a list or a dict by name. Caps and rates may differ, and
            a person may lack a class. From :func:`read_recordings`, only a few are in memory.
        events: Marker to class, as in ``{"T1": "left", "T2": "right"}``, or just the markers.
        mirror: Whether classes named left and right also teach each other, through the mirrored
            scalp. Turn it off unless they are the two sides of the body.
        n_jobs: Processes on this machine; -1 for one on each core.
        scheduler: A Dask scheduler's address. Its workers must see the files at the same paths.
        progress: Called with the name of a stage and the share of it that is done.
        options: Those of :func:`calibrate` for the filters and windows, and ``channels``,
            ``interval``, ``trial_end``, ``gates`` and ``repair``. ``idle`` names the resting
            classes; by default one named rest.

    Returns:
        The pool, with every channel that a quarter of the people have.

    Raises:
        ValueError: If there are under two people, someone's channels have no names or their
            recordings cannot be used, or nobody has one of the classes.

    Warns:
        DataWarning: Of all that is left out or repaired.

    Examples:
        >>> tasks = ["left", "right"]
        >>> people = [[geobci.SimulatedUser(tasks, seed=i).record(6)] for i in range(3)]
        >>> geobci.pool(people, tasks, n_jobs=1)
        <Pool of 3 people: left, right; 16 channels>
    """
    named = class_of_label(events)
    settings = pool_settings(classes_of(named), options)
    everyone = (
        people.items()
        if isinstance(people, Mapping)
        else ((f"Person {i}", runs) for i, runs in enumerate(_listed(people), 1))
    )
    runs = [(str(name), as_recordings(recordings)) for name, recordings in everyone]
    if len(runs) < 2:
        raise ValueError(
            f"A pool needs at least two people, not {len(runs)}. For one person, use calibrate."
        )
    sampled = sampled_people(len(runs))
    jobs = [(*each, named, settings, i in sampled) for i, each in enumerate(runs)]
    report = progress or ignore_progress
    report("Pooling", 0)
    summaries = each_result(summarize, jobs, n_jobs, scheduler, lambda s: report("Pooling", s))
    return combine(summaries, classes_of(named), settings, mirror)


def _listed(people: Iterable[Recordings]) -> Iterable[Recordings]:
    if isinstance(people, Recording | str) or not isinstance(people, Iterable):
        raise TypeError("people must be a list, or a dict by name, of lists of recordings.")
    return people


def pool_settings(classes: Sequence[str], options: Mapping[str, Any]) -> Settings:
    for name in options:
        require_known("setting of a pool", name, POOL_OPTIONS)
    limits.require_within(
        "The number of classes", len(classes), limits.CLASSES, "Name fewer in events."
    )
    resting = [name for name in classes if name.casefold() == "rest"]
    settings = resolve_settings({**options, "idle": options.get("idle") or resting or True})
    task_classes(settings, classes)  # refuses names
    return settings


def sampled_people(count: int) -> set[int]:
    """The places of those who are held out in turn."""
    return set(np.linspace(0, count - 1, _SAMPLED_PEOPLE).round().astype(int).tolist())


@serial_blas
def combine(
    people: Iterable[Person], classes: Sequence[str], settings: Settings, mirror: bool
) -> Pool:
    """It keeps only those people who come with a sample."""
    mirrored = mirror_images(classes, settings.idle_classes) if mirror else {}
    resting = [classes.index(name) for name in settings.idle_classes]
    moments, sampled, count = Moments(len(classes), len(settings.band), mirrored, resting), [], 0
    for person in people:
        for message in person.notices:
            notice(message)
        moments.add(person)
        sampled += [person] if person.sample else []
        count += 1
    trials = dict(zip(classes, moments.trials.tolist(), strict=False))
    if absent := [name for name, n in trials.items() if not n]:
        raise ValueError(
            f"Nobody has a clean trial of {', '.join(absent)}. Check the markers, or leave that "
            "out of events."
        )
    sites = [name for name, n in moments.people_at.items() if n >= _LEAST_SHARE * count]
    if len(sites) < LEAST_SITES:
        raise ValueError(
            f"The people have {len(sites)} channels in common, and a pool needs {LEAST_SITES}. "
            "Check that the same electrodes have the same names."
        )
    if rare := [name for name in moments.people_at if name not in sites]:
        notice(f"Left out {', '.join(rare)}, which under a quarter of the people have.")
    front_end = {name: getattr(settings, name) for name in FRONT_END}
    contents = Contents(count, tuple(sites), trials, moments.level, front_end)
    statistics, references = moments.statistics(sites), moments.mean_covariances(sites)
    strangers = score_strangers(moments, sampled, sites)
    return Pool(PoolParts(contents, statistics, moments.patterns(sites), references, strangers))
