"""Task screening."""

import json

import numpy as np
import pytest
from sklearn.linear_model import RidgeClassifier

import geobci
from geobci._training.review import screen_tasks
from geobci._training.review.screening import _held_out_accuracy
from support.common import altered

REAL, EMPTY = ["left", "right", "feet"], ["song", "sums", "words", "faces", "walk"]
INTERVAL = (0.5, 3.5)


@pytest.fixture(scope="module")
def candidates():
    """Three tasks leave a trace, and five leave none."""
    user, rng = geobci.SimulatedUser(REAL), np.random.default_rng(0)
    order = [str(task) for _ in range(10) for task in rng.permutation(REAL + EMPTY)]
    data = np.vstack([user.generate(1000, task if task in REAL else None) for task in order])
    return geobci.Recording(data, 250, user.channels, [(1000 * i, t) for i, t in enumerate(order)])


def test_the_tasks_that_leave_a_trace_come_first(candidates):
    result = json.loads(json.dumps(screen_tasks([candidates], EMPTY + REAL, INTERVAL)))
    pairs, triples, quadruples = (ranking["sets"] for ranking in result["rankings"])
    assert [len(pairs), len(triples), len(quadruples)] == [28, 56, 70]
    assert set(pairs[0]["tasks"]) < set(REAL) == set(triples[0]["tasks"])
    assert set(quadruples[0]["tasks"]) > set(REAL) and quadruples[0]["above_chance"]
    empty = [pair for pair in pairs if set(pair["tasks"]) < set(EMPTY)]
    assert not any(pair["above_chance"] for pair in empty)
    assert np.mean([pair["accuracy"] for pair in empty]) == pytest.approx(0.5, abs=0.1)


def test_the_shortcut_is_scikit_learns_ridge_classifier(rng):
    labels, folds = np.arange(60) % 3, np.arange(60) // 12
    vectors = rng.normal(size=(60, 30)) + 5 + np.eye(30)[labels]
    right = []
    for fold in range(5):
        known = vectors[folds != fold]
        ridge = RidgeClassifier(0.3 * known.var(axis=0).sum()).fit(known, labels[folds != fold])
        right += list(ridge.predict(vectors[folds == fold]) == labels[folds == fold])
    assert _held_out_accuracy(vectors @ vectors.T, labels, folds) == np.mean(right)


def test_spoilt_trials_and_missing_tasks_are_left_out(candidates):
    data, cues = candidates.data.copy(), [cue for cue, task in candidates.events if task == "left"]
    data[cues[0] + 500, 3], data[cues[1] + 500] = np.nan, 1e5
    run = altered(candidates, data, gaps=[cues[2] + 500])
    result = screen_tasks([run], ["left", "right", "absent"], INTERVAL, ["C3", "Cz", "C4", "FC3"])
    assert result["trials"] == {"left": 7, "right": 10, "absent": 0}
    assert result["note"].endswith("clean trials: absent.") and len(result["rankings"]) == 1
    other = altered(run, events=[event for event in run.events if event[1] == "feet"])
    assert "different tasks" in screen_tasks([run, other], REAL, INTERVAL, ["C3", "C4"])["note"]
    with pytest.raises(ValueError, match="3 clean trials of at least two tasks"):
        screen_tasks([run], ["left", "absent"], INTERVAL)
