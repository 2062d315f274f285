"""The Graz protocol's order, timing and feedback, with no clock and no screen."""

from collections import Counter

import numpy as np
import pytest

import geobci
from geobci._live.lsl.inlets import StreamDescription
from geobci._readers.common.montage import describe_montage
from geobci._training.day.settings import Protocol, balanced_order
from geobci._training.runs.cued_run import CuedRun
from geobci._training.runs.trial_scorer import TrialScorer

TASKS = ["left", "right", "feet", "rest"]
STEP = 1 / 64


class Clockwork:
    def __init__(self, rng, **settings):
        description = StreamDescription("amp", 250, np.dtype("f4"), [], describe_montage(2))
        self.run = CuedRun(TASKS, Protocol(**settings), TrialScorer(TASKS, description, 2), rng)
        self.now, self.markers = 0.0, []

    def mark(self, label, stamp):
        self.markers.append((self.now if stamp is None else stamp, label))

    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            self.run.advance(STEP, self.mark)
        return self.run.stage()

    def draw_cue(self):
        while (stage := self.wait(STEP))["show"] != "cue":
            pass
        self.wait(0.25)
        self.run.drawn(stage["cue"], self.now - 0.125, 0.125, self.mark)
        return stage["task"]

    def decide(self, task, share, artifact=0.0):
        probabilities = np.where(np.array(TASKS) == task, share, (1 - share) / 3)
        self.run.send(geobci.Decision(self.now, probabilities, artifact, None, 0))
        return {bar["name"]: bar["length"] for bar in self.run.stage().get("bars", [])}


@pytest.mark.parametrize("trials", [1, 5, 10])
def test_the_order_is_balanced_and_random(rng, trials):
    orders = {tuple(balanced_order(TASKS, trials, rng)) for _ in range(20)}
    assert len(orders) > 5
    assert all(Counter(order) == dict.fromkeys(TASKS, trials) for order in orders)


def test_a_trial_keeps_its_timing_from_when_the_cue_was_drawn(rng):
    clockwork = Clockwork(rng, cross=2, beep=0.5, task=5)
    task = clockwork.draw_cue()
    assert clockwork.wait(5.5)["show"] == "result"
    assert clockwork.wait(1.5)["show"] == "pause"
    times, labels = zip(*clockwork.markers, strict=True)
    assert labels == ("trial-start", "trial-beep", task, "trial-end")
    assert np.diff(times).tolist() == [1.5, 0.5 + 0.125, 5]


def test_positive_feedback_shows_only_the_recognised_cue(rng):
    clockwork = Clockwork(rng)
    task = clockwork.draw_cue()
    assert clockwork.decide(task, 1.0) == {}  # the window is still mostly from before the cue
    clockwork.wait(1.5)
    assert clockwork.decide(task, 0.625) == {task: 0.5}
    assert clockwork.decide(task, 0.1) == {task: 0}
    assert clockwork.decide(task, 0.9, artifact=0.75) == {task: 0}
    assert clockwork.run.stage()["artifact"] == 0.75


def test_full_feedback_after_the_trial_is_the_mean_of_its_clean_windows(rng):
    clockwork = Clockwork(rng, feedback="full", continuous=False)
    task = clockwork.draw_cue()
    clockwork.wait(1.5)
    for share, artifact in ((0.5, 0), (0.9, 0), (0.0, 1)):
        assert clockwork.decide(task, share, artifact) == {}
    stage = clockwork.wait(3)
    lengths = {bar["name"]: bar["length"] for bar in stage["bars"]}
    assert lengths == pytest.approx(dict.fromkeys(TASKS, 0.1) | {task: 0.7})
    assert stage["artifact"] == pytest.approx(1 / 3)
    assert clockwork.run.result()["accuracy"] == 1


def test_an_interrupted_trial_is_withdrawn_and_comes_again(rng):
    clockwork = Clockwork(rng, trials=1)
    interrupted = clockwork.draw_cue()
    clockwork.run.hold(clockwork.mark)
    assert clockwork.markers[-1][1] == f"withdrawn:{interrupted}"
    shown = []
    while not clockwork.run.done:
        shown.append(clockwork.draw_cue())
        clockwork.wait(6)
    assert (sorted(shown), shown[-1]) == (sorted(TASKS), interrupted)


def test_trials_in_which_no_command_could_be_sent_are_marked_and_not_scored(rng):
    clockwork, spoiled = Clockwork(rng, trials=1), []
    for seconds in (3, 0):  # the fault is named only during the second
        spoiled.append(clockwork.draw_cue())
        clockwork.wait(1.5)
        clockwork.decide(spoiled[-1], 0.1, artifact=1)
        clockwork.wait(seconds)
    clockwork.run.spoil(clockwork.mark)
    clockwork.run.spoil(clockwork.mark)
    marks = [label for task in spoiled[::-1] for label in ("trial-held", f"withdrawn:{task}")]
    assert [label for _, label in clockwork.markers[-4:]] == marks
    while not clockwork.run.done:
        task = clockwork.draw_cue()
        clockwork.wait(1.5)
        clockwork.decide(task, 0.9)
        clockwork.wait(4.5)
    result = clockwork.run.result()
    assert (result["trials"], result["held_trials"], result["accuracy"]) == (4, 2, 1)
    assert clockwork.run.progress()["text"] == "4 of 4 trials done.\nRecognised so far: 4 of 4."
