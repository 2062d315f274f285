"""The scheme "people": each subject is tested with what the others alone have taught."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..._data import Recording, chained, with_days
from ..._pipeline import (
    POOL_OPTIONS,
    Evaluation,
    Model,
    Settings,
    evaluate,
    fit_model,
    model_of,
    pool,
    pool_parts,
    why_not_uncalibrated,
)
from ..._readers import read_recording
from ..._support import collected_notices
from .study_file import Study, StudyDay, Subject


class PeopleSplit(NamedTuple):
    train: list[Subject]
    test: list[Subject]


def people_splits(study: Study) -> list[PeopleSplit]:
    """With more subjects than folds, several are left out together."""
    subjects = [subject for subject in study.subjects if subject.days]
    if len(subjects) < 3:
        raise ValueError(
            f"The scheme 'people' needs three subjects, not {len(subjects)}. List more, or choose "
            "another scheme."
        )
    if other := next((s for s in subjects if s.events != subjects[0].events), None):
        raise ValueError(
            f"The scheme 'people' needs the same events for all, but those of {other.name} differ "
            f"from those of {subjects[0].name}. Name them once, for the whole study."
        )
    folds = min(max(study.folds, 3), len(subjects))  # so that two are left to train on
    groups = (subjects[first::folds] for first in range(folds))
    return [PeopleSplit([s for s in subjects if s not in group], group) for group in groups]


def score_people(
    split: PeopleSplit, name: str, settings: Settings, named_pool: Path | str | None
) -> tuple[list[Evaluation], list[str]]:
    """One for each day of each tested subject, and the notices."""
    if named_pool:
        raise ValueError(f"The scheme 'people' builds its own pools. Leave pool out of {name}.")
    with collected_notices() as notices:
        try:
            model_for = _trained_on(split.train, settings)
            results = [_score(model_for, s, day) for s in split.test for day in s.days]
        except ValueError as error:
            tested = ", ".join(subject.name for subject in split.test)
            raise ValueError(f"{name} on {tested}: {error}") from error
    return results, notices


def _trained_on(subjects: list[Subject], settings: Settings) -> Callable[[Recording], Model]:
    """A pool where the pipeline can start from one; else one calibration, centring each day."""
    events, chosen = subjects[0].events, settings.as_dict()
    people = {subject.name: subject.read(subject.days) for subject in subjects}
    if why_not_uncalibrated(settings):
        runs = chained(list(people.values()))
        days = [f"{s.name}, {day.name}" for s in subjects for day in s.days for _ in day.runs]
        model = fit_model(with_days(runs, days), events, settings, verdict=False)
        return lambda first: model
    building = {name: chosen[name] for name in POOL_OPTIONS}
    if settings.default_interval:
        del building["interval"]
    parts = pool_parts(pool(people, events, n_jobs=1, **building))
    if settings.prior == Settings().prior:  # a pool's model has a default of its own
        del chosen["prior"]
    return lambda first: model_of(parts, first.channels, first.sfreq, events, chosen)


def _score(model_for: Callable[[Recording], Model], subject: Subject, day: StudyDay) -> Evaluation:
    runs = subject.read([day])
    baseline = read_recording(day.baseline, **subject.reading) if day.baseline else None
    return evaluate(model_for(runs[0]), runs, baseline=baseline)
