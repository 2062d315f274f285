"""The budget of false commands: its evidence, its verdict, and both on real EEG."""

import datetime

import numpy as np
import pytest
from scipy import signal, stats

import geobci
from conftest import TASKS
from geobci import _core
from geobci._data import TrialTimes
from geobci._pipeline.replay import HeldOut
from geobci._pipeline.replay.rules import Rules
from geobci._pipeline.replay.thresholds import tuned
from geobci._pipeline.scoring import least_rate, rate_range
from geobci._pipeline.stages import Detector, resolve_settings
from geobci._training.review import review_model
from support.common import altered
from support.people import person, shuffled
from support.resting import assert_budgets_hold, graspers

pytestmark = pytest.mark.filterwarnings("ignore:.*(is not|markers|unit):geobci.DataWarning")


def deviations(log_odds):
    """Of windows of 8 steps, averaged over 20."""
    tasks, clean = log_odds.shape[1], np.zeros(len(log_odds), bool)
    tracking = _core.IdleTracking(np.ones(tasks), 8, _core.Schedule(80, 720, np.inf), 2000)
    smoothing = _core.IntentSmoothing(np.zeros(tasks), 20, 50.0, None, tracking)
    evidence = _core.intent_evidence(smoothing, log_odds, clean)
    return (evidence - _core.idle_evidence) / (1 - _core.idle_evidence) * 50


def overlapping_noise(rng, count, tasks=1):
    return signal.lfilter(np.full(8, 8**-0.5), 1, rng.normal(size=(count, tasks)), axis=0)


@pytest.mark.parametrize(("level", "scale"), [(0, 1), (-3, 0.2), (4, 5)])
def test_idle_evidence_settles_at_one_deviation_whatever_its_level_and_scale(level, scale, rng):
    settled = deviations(level + scale * overlapping_noise(rng, 100_000))[40_000:]
    assert (settled.mean(), settled.std()) == pytest.approx((0, 1), abs=0.07)


def test_two_tasks_that_rise_together_give_less_evidence_than_one_alone(rng):
    idle = overlapping_noise(rng, 40_000, 2) - 4
    alone, together = (
        deviations(np.vstack([idle, np.tile(effort, (20, 1))]))[-1, 0]
        for effort in ([6, -4], [6, 6])
    )
    assert alone > 15 and together < alone / 2


@pytest.mark.parametrize("count", [0, 1, 7, 40])
def test_the_intervals_are_scipys(count):
    assert least_rate(count, 3) == pytest.approx(count and stats.chi2.ppf(0.1, 2 * count) / 6)
    assert rate_range(count, 3) == pytest.approx(
        stats.nbinom.ppf([0.025, 0.975], count + 0.5, 0.5) / 3
    )


def test_the_verdict_is_a_count_over_ungated_time(day1):
    data = day1.data.copy()
    data[20_000:35_000:500] += 3000
    model = geobci.calibrate(altered(day1, data), TASKS, idle="rest", false_commands=10)
    verdict, whole = model.report["held_out"], geobci.calibrate(day1, TASKS, idle="rest").report
    count = verdict["false_per_idle_minute"] * verdict["idle_minutes"]
    assert count == pytest.approx(round(count)) and count > 0 and verdict["budget"] == 10
    assert verdict["false_interval"] == rate_range(round(count), verdict["idle_minutes"])
    assert verdict["gated_minutes"] > whole["held_out"]["gated_minutes"] + 0.2
    in_all = [v["idle_minutes"] + v["gated_minutes"] for v in (verdict, whole["held_out"])]
    assert in_all[0] == pytest.approx(in_all[1])


def test_evaluate_gives_the_rate_for_ungated_time(day1, day2):
    model = geobci.calibrate(day1, TASKS, idle="rest", false_commands=10)
    lost = np.vstack([day2.data, np.full_like(day2.data, np.nan)])
    plain, padded = (geobci.evaluate(model, altered(day2, data)) for data in (day2.data, lost))
    assert padded.false_per_idle_minute < plain.false_per_idle_minute / 2
    assert padded.false_per_ungated_minute == pytest.approx(plain.false_per_ungated_minute, 0.02)


def test_a_day_with_no_signal_does_not_hide_behind_an_earlier_one(rng):
    good, empty = person(0, 30), shuffled(person(0, 6, day=2), rng)
    runs = [altered(good, day="monday"), altered(empty, day=datetime.date(2025, 3, 4))]
    with pytest.warns(geobci.DataWarning, match="On its latest day, the model is not above chance"):
        model = geobci.calibrate(runs, TASKS)
    verdict = model.report["held_out"]
    days = [(day["day"], day["above_chance"]) for day in verdict["days"]]
    assert verdict["above_chance"] and days == [("monday", True), ("2025-03-04", False)]
    assert sum(day["n_trials"] for day in verdict["days"]) == verdict["n_trials"]
    assert "not in today's trials" in review_model(model, [])["verdict"]


def test_a_budget_that_cannot_be_kept_is_said_to_be(steering):
    with pytest.warns(geobci.DataWarning, match="0.01 false commands a minute cannot be kept"):
        steering.with_rules(false_commands=0.01)
    with pytest.warns(geobci.DataWarning, match="cannot be kept"):
        steering.decoder().false_commands = 0.01


@pytest.mark.parametrize("spell", ["idle", "one task"])
def test_a_user_whose_own_pauses_send_commands_gets_a_higher_threshold(spell, rng):
    """Every trial has a pause of 12 s. In the restless user's, the first task's output leaps."""
    settings = resolve_settings({"idle": True})
    rules, trials = Rules(settings, ["a", "b"], settings.timing(8.0 * 16)), 200
    cues, labels = 2048 * np.arange(trials), np.arange(trials) % (2 if spell == "idle" else 8) > 0
    ends = 16 * np.arange(1, 128 * trials + 1)
    since, noise = ends % 2048, overlapping_noise(rng, len(ends), 2)
    leaps = (since > 1200) & (since < 1500) & ~np.repeat(labels, 128)
    thresholds = []
    for log_odds in (noise, noise + np.outer(leaps, [3, 0])):
        table = np.column_stack([ends, 0 * ends, since > 512, 0 * ends, 0 * noise, log_odds])
        held_out = HeldOut(table, TrialTimes(cues, cues + 448, labels.astype(int)), 2)
        detector = tuned(Detector(np.zeros((2, 1)), np.zeros(2)), held_out, rules)
        thresholds.append(detector.levels(1).threshold)
    assert thresholds[1] > thresholds[0] + 0.05


def test_a_baseline_counts_as_the_users_own_idling(steering):
    """After a restless one, whose rhythms swing from second to second, an effort counts less."""
    user = geobci.SimulatedUser(TASKS, day=2)
    calm = user.generate(15_000)
    restless = np.vstack([user.generate(375, task) for task in ("left", "right") * 20])
    effort = np.vstack([user.generate(500), user.generate(750, "left")])
    peaks = [steering.decoder(baseline=rest).push(effort).intent.max() for rest in (calm, restless)]
    assert peaks[0] > peaks[1] + 0.1


def test_real_efforts_are_hit_within_the_budget(data):
    for budget, least_hits in ((1, 0.45), (3, 0.72)):
        results = [
            geobci.evaluate(model.with_rules(false_commands=budget), runs)
            for model, runs in graspers(data)
        ]
        assert np.mean([result.hit_rate for result in results]) >= least_hits
        assert np.mean([result.false_per_ungated_minute for result in results]) <= budget


def test_every_budget_holds_while_strangers_rest_and_do_sums(data):
    assert_budgets_hold(["intent"], data)
