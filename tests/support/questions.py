"""Questions that are answered with recorded trials. The benchmark uses this too."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import geobci
from geobci._pipeline import parts_of
from support.resting import talking

MOST_ROUNDS = 40


class Outcome(NamedTuple):
    right: bool
    wrong: bool
    rounds: int


def rounds_in(model, runs, seconds=4.0):
    """For each class, its trials, from one decoder that goes through the runs without labels."""
    decoder, rounds = model.decoder(runs[0].channels), {}
    for run in runs:
        decoder.restart()
        out = decoder.push(run.data)
        for cue, marker in run.events:
            if marker in model.events:
                rows = (out.samples > cue) & (out.samples <= cue + seconds * run.sfreq)
                decisions = geobci.Decisions(*(part[rows] for part in out))
                decisions.intent = None if out.intent is None else out.intent[rows]
                rounds.setdefault(model.events[marker], []).append(decisions)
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


def restless(run, rng):
    """With talking, gains that drift by up to a factor of 1.5, and the left side at 70%."""
    run = talking(run, rng)
    gains = np.geomspace(1, 1.5 ** rng.uniform(-1, 1, len(run.channels)), len(run.data))
    left = [name[-1] in "13579" for name in run.channels]
    return geobci.Recording(run.data * gains * np.where(left, 0.7, 1), run.sfreq, run.channels)


def at_rest(model, people, spoil=lambda run: run):
    """What is decoded from people who do no task, in one piece. Their first run is the baseline."""
    parts = []
    for baseline, *runs in people:
        decoder = model.decoder(runs[0].channels, baseline=baseline)
        for run in runs:
            decoder.restart()
            parts.append(decoder.push(spoil(run).data))
    return geobci.Decisions(*map(np.concatenate, zip(*parts, strict=True)))


def cut_into_rounds(model, decisions, seconds=4.0):
    hop = parts_of(model).timing.hop
    ends = 10**4 + hop * np.arange(count := round(seconds * model.sfreq / hop))
    return [
        geobci.Decisions(*(part[first : first + count] for part in decisions))._replace(
            samples=ends
        )
        for first in range(0, len(decisions.samples) - count, count)
    ]


def leaning(decisions, odds=20.0):
    """With a one-sided bias: the first class is made so much likelier."""
    weights = decisions.probabilities * np.r_[odds, np.ones(decisions.probabilities.shape[1] - 1)]
    return decisions._replace(probabilities=weights / weights.sum(axis=1, keepdims=True))


def hostile_probabilities(classes):
    """Rows that are flat, extreme or anything between, to be played in a loop."""
    weight = st.sampled_from([1e-300, 1e-6, 1.0]) | st.floats(1e-3, 1)
    row = st.lists(weight, min_size=classes, max_size=classes).map(lambda w: np.divide(w, sum(w)))
    return st.lists(row, min_size=1, max_size=6).map(
        lambda rows: np.resize(rows, (MOST_ROUNDS, classes))
    )
