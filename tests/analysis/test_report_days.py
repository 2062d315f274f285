"""The report on a station's folder, on bad days, and on questionnaires' items."""

import json
import math
import pickle
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
from pyriemann.artifact_detection import PotatoField

import geobci
from geobci import DataWarning
from geobci._race import ANSWERS, Race, lay_track, time_limits
from geobci.analysis import learning_report
from geobci.analysis._common import inside_field, open_history, potato_views
from geobci.analysis._learning.embeddings import relative_power
from geobci.analysis._learning.questionnaires import read_scores
from support.bad_days import HANDS, bad_days_of, planted_history
from support.common import altered, assert_close
from support.live import labels_of, xdf_streams
from support.people import person
from support.public_eeg import continuous
from support.stored_files import STORED

pytestmark = pytest.mark.usefixtures("without_tsne")
quietly = pytest.mark.filterwarnings("ignore::geobci.DataWarning")
BAND = [(8, 30)]


@pytest.fixture
def day(tmp_path):
    """A simulated user's first day, as the released station wrote it."""
    with zipfile.ZipFile(STORED / "user-folder.zip-v1") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "ada" / "2025-03-03"


def edit_run(day, file, **changes):
    log = json.loads((day / "day.json").read_text())
    next(run for run in log["runs"] if run["file"] == file).update(changes)
    (day / "day.json").write_text(json.dumps(log))


@quietly
def test_live_commands_and_race_bias_are_those_that_were_recorded(day):
    edit_run(day, "feedback-1.xdf", complete=False, cut_off=True)
    report = learning_report(day.parent, bands=BAND)
    model = geobci.load_model(day / "model-1.geobci")

    streams = xdf_streams(day / "feedback-1.xdf")
    markers, commands = streams["geobci-markers"], streams["geobci-commands"]
    sent = list(zip(commands["time_stamps"], labels_of(commands), strict=True))
    cues = zip(markers["time_stamps"], labels_of(markers), strict=True)
    speed = model.sfreq * np.diff(streams_eeg(streams)["time_stamps"]).mean()
    span = (model.settings["interval"][1] + 1) * speed
    firsts = [
        next((command for at, command in sent if cue <= at < cue + span), None) == task
        for cue, task in cues
        if task in HANDS
    ]
    assert report.tables["days"]["live_hit_rate"].item() == np.mean(firsts) > 0
    assert "100% on 2025-03-03" in report.summary[1] and "right command" in report.summary[1]

    bias = report.tables["race_bias"].set_index("adaptation")
    streams = xdf_streams(day / "race-1.xdf")
    clean = streams["geobci-artifact"]["time_series"][:, 0] < 0.5
    live = streams["geobci-probabilities"]["time_series"][clean].mean(axis=0)
    assert_close(bias.loc["with", "bias"], live - 0.5, 1e-5)
    (decoder := model.decoder()).load_state(day / "race-1.geobci-state")
    decoder.restart()
    decoder.freeze()
    out = decoder.push(geobci.read_recording(day / "race-1.xdf").data)
    held = out.probabilities[out.artifact < 0.5].mean(axis=0)
    assert_close(bias.loc["without", "probability"], held)
    assert not np.allclose(held, live)


def streams_eeg(streams):
    return next(stream for stream in streams.values() if stream["info"]["type"] == ["EEG"])


@quietly
def test_discarded_races_and_other_tasks_do_not_count(day):
    edit_run(day, "race-1.xdf", discarded=True)
    edit_run(day, "feedback-1.xdf", tasks=["left", "right", "feet"])
    assert open_history(day, None).tasks == ["left", "right", "feet"]
    with pytest.warns(DataWarning, match="live scores of feedback-1.xdf.*left, right, feet"):
        report = learning_report(day, HANDS, bands=BAND)
    assert not {"races", "race_bias"} & set(report.tables)
    assert report.tables["days"]["live_accuracy"].isna().all()


def test_a_plain_folder_goes_by_the_times_in_its_files(day, tmp_path):
    (folder := tmp_path / "plain").mkdir()
    for name, source in (("b.xdf", "calibration-1.xdf"), ("a.xdf", "feedback-1.xdf")):
        shutil.copy(day / source, folder / name)
    history = open_history(folder, ["of a", "of b"])
    with pytest.warns(DataWarning, match="samples a second"):  # it was played fast
        found = [(run.name, run.day) for run in history.recordings]
    assert found == [("b.xdf", "of b"), ("a.xdf", "of a")]


def test_a_tracks_limits_are_those_of_an_idle_and_a_perfect_racer(rng):
    track = lay_track(list(ANSWERS), 7, rng)
    idle, perfect = Race(track), Race(track)
    idle.advance(math.inf)
    while not perfect.finished:
        if answer := ANSWERS[track[perfect.section]]:
            perfect.command(answer)
        perfect.advance(0.01)
    assert time_limits(track) == pytest.approx((perfect.seconds, idle.seconds), abs=0.05)


