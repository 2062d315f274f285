import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geobci
from geobci import DataWarning
from geobci.analysis import learning_report
from geobci.analysis._learning.periods import correlate_measures, period_of
from geobci.analysis._learning.questionnaires import read_scores
from geobci.analysis._learning.report_trends import find_trends
from geobci.analysis._learning.summary import summarize
from support.common import altered, assert_close, run_command, save_fif

HANDS = ("left", "right")
BAND = [(8, 30)]
SKILLS = ("high", *["low"] * 3, *["moderate"] * 3, *["high"] * 3)


def simulated_run(skill="high", day=1, trials=4, tasks=HANDS):
    return geobci.SimulatedUser(tasks, skill=skill, day=day, sfreq=100).record(trials)


@pytest.fixture(scope="module")
def runs():
    """A calibration at full skill, then nine days of getting there again."""
    return [simulated_run(skill, day, 10) for day, skill in enumerate(SKILLS, 1)]


@pytest.fixture(scope="module")
def learner(runs):
    return learning_report(runs, HANDS, bands=[(8, 30), (9, 12)])


def test_a_learner_is_recognised(learner):
    assert learner.summary[0].startswith("Control is improving")
    assert "a closer match to the classifier" in learner.summary[2]


def test_accuracy_is_that_of_the_live_decoder(runs, learner):
    expected = geobci.evaluate(geobci.calibrate(runs[0], HANDS, "fgmdm", band=(9, 12)), runs[1:])
    confusion = learner.tables["confusion"].query("band == '9-12 Hz'")
    assert (
        confusion.groupby(["cued", "decoded"])["trials"].sum().tolist()
        == np.ravel(expected.confusion).tolist()
    )
    days = learner.tables["days"].query("band == '9-12 Hz'")
    assert np.isnan(days["accuracy"].iloc[0])  # it trained the classifier
    assert days["accuracy"].mean() == pytest.approx(expected.trial_accuracy)
    assert days["bias_left"].mean() == pytest.approx(expected.class_bias["left"])
    assert days["chance"].iloc[-1] == stats.binom.ppf(0.95, 20, 0.5) / 20


@pytest.mark.parametrize(("task", "channel"), [("left", "C4"), ("right", "C3")])
def test_the_maps_find_the_planted_sources(learner, task, channel):
    def last_day(name):
        table = learner.tables[name].query("day == 'day 10'")
        table = table[table["class"] == task] if "class" in table else table
        return (table[table["band"] == "9-12 Hz"] if "band" in table else table).set_index(
            "channel"
        )

    beside = {"C3": ("C5", "C3", "C1"), "C4": ("C2", "C4", "C6")}  # the cap slips from day to day
    assert last_day("csp_patterns")["weight"].idxmax() in beside[channel]
    assert last_day("fisher").at[channel, "score"] > 5 * last_day("fisher").at["Oz", "score"]
    assert -85 < last_day("erd").at[channel, "percent"] < -50  # the source itself loses 80%
    course = last_day("erd_in_time").loc[channel].query("hz == 10").set_index("seconds")["percent"]
    assert course[1.5:3].mean() < -50 < course[:-0.5].mean()


def test_recentering_mixes_the_days(learner):
    trials = learner.tables["tsne"]

    def neighbour_shares_day(columns):
        places = trials[columns].to_numpy()
        nearest = np.linalg.norm(places[:, None] - places, axis=2).argsort(axis=1)[:, 1]
        return np.mean(trials["day"].to_numpy()[nearest] == trials["day"])

    assert neighbour_shares_day(["x", "y"]) > 0.9
    assert neighbour_shares_day(["x_recentered", "y_recentered"]) < 0.7  # a moved cap also rotates


def test_the_false_discovery_rate_is_controlled_within_families(learner):
    families = learner.tables["trends"].groupby(["over", "family"])
    assert families.size().tolist() == [3, 9, 1, 12, 4, 9, 12]
    for _, family in families:
        assert_close(family["q"], stats.false_discovery_control(family["p"]))


