"""Models that know idling: their commands, their budget and their evidence. All is simulated."""

import copy
import pickle

import numpy as np
import pytest

import geobci
from conftest import TASKS
from support.common import altered

MINUTE = 60 * 250
#: day2 has 1.4 idle minutes. At one a minute, Poisson's 95% limit is four commands in those.
BY_CHANCE = 4 / 1.4


@pytest.fixture(scope="module")
def idle_model(day1):
    return geobci.calibrate(day1, TASKS, idle="rest")


@pytest.fixture(scope="module")
def faint_user():
    """Noise on every electrode makes the tasks hard enough for the budget to matter."""

    def noisy(recording, seed):
        noise = np.random.default_rng(seed).normal(0, 22, recording.data.shape)
        return altered(
            recording, (recording.data + noise)[:, 5:12], channels=recording.channels[5:12]
        )

    user = geobci.SimulatedUser(TASKS, sfreq=100)
    model = geobci.calibrate(noisy(user.record(30), 0), TASKS, idle="rest")
    return model, noisy(user.record(120), 1), noisy(user.record_rest(30 * 60), 2).data


def sent(model, decisions):
    return [model.commands[k] for k in decisions.commands if k >= 0]


@pytest.mark.parametrize("pipeline", ["auto", "mdm", "fgmdm", "csp", "fbcsp"])
def test_idle_leaves_the_probabilities_and_cuts_the_false_commands(pipeline, day1, day2):
    plain = geobci.calibrate(day1, TASKS, pipeline, no_command=["rest"])
    model = geobci.calibrate(day1, TASKS, pipeline, idle="rest", false_commands=2)
    assert (model.classes, list(model.settings["rules"])) == (list(TASKS), ["intent"])
    out = model.decoder().push(day2.data)
    np.testing.assert_array_equal(out.probabilities, plain.decoder().push(day2.data).probabilities)
    assert set(sent(model, out)) == {"left", "right"}
    result = geobci.evaluate(model, day2)
    assert result.hit_rate >= 0.8 and result.repeats_per_trial < 0.1
    assert result.false_per_idle_minute < BY_CHANCE


def test_the_pauses_alone_will_do(day1, day2):
    model = geobci.calibrate(day1, ["left", "right"], idle=True)
    result = geobci.evaluate(model, day2)
    assert result.hit_rate >= 0.75 and result.false_per_idle_minute < BY_CHANCE


def test_intent_is_an_output_of_its_own(idle_model, model, day2):
    decoder, twin = idle_model.decoder(), idle_model.decoder()
    out, buffers = decoder.push(day2.data), twin.buffers(len(day2.data))
    probabilities, _, _, commands = out
    assert out.intent.shape == probabilities.shape and not out.intent[:, 2].any()
    assert out.intent.min() >= 0 and out.intent.max() <= 1
    np.testing.assert_array_equal(out.intent[commands >= 0].argmax(axis=1), commands[commands >= 0])
    count = twin.push_into(day2.data, buffers)
    np.testing.assert_array_equal(buffers.intent[:count], out.intent)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(out)).intent, out.intent)
    assert model.decoder().push(day2.data).intent is None


def test_a_held_task_sends_once_unless_it_is_to_repeat(idle_model):
    user = geobci.SimulatedUser(TASKS, day=2)
    before = np.vstack([user.record(4).data, user.generate(1500)])
    held = np.vstack(
        [user.generate(3000, "left"), user.generate(1500), user.generate(1000, "left")]
    )
    for rules, least, most in ((["intent"], 2, 2), ({"intent": {"repeat": 2}}, 5, 9)):
        model = idle_model.with_rules(rules, false_commands=2)
        decoder = model.decoder()
        decoder.push(before)
        names = sent(model, decoder.push(held))
        assert set(names) == {"left"} and least <= len(names) <= most