@quietly
def test_each_planted_cause_is_found():
    history = planted_history(seed=3)
    bad = bad_days_of([run for _, run in history.values()])
    planted = {day: cause for day, (cause, _) in history.items() if cause}
    assert bad["cause"].to_dict() == planted
    assert "C3 (noisy)" in bad.at["day 5", "evidence"]
    assert "C3 and C4 seem to be swapped" in bad.at["day 9", "evidence"]


def test_the_one_run_that_makes_a_day_bad_is_named():
    runs = [person(3, 15, HANDS, day=day) for day in (1, 2, 3)]
    last = [person(3, 15, HANDS, day=3, lapses=share) for share in (0, 1)]
    runs += [altered(run, day="day 4", name=f"run-{i}") for i, run in enumerate(last, 1)]
    assert "because of one run, run-2," in bad_days_of(runs).at["day 4", "loss"]


def test_the_report_counts_the_electrode_that_the_terminal_names(data):
    (runs,) = continuous(data)["two_days"]
    with pytest.warns(geobci.DataWarning, match="ch4 is bad"):
        chosen = [*runs.train, runs.test[0]]
        signal = learning_report(chosen, runs.events, bands=[(8, 30)]).tables["signal"]
    assert list(signal["faulty"] > 0.9) == [False, True] and "ch4" in signal["bad_channels"][1]


def test_the_offline_potato_field_matches_pyriemann(rng):
    epochs = rng.normal(size=(60, 6, 200))
    epochs[3, 0] *= 4
    epochs[[10, 11]] *= 1.6
    views = potato_views(epochs, 100)
    expected = PotatoField(len(views), n_iter_max=100).fit(views).predict(views)
    np.testing.assert_array_equal(inside_field(views), expected == 1)
    assert not expected[[3, 10, 11]].any() and expected.mean() > 0.8


def test_the_potato_field_finds_what_the_amplitude_misses():
    run = person(0, 12, HANDS)
    cue = run.events[5][0]
    run.data[cue : cue + 400, 2] += 200 * np.sin(np.arange(400) * 2 * np.pi * 2 / 100)  # at 2 Hz
    found = [
        learning_report(run, HANDS, bands=BAND, rejection=name).tables["runs"]["clean_trials"][0]
        for name in ("amplitude", "potato-field")
    ]
    assert found[0] == 24 and 21 <= found[1] < 24


def test_band_power_is_relative_to_its_day():
    found = relative_power(np.array([[1.0], [19], [50], [50]]), pd.Series(list("aabb")))
    assert_close(found[0], [-10, 10 * np.log10(1.9), 0, 0])


ANSWERED = {"day": ["a", "b"], "q1": [5, 2], "q2": [2, None], "q3": [6, None], "sleep": [7, 8]}


def test_factors_are_scored_from_their_items(tmp_path):
    (items := tmp_path / "items.csv").write_text(
        "Item,Factor,Reversed,Highest\nq1,mood,,\nQ2,mood,yes,\nq3,agency,x,7\n"
    )
    with pytest.warns(DataWarning, match="mood of b is the mean|no agency of b"):
        scores = read_scores(ANSWERED, ["a", "b"], items=items)
    assert scores.fillna(0).to_dict("list") == {"sleep": [7, 8], "mood": [4.5, 2], "agency": [2, 0]}


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ({"item": ["q3"], "factor": ["agency"]}, "q3 is 6 on a, but its scale runs from 1 to 5"),
        ({"item": ["q9"], "factor": ["mood"]}, "no column q9"),
        ({"item": ["q1", "q1"], "factor": ["mood", "load"]}, "needs one factor"),
        ({"item": ["q1"], "factor": ["sleep"]}, "both a factor and a column"),
        ({"item": ["q1"], "factor": ["mood"], "reversed": ["maybe"]}, "yes or no"),
        ({"item": ["q1"], "factor": ["mood"], "reverse": ["yes"]}, "Name it reversed"),
        ({"item": ["q1"], "factor": ["mood"], "lowest": [9]}, "lowest below highest"),
        ({"question": ["q1"], "factor": ["mood"]}, "the columns item and factor"),
    ],
)
def test_bad_items_are_explained(items, message):
    with pytest.raises(ValueError, match=message):
        read_scores(ANSWERED, ["a", "b"], items=items)


@quietly
def test_a_pickled_report_of_the_release_loads_and_makes_its_page(tmp_path):
    stored = pickle.loads((STORED / "report.pickle-v1").read_bytes())
    report = pickle.loads(pickle.dumps(stored["report"]))
    assert isinstance(report, geobci.analysis.LearningReport)
    assert report.summary == stored["summary"]
    assert report.tables["days"]["class_distinct"].tolist() == stored["class_distinct"]
    report.save(tmp_path / "report.html")
    assert stored["summary"][-1] in (tmp_path / "report.html").read_text("utf-8")
    assert [run.day for run in stored["recordings"]] == ["monday", "tuesday"]