@pytest.mark.parametrize(
    ("slopes", "verdict", "route"),
    [
        ((1, 1, 0), "is improving", "goes with more distinct patterns:"),
        ((1, 0, -1), "is improving", "goes with a closer match to the classifier:"),
        ((1, 0, 0), "is improving", "has no clear cause"),
        ((-1, -1, 1), "is getting worse", "grow less distinct"),
        ((0, 0, 0), "no clear sign", "no reliable change"),
    ],
)
def test_the_summary_follows_the_trends(learner, slopes, verdict, route):
    tables = dict(learner.tables)
    tables["runs"], tables["fisher_regions"] = tables["runs"][:1], tables["fisher_regions"][:0]
    tables["fisher"] = tables["fisher"][:1]  # so that few of the other trends are tested
    days = tables["days"] = tables["days"].query("band == '8-30 Hz'").copy()
    for name, slope in zip(("accuracy", "class_distinct", "adaptation"), slopes, strict=True):
        days[name] = 0.6 + 0.03 * slope * np.arange(10) + 0.01 * (np.arange(10) % 2)
    days["runwise_accuracy"], tables["bad_days"] = 0.8, tables["bad_days"].iloc[:0]
    summary = summarize(tables | {"trends": find_trends(tables)})
    assert verdict in summary[0]
    assert route in summary[2]


@pytest.mark.parametrize(
    ("rising", "meaning"),
    [
        ("accuracy", "so the user is learning."),
        ("runwise_accuracy", "the user is learning new patterns."),
        ("class_stability", "may be the decoder's and not the user's."),
    ],
)
def test_a_live_gain_is_traced_to_the_user_or_the_decoder(learner, rising, meaning):
    tables = {name: table[:1] for name, table in learner.tables.items()}
    days = tables["days"] = learner.tables["days"].query("band == '8-30 Hz'").copy()
    days[["accuracy", "runwise_accuracy", "live_chance"]] = 0.6
    days[rising] = days["live_accuracy"] = np.linspace(0.5, 0.95, 10)
    tables["bad_days"] = tables["bad_days"][:0]
    summary = summarize(tables | {"trends": find_trends(tables)})
    assert summary[0].startswith("Control is improving: live accuracy")
    assert summary[2].endswith(meaning)


def test_one_run_of_unnamed_channels_still_makes_a_page(tmp_path):
    report = learning_report(altered(simulated_run(), channels=None), HANDS, bands=BAND)
    assert report.summary[0].startswith("There is too little data")
    with pytest.warns(DataWarning, match="bars replace the maps"):
        report.save(tmp_path / "report.html")
    assert pd.read_csv(tmp_path / "report-data" / "runs.csv")["class_distinct"].item() > 0


def test_a_given_model_is_scored_and_spoilt_trials_are_left_out(runs):
    model = geobci.calibrate(runs[0], HANDS, "mdm", interval=(1, 3))
    run, one_class = simulated_run(day=2), simulated_run(day=3, tasks=("left", "feet"))
    cues = [cue for cue, _ in run.events]
    run.data[cues[0] + 150, 0], run.data[cues[1] + 150, 1] = np.nan, 1e4 + run.data[0, 1]
    with pytest.warns(DataWarning, match="too few trials of right"):
        report = learning_report([runs[0], run, one_class], model=model, bands=BAND)
    found = report.tables["runs"]
    assert list(found["clean_trials"]) == [20, 6]
    assert found["accuracy"].iloc[1] == geobci.evaluate(model, run).trial_accuracy


