"""calibrate, evaluate and their settings, on simulated users."""

import numpy as np
import pytest
from scipy.stats import binom
from sklearn.metrics import cohen_kappa_score

import geobci
from conftest import TASKS
from geobci._pipeline.record import streaming
from support.common import altered, assert_close
from support.stored_files import as_saved

PIPELINES = ["auto", "tangent", "fgmdm", "mdm", "csp", "fbcsp"]


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_every_pipeline_decodes_the_next_day_in_any_unit(day1, day2, pipeline):
    result = geobci.evaluate(geobci.calibrate(day1, TASKS, pipeline), day2)
    assert result.trial_accuracy > result.chance_level and result.n_trials == 24
    for scale in (1e-6, 1e-15):
        first, second = (altered(day, day.data * scale) for day in (day1, day2))
        assert geobci.evaluate(geobci.calibrate(first, TASKS, pipeline), second) == result


def test_a_recording_in_another_unit_is_rescaled_with_a_notice(model, day2):
    with pytest.warns(geobci.DataWarning, match="another unit.*1e\\+06"):
        assert geobci.evaluate(model, altered(day2, day2.data * 1e-6)) == geobci.evaluate(
            model, day2
        )


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_average_referenced_data_works(day1, day2, pipeline):
    first, second = (
        altered(day, day.data - day.data.mean(axis=1, keepdims=True)) for day in (day1, day2)
    )
    result = geobci.evaluate(geobci.calibrate(first, TASKS, pipeline), second)
    assert result.trial_accuracy > result.chance_level


def test_more_channels_than_samples_in_a_window_works(day1, day2):
    result = geobci.evaluate(geobci.calibrate(day1, TASKS, "fgmdm", window=0.05), day2)
    assert result.window_accuracy > 0.36


def test_flat_channels_are_left_out_with_a_notice(day1, day2):
    data = day1.data.copy()
    data[:, 0], data[:, 15] = -187500, np.nan
    with pytest.warns(geobci.DataWarning, match="flat channels Fp1, Oz"):
        model = geobci.calibrate(altered(day1, data), TASKS, "mdm")
    assert model.channels == day1.channels[1:15] and model.stream_channels == day1.channels
    data = day2.data.copy()
    data[:, 0] = np.nan
    assert geobci.evaluate(model, altered(day2, data)) == geobci.evaluate(model, day2)


def test_markers_match_whatever_their_spelling_and_classes_keep_their_order(day1):
    codes = {"left": "2.000000000000000", "right": 3, "rest": " 10.0 "}
    recording = altered(day1, events=[(s, codes[task]) for s, task in day1.events])
    model = geobci.calibrate(recording, {3: "hand", "10": "rest", "2": "hand"}, "mdm")
    assert model.classes == ["hand", "rest"] and model.report["trials"] == {"hand": 24, "rest": 12}


def test_days_are_centred_separately(day2):
    gains = np.exp(np.random.default_rng(0).normal(0, 0.8, (3, 16)))
    runs = [geobci.SimulatedUser(TASKS, day=3 + i).record(5) for i in range(3)]
    days = [altered(run, run.data * gain) for run, gain in zip(runs, gains, strict=True)]

    def accuracy(recordings):
        return geobci.evaluate(
            geobci.calibrate(recordings, TASKS, "fgmdm", gates=[]), day2
        ).window_accuracy

    assert accuracy(days) > accuracy([altered(day, day=None) for day in days])
    recent = geobci.calibrate(days, TASKS, "fbcsp", days=2, gates=[])
    assert recent.report == geobci.calibrate(days[1:], TASKS, "fbcsp", gates=[]).report