def test_the_budget_holds_over_thirty_idle_minutes_and_the_next_effort_is_caught(idle_model):
    user, decoder = geobci.SimulatedUser(TASKS, day=2), idle_model.decoder()
    decoder.push(user.record(4).data)
    assert len(sent(idle_model, decoder.push(user.generate(30 * MINUTE)))) <= 30
    assert sent(idle_model, decoder.push(user.generate(1500, "right"))) == ["right"]
    decoder.push(user.generate(MINUTE // 12))
    assert len(sent(idle_model, decoder.push(user.generate(2 * MINUTE, eyes_closed=True)))) <= 2


def test_false_commands_follow_the_budget(faint_user):
    model, run, idling = faint_user
    budgets = (0.3, 1, 3)
    strict, usual, lax = (
        np.sum(model.with_rules(false_commands=budget).decoder().push(idling).commands >= 0) / 30
        for budget in budgets
    )
    assert strict < usual < lax and strict <= 0.45 and usual <= 1.5 and 1.5 <= lax <= 6
    scores = [geobci.evaluate(model.with_rules(false_commands=each), run) for each in budgets]
    assert all(s.false_per_ungated_minute <= b for s, b in zip(scores, budgets, strict=True))
    assert scores[0].hit_rate < scores[1].hit_rate < scores[2].hit_rate


def test_a_running_decoder_takes_a_new_budget_and_saves_it(faint_user, tmp_path):
    model, run, _ = faint_user
    first, second = np.split(run.data[:60_000], 2)
    lax = model.with_rules(false_commands=5)
    assert lax.report["held_out"]["hit_rate"] >= model.report["held_out"]["hit_rate"]
    decoder, twin, resumed = model.decoder(), lax.decoder(), model.decoder()
    decoder.push(first)
    decoder.save_state(tmp_path / "before")
    twin.load_state(tmp_path / "before")
    assert (decoder.false_commands, twin.false_commands) == (1, 5)
    decoder.false_commands = 5
    decoder.save_state(tmp_path / "after")
    resumed.load_state(tmp_path / "after")
    expected = twin.push(second).commands
    assert np.sum(expected >= 0) > 5
    for other in (decoder, resumed):
        np.testing.assert_array_equal(other.push(second).commands, expected)
    with pytest.raises(ValueError, match="false_commands must be a number above 0"):
        decoder.false_commands = -1
    assert decoder.false_commands == 5


def test_a_saved_model_sends_the_same(idle_model, day1, day2, tmp_path):
    idle_model.save(tmp_path / "model")
    expected = idle_model.decoder().push(day2.data)
    again = geobci.calibrate(day1, TASKS, **idle_model.settings)
    for twin in (geobci.load_model(tmp_path / "model"), copy.deepcopy(idle_model), again):
        out = twin.with_rules(["intent"]).decoder().push(day2.data)
        np.testing.assert_array_equal(out.commands, expected.commands)
        np.testing.assert_array_equal(out.intent, expected.intent)


def test_baselines_are_idle_time_where_the_pauses_are_too_short():
    user = geobci.SimulatedUser(["left", "right"])
    order = ["left", "right", "right", "left"] * 5
    data = np.vstack([user.generate(1000, task) for task in order])
    run = geobci.Recording(data, 250, user.channels, [(1000 * i, t) for i, t in enumerate(order)])
    with pytest.raises(ValueError, match=r"too little clean idle time.*give a baseline"):
        geobci.calibrate(run, user.tasks, idle=True)
    model = geobci.calibrate(run, user.tasks, idle=True, baseline=user.record_rest(60))
    verdict = model.report["held_out"]
    assert verdict["idle_minutes"] + verdict["gated_minutes"] == pytest.approx(1, abs=0.05)
    decoder = model.decoder(baseline=user.record_rest(60))
    assert len(sent(model, decoder.push(user.generate(5 * MINUTE)))) <= 9  # Poisson's 95%


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"idle": "rset"}, "Did you mean 'rest'"),
        ({"idle": list(TASKS)}, "leaves no task"),
        ({"idle": 3}, "idle must be"),
        ({"false_commands": 1}, 'Calibrate with idle="rest"'),
        ({"rules": ["intent"]}, "The intent rule needs"),
        ({"idle": "rest", "false_commands": 0}, "false_commands must be a number above 0"),
        ({"idle": "rest", "rules": ["intent", "thresholds"]}, "Choose one"),
        ({"trial_end": "9"}, "most cues are not followed by that marker"),
    ],
)
def test_bad_options_are_explained(options, message, day1):
    with pytest.raises(ValueError, match=message):
        geobci.calibrate(day1, TASKS, **options)


def test_a_budget_needs_the_intent_rule(model, idle_model):
    assert model.decoder().false_commands is None
    with pytest.raises(ValueError, match="Calibrate with idle"):
        model.with_rules(false_commands=2)
    with pytest.raises(ValueError, match="Calibrate with idle"):
        model.decoder().false_commands = 2
    with pytest.raises(ValueError, match="budget of the intent rule, but the rules are dwell"):
        idle_model.with_rules(["dwell"], false_commands=2)


def test_a_preset_keeps_its_papers_rule(day1):
    model = geobci.calibrate(day1, TASKS, preset="hehenberger", idle="rest")
    assert list(model.settings["rules"]) == ["thresholds"]
    assert "rest" not in sent(model, model.decoder().push(day1.data))