def test_the_command_reads_a_users_folder(tmp_path):
    tasks = ["<b>$\\x$", "=1+1"]
    for day, date in enumerate(["2025-03-01", "2025-03-04"], 1):
        (folder := tmp_path / "user" / date).mkdir(parents=True)
        save_fif(simulated_run(day=day, tasks=tasks), folder / "calibration-1.fif")
        races = [{"file": "race-1.xdf", "seconds": 300 - 40 * day}]
        log = {
            "format": "geobci-day",
            "version": 1,
            "tasks": tasks,
            "races": races,
            "simulated": True,
        }
        log["runs"] = [{"file": "calibration-1.fif", "complete": True, "accuracy": day / 4}]
        log["note"] = "=tired\n<b>very</b>"
        log["runs"].append({"file": "feedback-2.fif", "discarded": True, "note": "<i>cable"})
        for name in ("feedback-2.fif", "screening-1.xdf", "free-1.xdf", "board-1.xdf"):
            (folder / name).write_bytes(b"never read")
        (folder / "day.json").write_text(json.dumps(log))
        for name in ("race-1.xdf", "baseline-open-1.xdf", "feedback-1.xdf"):
            (folder / name).write_bytes(b"XDF:")  # cut short
    (tmp_path / "mood.csv").write_text("date;<i>mood\n01.03.2025;3,5\n04.03.2025;4\n")

    done = run_command(
        "report", "user", "--band", "8-30", "--questionnaires", "mood.csv", cwd=tmp_path
    )
    assert "from 260 s to 220 s" in done.stdout
    assert "simulated" in done.stdout
    assert done.stderr.count("Left out") == 2
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not re.search('<b>|<i>|<script|href=|src="(?!data:)', page)
    assert "bias_&lt;b&gt;" in page
    assert "<h1>Learning report: user</h1>" in page
    assert "feedback-2.fif, discarded.</strong> &lt;i&gt;cable" in page
    assert page.count("<img") == 14
    index = json.loads((tmp_path / "report-data" / "index.json").read_text())
    tables = {name: pd.read_csv(tmp_path / "report-data" / name) for name in index["tables"]}
    assert list(tables["days.csv"]["live_accuracy"]) == [0.25, 0.5]
    assert list(tables["notes.csv"]["note"]) == ["'=tired\n<b>very</b>", "<i>cable"] * 2
    assert set(tables["confusion.csv"]["cued"]) == {tasks[0], "'=1+1"}
    assert tables["questionnaires.csv"].to_numpy().tolist() == [
        ["2025-03-01", 3.5],
        ["2025-03-04", 4],
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": None}, r"--events.*left \(4x\)"),
        ({"events": ["left", "feet"]}, "No recording has the event feet"),
        ({"training_runs": 3}, "from 1 to 1"),
        ({"days": ["a", "b"]}, "2 days for 1 recordings"),
        ({"channels": ["C3", "C4"]}, "channels= is for reading files"),
        ({"interval": (0, 500)}, "interval fits"),
        ({"bands": [(8, 60)]}, "Nyquist"),
        ({"rejection": "potato"}, "potato-field"),
        ({"items": {"item": ["q1"], "factor": ["mood"]}}, "--questionnaires"),
        ({"questionnaires": {"day": ["monday"], "mood": [1]}}, "match none"),
    ],
)
@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
def test_bad_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        learning_report(simulated_run(), **{"events": HANDS} | options)


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("{", "is damaged"),
        ('{"format": "geobci-day", "version": 99}', "Upgrade"),
        ('{"format": "geobci-day", "version": 1}', "no cued run"),
    ],
)
def test_bad_folders_are_explained(tmp_path, log, message):
    (tmp_path / "day.json").write_text(log)
    with pytest.raises(ValueError, match=message):
        learning_report(tmp_path)


def test_band_power_parts_the_classes_in_the_last_days(learner):
    points = learner.tables["tsne_power"]
    means = points[points["kind"] == "mean"].set_index(["day", "class"])
    assert means.groupby("period").size().to_dict() == {"first": 10, "last": 10}
    gaps = np.hypot(*(means.xs("left", level=1)[c] - means.xs("right", level=1)[c] for c in "xy"))
    assert gaps[["day 8", "day 9", "day 10"]].min() > gaps[["day 2", "day 3", "day 4"]].max()