def test_long_calibrations_are_thinned_evenly(day1, day2, model, monkeypatch):
    monkeypatch.setattr(streaming, "_MOST_BYTES", 600 * 16 * 16 * 8)
    thinned = geobci.calibrate(day1, TASKS, "fgmdm")
    assert as_saved(thinned)[0]["identity"] != as_saved(model)[0]["identity"]
    assert sum(thinned.report["trials"].values()) >= sum(model.report["trials"].values()) - 2
    assert (
        geobci.evaluate(thinned, day2).window_accuracy
        > geobci.evaluate(model, day2).window_accuracy - 0.1
    )


def test_no_window_spans_a_gap(model, day2):
    cut = day2.events[5][0] + 500
    before = altered(day2, day2.data[:cut], events=day2.events[:6])
    after = altered(day2, day2.data[cut:], events=[(s - cut, task) for s, task in day2.events[6:]])
    whole, parts = (
        geobci.evaluate(model, altered(day2, gaps=[cut])),
        geobci.evaluate(model, [before, after]),
    )
    assert (
        whole.gated == parts.gated and whole.n_windows < geobci.evaluate(model, day2).n_windows - 6
    )


def test_scores_are_those_of_the_decoders_output(day1, day2):
    model = geobci.calibrate(day1, TASKS, "mdm", rebias=False, gates=[], no_command=["rest"])
    out, result = model.decoder().push(day2.data), geobci.evaluate(model, day2)
    truth, answers, windows, delays, correct = [], [], [], [], 0
    for onset, task in day2.events:
        own = out.probabilities[(out.samples - 250 >= onset + 125) & (out.samples <= onset + 875)]
        truth.append(TASKS.index(task))
        answers.append(own.mean(axis=0).argmax())
        windows += list(own.argmax(axis=1) == truth[-1])
        hits = out.samples[
            (out.commands == truth[-1]) & (out.samples > onset) & (out.samples <= onset + 1125)
        ]
        correct += len(hits)
        delays += list((hits[:1] - onset) / 250)
    assert result.trial_accuracy == np.mean(np.equal(truth, answers))
    assert result.window_accuracy == np.mean(windows)
    assert_close(result.kappa, cohen_kappa_score(truth, answers))
    assert (
        binom.sf(round(24 * result.chance_level), 24, 1 / 3)
        <= 0.05
        < binom.sf(round(24 * result.chance_level) - 1, 24, 1 / 3)
    )
    assert_close(result.class_bias["left"], answers.count(0) / 24 - 1 / 3)
    assert_close(result.correct_commands_per_minute, 60 * correct / day2.duration)
    assert_close(
        result.false_commands_per_minute, 60 * (np.sum(out.commands >= 0) - correct) / day2.duration
    )
    assert_close(result.time_to_command, np.median(delays))
    assert 2 not in out.commands


def test_the_default_pipelines_probabilities_are_calibrated():
    user = geobci.SimulatedUser(skill="moderate")
    model, later = geobci.calibrate(user.record(30), user.tasks), user.record(40)
    out = model.decoder().push(later.data)
    confidence, right = [], []
    for onset, task in later.events:
        own = out.probabilities[(out.samples - 250 >= onset + 125) & (out.samples <= onset + 875)]
        confidence += list(own.max(axis=1))
        right += list(own.argmax(axis=1) == user.tasks.index(task))
    assert abs(np.mean(confidence) - np.mean(right)) < 0.1


