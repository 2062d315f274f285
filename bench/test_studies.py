"""Long studies on the public EEG, each with a bound that must hold. ``make studies`` runs them."""

import os
from pathlib import Path

import numpy as np
import pytest

import geobci
from geobci import MDM, FgMDM
from geobci._pipeline import bare_decoder, decode
from support.public_eeg import OPENBCI, continuous, continuous_scores, resampled_accuracy, trialwise
from support.questions import at_rest, cut_into_rounds, leaning, restless, unasked_answers
from support.resting import BUDGETS, assert_budgets_hold, false_rates, graspers, stranger, talking
from support.speaker import left_alone

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")


@pytest.fixture(scope="module")
def data() -> Path:
    folder = Path(os.environ.get("GEOBCI_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.fail(f"The public EEG is not at {folder}. Point GEOBCI_DATA at it.")
    return folder


@pytest.fixture(scope="module")
def strangers(data):
    return [stranger(data, k) for k in range(6)]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("kind", [MDM, FgMDM])
def test_balance_recovers_half_of_what_imbalance_costs_rebias(data, kind):
    def accuracy(share, balance):
        return np.mean(
            [
                resampled_accuracy(kind(balance=balance), splits, share, 20)
                for splits in trialwise(data).values()
            ]
        )

    even, uneven = accuracy(None, False), accuracy(0.7, False)
    assert accuracy(0.7, True) - uneven >= (even - uneven) / 2 > 0.5
    assert accuracy(None, True) >= even - 1


def test_the_default_beats_adaptive_fgmdm_by_four_points_and_gates_little(data):
    default, published = continuous_scores(data), continuous_scores(data, pipeline="fgmdm")
    assert (
        np.mean(
            [a.trial_accuracy - b.trial_accuracy for a, b in zip(default, published, strict=True)]
        )
        >= 0.04
    )
    assert default[0].gated < 0.1  # the other people blink between all trials


def test_every_budget_holds_with_repeat(data):
    assert_budgets_hold({"intent": {"repeat": True}}, data)


def test_faint_muscle_activity_stays_near_the_budget(data, strangers, rng):
    talkers = [[rest, *(talking(run, rng) for run in runs)] for rest, *runs in strangers]
    rates = np.mean([false_rates(model, talkers) for model, _ in graspers(data)], axis=0)
    assert np.all(rates <= 1.5 * np.array(BUDGETS))


def test_feedback_runs_teach_the_pools_detector_and_the_budget_still_holds(data, strangers):
    starter, people, hits, rates = geobci.load_pool("starter"), graspers(data), {}, []
    events = {"OVTK_GDF_Right": "right", "OVTK_GDF_Tongue": "rest"}
    for retrain in (None, "supervised"):
        model = starter.model(people[0][0].channels, 125, events, idle="rest", retrain=retrain)
        hits[retrain] = np.mean([geobci.evaluate(model, runs).hit_rate for _, runs in people])
    for _, runs in people:
        decoder, sent, minutes = bare_decoder(model), 0, 0
        for run in runs:
            decode(model, decoder, run, "feedback")
        for baseline, *later in strangers:
            decoder.take_baseline(baseline)
            for out in (decode(model, decoder, run, "rest") for run in later):
                sent += np.sum(out.commands >= 0)
                minutes += np.sum(out.artifact < 0.5) * 16 / 125 / 60
        rates.append(sent / minutes)
    assert hits["supervised"] >= hits[None] + 0.15 and np.mean(rates) <= 1.1


def test_people_who_rest_talk_and_drift_get_no_more_answers_than_allowed(data, strangers, rng):
    people, shares = strangers[:4], []
    for seed, runs in enumerate(continuous(data)["mi_openbci"]):
        model = geobci.calibrate(runs.train, OPENBCI)
        decisions = at_rest(model, people, lambda run: restless(run, rng))
        for each in (decisions, leaning(decisions)):
            rounds = cut_into_rounds(model, each)
            shares.append([unasked_answers(model, rounds, 60, 2, u, seed) for u in (0.05, None)])
    bounded, unbounded = np.mean(shares, axis=0)
    assert bounded <= 0.05 and unbounded > 0.5


def test_people_who_rest_talk_and_drift_wake_it_within_the_bound(data, strangers, rng):
    people, wakings, calls = strangers[:4], 0, 0
    for seed, (model, _) in enumerate(graspers(data)):
        decisions = at_rest(model, people, lambda run: restless(run, rng))
        for each in (decisions, leaning(decisions)):
            woken, spoken, asleep = left_alone(model, each, 6, seed)
            wakings, calls = wakings + woken, calls + sum(s.kind == "call" for s in spoken)
            assert asleep < 0.99  # so challenges were opened
    assert wakings <= 0.5 * 48 and calls <= 2
