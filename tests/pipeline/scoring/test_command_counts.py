"""Hits and false commands, against a count by hand."""

import numpy as np
import pytest

import geobci
from conftest import TASKS
from geobci._pipeline.command_curve import CurveTally
from geobci._pipeline.evaluation import play
from support.common import altered


def by_hand(model, recording, seconds):
    out, rate = model.decoder().push(recording.data), recording.sfreq
    sent = [
        (s, model.commands[k]) for s, k in zip(out.samples, out.commands, strict=True) if k >= 0
    ]
    tasks = [
        (s, s + (seconds + 1) * rate, name) for s, name in recording.events if name in TASKS[:2]
    ]
    answers = [([c for s, c in sent if begin < s <= end], name) for begin, end, name in tasks]
    idle_minutes = (recording.duration - len(tasks) * (seconds + 1)) / 60
    correct = sum(commands.count(name) for commands, name in answers)
    return {
        "hit_rate": np.mean([commands[:1] == [name] for commands, name in answers]),
        "wrong_rate": np.mean([commands[:1] not in ([], [name]) for commands, name in answers]),
        "repeats_per_trial": np.mean([len(commands[1:]) for commands, _ in answers]),
        "false_per_idle_minute": (len(sent) - sum(len(c) for c, _ in answers)) / idle_minutes,
        "correct_commands_per_minute": 60 * correct / recording.duration,
        "false_commands_per_minute": 60 * (len(sent) - correct) / recording.duration,
    }


@pytest.mark.parametrize("marked", [False, True])
def test_the_scores_are_the_count_by_hand(marked, day1, day2):
    first, second = (
        altered(run, events=run.events + [(s + 1000, "end") for s, _ in run.events])
        for run in (day1, day2)
    )
    options = {"no_command": ["rest"], "rules": {"dwell": {"windows": 3}}, "interval": (0.5, 3)}
    model = geobci.calibrate(first, TASKS, "mdm", trial_end=marked and "end", **options)
    expected = by_hand(model, second, 4 if marked else 3)
    assert all(value > 0 for value in expected.values())
    scores = geobci.evaluate(model, second).as_dict()
    assert {name: scores[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    "options", [{"idle": "rest"}, {"rules": ["thresholds"], "no_command": ["rest"]}]
)
def test_each_point_of_the_curve_is_what_that_setting_would_score(options, day1, day2):
    model, run = geobci.calibrate(day1, TASKS, "fgmdm", **options), altered(day2, gaps=[9000])
    curve = play(CurveTally(model), model, run, None, None).curve
    for value in (0.1, 0.5):
        changes = (
            {"false_commands": value}
            if "idle" in options
            else {"rules": {"thresholds": {"confidence": value}}}
        )
        scores = geobci.evaluate(model.with_rules(**changes), run).as_dict()
        assert curve[value].rates().items() <= scores.items()


@pytest.mark.filterwarnings("ignore:.*(NaN|bad).*repaired")
def test_a_trial_of_nan_is_left_out_and_counted(model, day2):
    data, spoilt = day2.data.copy(), [s for s, name in day2.events if name != TASKS[0]][:3]
    for cue in spoilt:
        data[cue : cue + 900] = np.nan
    with pytest.warns(geobci.DataWarning, match="Left out 3 trials"):
        result = geobci.evaluate(model, altered(day2, data))
    assert (result.n_trials, result.n_left_out, np.sum(result.confusion[0])) == (21, 3, 8)
    assert result.trial_accuracy >= geobci.evaluate(model, day2).trial_accuracy - 0.05
    assert 21 * result.hit_rate == pytest.approx(round(21 * result.hit_rate))
    for cue, _ in day2.events:
        data[cue : cue + 900] = np.nan
    with pytest.raises(ValueError, match="none can be scored"):
        geobci.evaluate(model, altered(day2, data))