def test_settings_come_from_preset_then_file_then_arguments(day1, tmp_path):
    text = """
        preset = "hehenberger"
        notch = 60
        window = 0.5
        highpass = false
        events = { left = "left", right = "right" }
        [gates.amplitude]
        limit = 150
        [udp]
        port = 5556
    """
    (tmp_path / "settings.toml").write_text(text, "utf-16")
    model = geobci.calibrate(day1, settings=tmp_path / "settings.toml", window=0.75)
    expected = {
        "pipeline": "fbcsp",
        "notch": 60,
        "window": 0.75,
        "highpass": None,
        "interval": (1, 3),
    }
    assert {key: model.settings[key] for key in expected} == expected
    assert model.settings["gates"]["amplitude"]["limit"] == 150 and list(
        model.settings["rules"]
    ) == ["thresholds"]
    assert (
        as_saved(geobci.calibrate(day1, model.events, **model.settings))[0]["identity"]
        == as_saved(model)[0]["identity"]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"events": ["left", "tongue"]},
            r"event tongue\. The events present are: left \(12x\), rest",
        ),
        ({"events": ["left"]}, "at least two classes"),
        ({"pipeline": "fgmd"}, "Did you mean 'fgmdm'"),
        ({"halflife": 3}, "Unknown setting 'halflife'. Did you mean 'half_life'"),
        ({"gates": ["potatoe"]}, "Did you mean 'potato'"),
        ({"gates": {"amplitude": {"limt": 3}}}, "amplitude setting 'limt'. Did you mean 'limit'"),
        (
            {"rules": {"dwell": {"threshold": 30}}},
            "dwell.threshold must be a number at least 0 and at most 1",
        ),
        ({"no_command": ["idle"]}, "'idle'.*left, right, rest"),
        ({"band": (8, 130)}, "Nyquist frequency, 125 Hz"),
        ({"band": (30, 8)}, "low < high"),
        ({"band": [(8, 12), (12, 30)], "pipeline": "mdm"}, "one band"),
        ({"window": 4}, "shorter than a window"),
        ({"window": 0.004}, "holds 1 samples"),
        ({"window": 1e9}, "at most 60"),
        ({"step": float("nan")}, "step must be a number"),
        ({"retrain": "unsupervised"}, "mdm or fgmdm"),
        ({"retrain": "supervised", "pipeline": "csp"}, "auto or tangent"),
        ({"channels": ["C3", "T7"]}, "lacks the channel T7"),
        ({"interval": (500, 505)}, "too few trials: 0"),
    ],
)
def test_bad_settings_are_named(day1, options, message):
    with pytest.raises(ValueError, match=message):
        geobci.calibrate(day1, **{"events": TASKS} | options)


def test_a_trial_that_an_artifact_takes_whole_is_missed_by_the_name_of_its_gate():
    run = geobci.SimulatedUser(TASKS[:2]).record(3)
    cue, data = run.events[2][0], run.data.copy()
    data[cue : cue + 1000] += np.random.default_rng(0).normal(0, 300, (1000, 16))
    with pytest.raises(ValueError, match=r"too few trials: 2 with a clean.*variance gate rejects"):
        geobci.calibrate(altered(run, data), TASKS[:2], repair=False)


def test_bad_recordings_are_named(model, day1, day2):
    rare = [event for event in day1.events if event[1] != "rest"] + [(100, "rest")]
    for call, message in [
        (
            lambda: geobci.calibrate(altered(day1, events=rare), TASKS),
            "'rest' has too few trials: 1",
        ),
        (
            lambda: geobci.calibrate([altered(day1, sfreq=500), day2], TASKS),
            "Recording 1 is sampled at 500 Hz",
        ),
        (lambda: geobci.calibrate(altered(day1, 0 * day1.data), TASKS), "every channel is flat"),
        (lambda: geobci.calibrate([], TASKS), "no recordings"),
        (lambda: geobci.calibrate([day1, day2], TASKS, baseline=day1), "1 baselines for 2 days"),
        (
            lambda: geobci.evaluate(model, altered(day2, events=[(5, "7")])),
            r"no whole trial.*7 \(1x\)",
        ),
        (
            lambda: geobci.evaluate(model, altered(day2, day2.data[:, :4], channels=None)),
            "4 channels where 16",
        ),
        (lambda: geobci.Recording(day1.data.T, 250, day1.channels), "transpose"),
        (lambda: geobci.Recording(day1.data, 250, None, [(-1, "a")]), "outside"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    with pytest.raises(TypeError, match="read_recording"):
        geobci.calibrate(["run.xdf"], TASKS)
