"""Supervised auto: what it learns from cued trials, and that it can be resumed."""

import numpy as np
import pytest

import geobci
from support.common import altered
from support.people import CAP, person, relabelled

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")
HANDS = ["left", "right"]


def crossed(trials):
    """The user now does each task the other way."""
    return relabelled(person(0, trials, HANDS, day=2), {"left": "right", "right": "left"})


def cued(model, run, **options):
    decoder = model.decoder(**options)
    for sample, label in run.events:
        decoder.cue(label, sample)
    return decoder


def last_trials(decoder, run):
    """The accuracy on the last 20."""
    out, right = decoder.push(run.data), []
    for cue, label in run.events[-20:]:
        inside = (out.samples >= cue + 150) & (out.samples <= cue + 350)
        right.append(HANDS[out.probabilities[inside].mean(axis=0).argmax()] == label)
    return np.mean(right)


@pytest.mark.parametrize("start", ["auto", "tangent", "pool"])
def test_it_follows_a_user_who_has_changed(start):
    def model(**options):
        if start == "pool":
            return geobci.load_pool("starter").model(CAP, 100, HANDS, **options)
        return geobci.calibrate(person(0, 8, HANDS), HANDS, start, **options)

    run = crossed(25)
    assert last_trials(cued(model(), run), run) <= 0.3
    assert last_trials(cued(model(retrain="supervised"), run), run) >= 0.85


def test_it_resumes_exactly_and_its_memory_is_bounded(tmp_path):
    model = geobci.calibrate(person(0, 4, HANDS), HANDS, retrain="supervised", max_examples=128)
    run, state = crossed(35), tmp_path / "state"
    expected = cued(model, run).push(run.data).probabilities
    decoder, found, sizes = cued(model, run), [], []
    for chunk in np.array_split(run.data, 29):
        found.append(decoder.push(chunk).probabilities)
        decoder.save_state(state)
        sizes.append(state.stat().st_size)
        (decoder := model.decoder()).load_state(state)
    np.testing.assert_array_equal(np.vstack(found), expected)
    assert sizes[0] < sizes[18] and max(sizes[18:]) < 1.05 * sizes[18]


def test_it_learns_nothing_while_frozen_and_forgets_on_reset():
    model, run = geobci.calibrate(person(0, 4, HANDS), HANDS, retrain="supervised"), crossed(3)
    frozen, uncued, learned = cued(model, run), model.decoder(), cued(model, run)
    learned.push(run.data)
    learned.reset()
    outputs = []
    for decoder in (frozen, uncued, learned):
        decoder.freeze()
        outputs.append(decoder.push(run.data).probabilities)
    np.testing.assert_array_equal(outputs[0], outputs[1])
    np.testing.assert_array_equal(outputs[2], outputs[1])


def commands_in_last_trials(decoder, run):
    """How many of the last 20 trials began with the right command, and how many with the wrong."""
    out, firsts = decoder.push(run.data), []
    for cue, label in run.events[-20:]:
        sent = out.commands[(out.samples > cue) & (out.samples <= cue + 500) & (out.commands >= 0)]
        firsts += [HANDS[k] == label for k in sent[:1]]
    return firsts.count(True), firsts.count(False)


@pytest.mark.parametrize("start", ["auto", "mdm", "pool"])
def test_the_detector_follows_a_user_who_has_changed(start):
    def model(**options):
        options |= {"idle": True, "false_commands": 3}
        if start == "pool":
            return geobci.load_pool("starter").model(CAP, 100, HANDS, **options)
        return geobci.calibrate(person(0, 8, HANDS), HANDS, start, **options)

    run = crossed(30)
    assert commands_in_last_trials(cued(model(), run), run)[0] <= 4
    right, wrong = commands_in_last_trials(cued(model(retrain="supervised"), run), run)
    assert right >= 12 and wrong < right / 2


def test_the_detector_learns_from_a_trial_and_its_pause_only_once_it_is_scored():
    model = geobci.calibrate(person(0, 8, HANDS), HANDS, idle=True, retrain="supervised", gates=[])
    run = crossed(3)
    (first, label), (second, _) = run.events[:2]

    def evidence(*cues):
        out = cued(model, altered(run, events=list(cues))).push(run.data)
        return out.samples, out.intent

    ends, uncued = evidence()
    once, twice = evidence((first, label))[1], evidence((first, label), (second, label))[1]
    for cue, (before, after) in ((first, (uncued, once)), (second, (once, twice))):
        changed = ends[(before != after).any(axis=1)][0]
        assert 3.5 + 1 - 0.15 <= (changed - cue) / 100 <= 3.5 + 1.4


def test_the_detector_resumes_exactly_and_learns_nothing_while_frozen(tmp_path):
    model = geobci.calibrate(person(0, 5, HANDS), HANDS, idle=True, retrain="supervised")
    run, state = crossed(5), tmp_path / "state"
    decoder, found = cued(model, run), []
    for chunk in np.array_split(run.data, 37):
        found.append(decoder.push(chunk).intent)
        decoder.save_state(state)
        (decoder := model.decoder()).load_state(state)
    np.testing.assert_array_equal(np.vstack(found), cued(model, run).push(run.data).intent)
    frozen = cued(model, run), model.decoder()
    for each in frozen:
        each.freeze()
    np.testing.assert_array_equal(*(each.push(run.data).intent for each in frozen))
