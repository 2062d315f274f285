"""Questions that are answered with recorded trials. The benchmark uses this too."""

from typing import NamedTuple

import numpy as np

import geobci

MOST_ROUNDS = 40


class Outcome(NamedTuple):
    right: bool
    wrong: bool
    rounds: int


def rounds_in(model, runs, seconds=4.0, cues=None):
    """For each class, its trials as one decoder gives them that goes through the runs, unlabelled.

    ``cues`` gives a run's samples and markers in place of its events.
    """
    decoder, rounds = model.decoder(runs[0].channels), {}
    for run in runs:
        decoder.restart()
        out = decoder.push(run.data)
        for cue, marker in cues(run) if cues else run.events:
            if cues or marker in model.events:
                rows = (out.samples > cue) & (out.samples <= cue + seconds * run.sfreq)
                decisions = geobci.Decisions(*(part[rows] for part in out))
                rounds.setdefault(model.events.get(marker), []).append(decisions)
    return rounds


def answered(choice, meant, rounds, rng):
    """No trial is used twice: the question ends when the class that is asked for has none left."""
    left = {task: list(rng.permutation(len(trials))) for task, trials in rounds.items()}
    while choice.answer is None and choice.rounds < MOST_ROUNDS:
        if not left[task := choice.ask()[meant]]:
            break
        choice.tell(rounds[task][left[task].pop()])
    return Outcome(choice.answer == meant, choice.answer not in (None, meant), choice.rounds)


def questions(model, rounds, count, options, unasked, seed=0):
    """The outcomes of so many questions, as an array with a row for each."""
    rng = np.random.default_rng(seed)
    choices = (
        model.choice(range(options), unasked=unasked, seed=rng.integers(2**32))
        for _ in range(count)
    )
    return np.array([answered(each, rng.integers(options), rounds, rng) for each in choices])


def unasked_answers(model, rounds, count, options, unasked, seed=0):
    """The share of questions that get an answer from these rounds, in their order."""
    rng, answers = np.random.default_rng(seed), 0
    for _ in range(count):
        choice = model.choice(range(options), unasked=unasked, seed=rng.integers(2**32))
        for decisions in np.roll(np.arange(len(rounds)), rng.integers(len(rounds)))[:MOST_ROUNDS]:
            if choice.answer is None:
                choice.ask()
                choice.tell(rounds[decisions])
        answers += choice.answer is not None
    return answers / count
