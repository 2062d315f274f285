"""Sure answers from several rounds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import geobci
from support.public_eeg import OPENBCI, continuous
from support.questions import (
    hostile_probabilities,
    questions,
    rounds_in,
    unasked_answers,
)

WINDOWS = 20


def round_of(probabilities, artifact=0.0):
    rows, ends = np.tile(probabilities, (WINDOWS, 1)), 1000 + 31 * np.arange(WINDOWS)
    return geobci.Decisions(rows, ends, np.full(WINDOWS, artifact), np.full(WINDOWS, -1))


def doing(model, task, sureness=0.8):
    return round_of([sureness if k == task else (1 - sureness) / 2 for k in model.classes])


@pytest.mark.parametrize("count", [1, 2, 3, 8, 50])
def test_a_user_who_follows_the_deals_gets_their_option(model, count):
    choice = model.choice(range(count), seed=count)
    while choice.answer is None:
        assert choice.ask() == choice.ask() and set(choice.ask().values()) <= set(model.classes)
        choice.tell(doing(model, choice.ask()[count - 1]))
    assert choice.answer == count - 1 and choice.rounds < 12
    assert choice.probabilities[count - 1] >= 0.98
    assert sum(choice.probabilities.values()) == pytest.approx(1)


def test_the_groups_are_even_by_their_probabilities_and_their_classes_are_drawn(model):
    prior = dict(zip("abcdef", [6, 3, 3, 2, 2, 2], strict=True))
    deals = [model.choice(prior, prior=prior, seed=seed).ask() for seed in range(300)]
    for deal in deals:
        weights = [sum(prior[o] for o in prior if deal[o] == task) for task in model.classes]
        assert max(weights) <= 7
    counts = [sum(deal["a"] == task for deal in deals) for task in model.classes]
    assert stats.chisquare(counts).pvalue > 0.01


@pytest.mark.parametrize(
    "nothing", [round_of([1.0, 0, 0], artifact=1.0), round_of([np.nan] * 3), []]
)
def test_a_gated_or_empty_round_counts_for_nothing(model, nothing):
    choice = model.choice(["yes", "no"], prior=[3, 1])
    choice.ask()
    choice.tell(nothing)
    assert choice.probabilities == pytest.approx({"yes": 0.75, "no": 0.25}) and choice.rounds == 1


def test_a_bolder_round_is_more_evidence_and_pieces_are_as_good_as_the_whole(model):
    def after(sureness, cut):
        choice = model.choice(["yes", "no"], seed=0)
        whole = doing(model, choice.ask()["yes"], sureness)
        pieces = [geobci.Decisions(*(p[rows] for p in whole)) for rows in (np.s_[:7], np.s_[7:])]
        choice.tell(pieces if cut else whole)
        return choice.probabilities["yes"]

    assert 0.5 < after(0.4, False) < after(0.6, False) == after(0.6, True)


@settings(max_examples=6)
@given(hostile_probabilities(3), st.integers(1, 9), st.sampled_from([0.05, 0.2]))
def test_probabilities_that_ignore_the_deal_seldom_get_an_answer(model, rows, options, unasked):
    share = unasked_answers(model, list(map(round_of, rows)), 100, options, unasked)
    assert 100 * share <= stats.binom.ppf(0.999, 100, unasked)


def test_nor_does_an_opponent_who_knows_all_but_the_coming_deal(model):
    answers = 0
    for seed in range(300):
        choice, last = model.choice(["yes", "no"], seed=seed), "left"
        while choice.answer is None and choice.rounds < 20:
            leader = max(choice.probabilities.items(), key=lambda item: item[1])[0]
            tasks = choice.ask()
            choice.tell(doing(model, last, 0.99))
            last = tasks[leader]
        answers += choice.answer is not None
    assert answers <= stats.binom.ppf(0.999, 300, 0.05)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"options": "yes"}, "must list names"),
        ({"options": []}, "must list names"),
        ({"options": ["a", None]}, "must list names"),
        ({"options": ["a", "a"]}, "listed twice"),
        ({"error": 0.5}, "error must be a chance"),
        ({"unasked": 0.0}, "unasked must be a chance"),
        ({"prior": [1]}, "each of the 2 options"),
        ({"prior": {"a": 1, "c": 1}}, "each of the 2 options"),
        ({"prior": [np.nan, 1]}, "each of the 2 options"),
    ],
)
def test_wrong_arguments_are_explained(model, arguments, message):
    with pytest.raises(ValueError, match=message):
        model.choice(**{"options": ["a", "b"]} | arguments)


def test_calls_out_of_turn_are_explained_and_lose_nothing(model):
    choice = model.choice(["a", "b"], unasked=None)
    with pytest.raises(RuntimeError, match="Call ask"):
        choice.tell([])
    deal = choice.ask()
    for wrong, message in ((np.ones(3), "decoder.push"), (round_of([0.5, 0.5]), "a column for")):
        with pytest.raises(ValueError, match=message):
            choice.tell(wrong)
    assert (choice.ask(), choice.rounds) == (deal, 0)
    while choice.answer is None:
        choice.tell(doing(model, choice.ask()["b"]))
    with pytest.raises(RuntimeError, match="The answer is 'b'"):
        choice.ask()


@pytest.fixture(scope="module")
def graspers(data):
    models = [(geobci.calibrate(p.train, OPENBCI), p.test) for p in continuous(data)["mi_openbci"]]
    return [(model, rounds_in(model, runs)) for model, runs in models]


@pytest.mark.parametrize(
    ("options", "unasked", "least_right", "most_rounds"),
    [(2, None, 0.92, 7), (8, None, 0.85, 15), (2, 0.05, 0.75, 22)],
)
def test_real_trials_give_sure_answers(graspers, options, unasked, least_right, most_rounds):
    outcomes = [questions(model, rounds, 100, options, unasked) for model, rounds in graspers]
    right, wrong, rounds = np.vstack(outcomes).T
    assert right.mean() >= least_right and wrong.mean() <= 0.02
    assert np.median(rounds) <= most_rounds
