"""Ivanov's trial-wise metrics, against their equations written with pyRiemann."""

import numpy as np
import pytest
from pyriemann.classification import class_distinctiveness
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.geodesic import geodesic_riemann
from pyriemann.geometry.mean import mean_riemann

import geobci
from support.common import random_spd

BLOCK = 10  # trials of each class


def spread(trials):
    return np.mean(distance_riemann(trials, mean_riemann(trials)))


def metrics(means, spreads):
    return distance_riemann(*means) / np.mean(spreads), np.mean(1 / (1 + np.array(spreads)))


def plain(classes):
    return metrics([mean_riemann(own) for own in classes], [spread(own) for own in classes])


def feed(reinforcement, a, b):
    return [
        reinforcement.add(m, label)
        for pair in zip(a, b, strict=True)
        for m, label in zip(pair, "ab", strict=True)
    ]


@pytest.mark.parametrize("variant", ["running", "sliding", "weighted"])
@pytest.mark.parametrize("done", [3, 7, 10])
def test_the_second_block_follows_the_papers_equations(rng, variant, done):
    classes = [random_spd(rng, BLOCK + done, 4, 10) * scale for scale in (1, 2)]
    reinforcement = geobci.Reinforcement("ab", variant, window=BLOCK)
    feed(reinforcement, *(own[:BLOCK] for own in classes))
    reinforcement.end_block()
    score = feed(reinforcement, *(own[BLOCK:] for own in classes))[-1]

    if variant == "weighted":
        subsets = {3: [(8, 13)], 7: [(10, 15), (12, 17)], 10: [(10, 15), (15, 20)]}[done]
        means = [mean_riemann(own[:BLOCK]) for own in classes]
        spreads = np.array([(spread(own[:5]) + spread(own[5:10])) / 2 for own in classes])
        recent = np.array([np.mean([spread(own[i:j]) for i, j in subsets]) for own in classes])
        moved = [
            geodesic_riemann(mean, mean_riemann(own[-BLOCK:]), 0.9)
            for mean, own in zip(means, classes, strict=True)
        ]
        before, now = metrics(means, spreads), metrics(moved, 0.1 * spreads + 0.9 * recent)
    else:
        before = plain([own[:BLOCK] for own in classes])
        now = plain([own[-BLOCK:] if variant == "sliding" else own for own in classes])
    np.testing.assert_allclose(score, [*now, *np.subtract(now, before)], atol=1e-6)


def test_the_first_block_has_values_but_no_change(rng):
    scores = feed(geobci.Reinforcement("ab"), random_spd(rng, 3, 4), random_spd(rng, 3, 4))
    assert scores[:3] == [None] * 3
    assert all(s.distinctness > 0 and s.distinctness_change is None for s in scores[3:])


def test_more_classes_agree_with_pyriemann(rng):
    matrices, labels = random_spd(rng, 24, 4), np.arange(24) % 4
    reinforcement = geobci.Reinforcement(range(4), "running")
    scores = list(map(reinforcement.add, matrices, labels))
    assert scores[-1].distinctness == pytest.approx(class_distinctiveness(matrices, labels), 1e-6)


@pytest.mark.parametrize("variant", ["running", "sliding", "weighted"])
def test_a_simulated_user_who_improves_is_rewarded(variant):
    reinforcement = geobci.Reinforcement(["left", "right"], variant, window=BLOCK)
    for skill in ("low", "high"):
        reinforcement.end_block()
        run = geobci.SimulatedUser(skill=skill).record(BLOCK)
        filtered = geobci.filters.BandPass((8, 30), run.sfreq, 16).process(run.data)
        epochs = [filtered[cue + 125 : cue + 1000].T for cue, _ in run.events]
        labels = [label for _, label in run.events]
        scores = list(map(reinforcement.add, geobci.covariances(epochs), labels))
    assert scores[-1].distinctness_change > 0


@pytest.mark.parametrize(
    ("matrix", "label", "message"),
    [
        (np.eye(4), "c", "not one of"),
        (np.eye(3), "a", "same channels"),
        (np.ones((4, 4)), "a", "positive"),
        (np.full((4, 4), np.nan), "a", "NaN"),
    ],
)
def test_a_refused_trial_changes_nothing(rng, matrix, label, message):
    trials = random_spd(rng, 3, 4), random_spd(rng, 3, 4)
    disturbed, undisturbed = geobci.Reinforcement("ab"), geobci.Reinforcement("ab")
    assert feed(disturbed, *trials) == feed(undisturbed, *trials)
    with pytest.raises(ValueError, match=message):
        disturbed.add(matrix, label)
    assert feed(disturbed, *trials) == feed(undisturbed, *trials)


def test_bad_settings_are_refused():
    with pytest.raises(ValueError, match="variant must be one of"):
        geobci.Reinforcement("ab", "moving")
    with pytest.raises(ValueError, match="at least two"):
        geobci.Reinforcement("aa")


@pytest.mark.parametrize("variant", ["running", "sliding", "weighted"])
@pytest.mark.parametrize(
    ("stopped", "whole"), [([10, 2, 10], [10, 12]), ([10, 7, 10], [10, 17]), ([4, 10], [14])]
)
def test_a_block_that_is_stopped_early_runs_on_into_the_next(rng, variant, stopped, whole):
    trials = random_spd(rng, 50, 3), random_spd(rng, 50, 3)

    def scores(blocks):
        reinforcement, start, given = geobci.Reinforcement("ab", variant, window=BLOCK), 0, []
        for count in [*blocks, BLOCK, 2]:
            given += feed(reinforcement, *(own[start : start + count] for own in trials))
            reinforcement.end_block()
            start += count
        return given

    given = scores(stopped)
    assert given == scores(whole)
    references = [score.distinctness - score.distinctness_change for score in given[-5:-3]]
    assert references[0] != pytest.approx(references[1])  # a whole block after it counts again