def test_a_region_shows_what_the_whole_scalp_dilutes(learner):
    scores, regions = (
        learner.tables[name].query("run == 10 and band == '9-12 Hz'").set_index(key)["score"]
        for name, key in (("fisher", "channel"), ("fisher_regions", "region"))
    )
    assert regions["left motor"] == pytest.approx(scores[["FC3", "C5", "C3", "C1", "CP3"]].mean())
    assert regions["frontal"] == pytest.approx(scores[["Fp1", "Fp2", "Fz"]].mean())
    assert (regions["parietal"], regions["occipital"]) == (scores["Pz"], scores["Oz"])
    assert regions["motor"] > 1.3 * scores.mean()


def test_the_first_days_are_held_against_the_last(learner):
    days = learner.tables["days"].query("band == '8-30 Hz'")
    ratios, found = (
        days["distance_ratio"].to_numpy(),
        learner.tables["periods"].set_index("measure"),
    )
    expected = stats.ttest_ind(ratios[5:], ratios[:5], method=stats.PermutationMethod())
    assert found.loc["distance_ratio", ["t", "p"]].tolist() == pytest.approx(list(expected))
    assert found["days"].to_dict() == {"accuracy": 4, "distance_ratio": 5, "class_distinct": 5}
    periods = list(period_of(list(range(26))).values())  # as in the paper
    assert periods == ["first"] * 8 + ["middle"] * 10 + ["last"] * 8


def test_the_measures_are_correlated_by_day(learner):
    days = learner.tables["days"].query("band == '8-30 Hz'")[1:]
    races = pd.DataFrame({"day": days["day"], "score": np.sin(np.arange(9)), "seconds": 1})
    found = correlate_measures(dict(learner.tables) | {"races": races}).set_index(
        ["first", "second"]
    )
    columns = days[["accuracy", "distance_ratio"]].assign(race_score=races["score"])
    assert len(found) == 3
    for pair, test in found.iterrows():
        expected = stats.pearsonr(*(columns[name] for name in pair))
        assert test["r"] == pytest.approx(expected.statistic)
        assert test["p"] == pytest.approx(expected.pvalue, abs=0.05)


def test_the_page_cannot_replace_a_recording(learner, tmp_path):
    with pytest.raises(ValueError, match=r"must end in \.html"):
        learner.save(tmp_path / "run.xdf")


@pytest.mark.parametrize(
    "day", ["2025-01-02", "2.1.25", "02/01/2025", "1/2/2025", "2025/1/2 09:30", "Day 1"]
)
def test_a_questionnaire_finds_its_day(day):
    with pytest.warns(DataWarning, match="no mood of 2025-03-04"):
        scores = read_scores({"day": [day], "mood": [4]}, ["2025-01-02", "2025-03-04"])
    assert scores.at["2025-01-02", "mood"] == 4


def test_an_ambiguous_date_is_not_guessed():
    with pytest.raises(ValueError, match="2025-01-02 or 2025-02-01"):
        read_scores({"day": ["01/02/2025"], "mood": [4]}, ["2025-01-02", "2025-02-01"])


def test_two_real_days(data):
    files = [data / "two_days" / f"day{day}_run1.xdf" for day in (2, 1)]
    names = "C3 C4 Cz FC1 FC2 FC5 FC6 CP1 CP2 CP5 CP6"
    with pytest.warns(DataWarning, match="flat channels ch12"):
        report = learning_report(
            files, {"1": "rest", "2": "left", "3": "right"}, bands=BAND, channels=names.split()
        )
    days = report.tables["days"]
    assert list(days["day"]) == ["2022-04-07", "2022-04-08"]
    assert days["accuracy"].iloc[1] > days["chance"].iloc[1]
    assert " ".join(report.tables["fisher"]["channel"].unique()) == names
