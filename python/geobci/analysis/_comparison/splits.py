"""What each scheme trains and tests on, and the job that scores one such split."""

import copy
import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._data import Recording
from ..._pipeline import (
    Evaluation,
    HeadStartSource,
    Settings,
    Tally,
    bare_decoder,
    chance_level,
    decode,
    fit_model,
    head_start_source,
)
from ..._readers import read_recording
from ..._support import collected_notices
from .study_file import Study, StudyDay, Subject

_TRANSFER_DAYS = 5  # Hehenberger et al. 2021, table 1


@dataclass(frozen=True)
class Split:
    subject: Subject
    train: list[StudyDay]
    test: StudyDay
    #: With folds, the test day's other folds are trained on too.
    folds: int = 0
    repeats: int = 1


def splits_of(subject: Subject, study: Study) -> Iterator[Split]:
    folded = (study.folds, study.repeats)
    for index, day in enumerate(subject.days):
        earlier = subject.days[:index]
        if study.scheme == "runs":
            for i in range(1, len(day.runs)):
                tested = StudyDay(f"{day.name} run {i + 1}", [day.runs[i]], day.baseline)
                yield Split(subject, [dataclasses.replace(day, runs=day.runs[:i])], tested)
        elif study.scheme == "single-day":
            yield Split(subject, [], day, *folded)
        elif earlier:
            train = earlier if study.scheme == "days" else earlier[-_TRANSFER_DAYS:]
            yield Split(subject, train, day, *(folded if study.scheme == "combined" else ()))


def score_split(
    split: Split, name: str, settings: Settings, pool: Path | str | None = None
) -> tuple[list[Evaluation], list[str]]:
    """The one evaluation, and the notices."""
    with collected_notices() as notices:
        try:
            result = _score(split, settings, head_start_source(pool) if pool else None)
        except ValueError as error:
            raise ValueError(
                f"{name} on {split.subject.name}, {split.test.name}: {error}"
            ) from error
    return [result], notices


def _score(split: Split, settings: Settings, pool: HeadStartSource | None) -> Evaluation:
    subject = split.subject
    trained = [*split.train, split.test] if split.folds else split.train
    rests = [
        read_recording(day.baseline, **subject.reading)
        for day in (*trained, split.test)
        if day.baseline
    ]
    earlier, tested = subject.read(split.train), subject.read([split.test])
    rounds: Iterable[tuple[Sequence[Recording], Sequence[Recording]]] = [(earlier, tested)]
    if split.folds:
        held, tested = list(earlier), list(tested)  # every fold uses these
        folds = cross_validation(tested, subject.events, settings, split.folds, split.repeats)
        rounds = ((held + train, test) for train, test in folds)

    tally = None
    for train, test in rounds:
        model = fit_model(
            train, subject.events, settings, rests[:-1] or None, verdict=False, pool=pool
        )
        tally, decoder = tally or Tally(model), bare_decoder(model, rests[-1] if rests else None)
        for index, recording in enumerate(test):
            decisions = decode(model, decoder, recording, recording.name)
            if split.folds:  # the other folds' trials are not idle time
                tally.add(tested[index], decisions, [cue for cue, _ in recording.events])
            else:
                tally.add(recording, decisions)
    if tally is None or not tally.trials:
        raise ValueError(
            f"There is no whole trial of the events {', '.join(subject.events)} to test on."
        )
    result = tally.result()
    if split.repeats == 1:
        return result
    # Repeats add no trial.
    each = [max(1, round(sum(row) / split.repeats)) for row in result.confusion]
    return dataclasses.replace(
        result,
        n_trials=sum(each),
        chance_level=chance_level(each),
        n_left_out=round(result.n_left_out / split.repeats),
    )


def cross_validation(
    runs: list[Recording], events: dict[str, str], settings: Settings, folds: int, repeats: int
) -> Iterator[tuple[list[Recording], list[Recording]]]:
    """Stratified folds of whole trials. In training, a tested trial's samples are blanked out."""
    from sklearn.model_selection import RepeatedStratifiedKFold

    trials = [
        (i, event) for i, run in enumerate(runs) for event in run.events if event[1] in events
    ]
    classes = [events[label] for _, (_, label) in trials]
    if (fewest := min(map(classes.count, events.values()))) < folds:
        raise ValueError(
            f"A class has {fewest} trials, too few for {folds} folds. Lower folds in the study."
        )
    begin, end = settings.timing(runs[0].sfreq).interval
    for _, tested in RepeatedStratifiedKFold(
        n_splits=folds, n_repeats=repeats, random_state=0
    ).split(classes, classes):
        train, test = [copy.deepcopy(run) for run in runs], [copy.copy(run) for run in runs]
        for run in test:
            run.events = []
        for i, event in (trials[k] for k in tested):
            test[i].events.append(event)
            train[i].events.remove(event)
            stop = event[0] + end
            if settings.idle or settings.trial_end:  # the rest of its task, and its pause, too
                later = (cue for run, (cue, _) in trials if run == i and cue > event[0])
                stop = next(later, len(runs[i].data))
            start = event[0] + (min(begin, 0) if settings.idle else begin)
            train[i].data[max(0, start) : max(0, stop)] = np.nan
        yield train, test
