import csv
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import geobci
from geobci._pipeline.stages.settings import resolve_settings
from geobci.analysis import compare
from geobci.analysis._common.significance import control_fdr, paired_p_value
from geobci.analysis._comparison.splits import cross_validation
from support.common import run_command, save_fif
from support.systems import skip_under_wine

EVENTS = ["left", "right"]
STUDY = """
events = ["left", "right"]
folds = 2
repeats = 2

[pipelines]
static = { pipeline = "mdm", rebias = false }
adaptive = { pipeline = "mdm" }

[subjects."=pilot"]
days = ["day1_*", "day2_*", "day3_*"]
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for day in (1, 2, 3):
        user = geobci.SimulatedUser(day=day, sfreq=128)
        for number in (9, 10):
            save_fif(user.record(4), folder / f"day{day}_run{number}_raw.fif")
    (folder / "study.toml").write_text(STUDY)
    return folder / "study.toml"


def runs(study, day):
    return list(
        geobci.read_recordings(
            [study.parent / f"day{day}_run{n}_raw.fif" for n in (9, 10)], days=[str(day)] * 2
        )
    )


@pytest.mark.parametrize("scheme", ["days", "transfer"])
def test_each_day_is_scored_by_the_days_before_it(study, scheme):
    found = compare(study, scheme=scheme, n_jobs=1)
    assert [score.tested for score in found.scores] == ["day 2", "day 2", "day 3", "day 3"]
    model = geobci.calibrate(runs(study, 1) + runs(study, 2), EVENTS, "mdm")
    assert found.results("adaptive")[1] == geobci.evaluate(model, runs(study, 3))


def test_each_run_is_scored_by_that_days_earlier_runs(study):
    first, second = runs(study, 2)
    found = compare(study, scheme="runs", pipelines=["csp"], n_jobs=1)
    assert found.results("csp")[1] == geobci.evaluate(
        geobci.calibrate(first, EVENTS, "csp"), second
    )


@pytest.mark.parametrize(("scheme", "days"), [("single-day", 3), ("combined", 2)])
def test_cross_validated_schemes_count_each_trial_once(study, scheme, days):
    results = compare(study, scheme=scheme, pipelines=["mdm"], n_jobs=1).results("mdm")
    assert [result.n_trials for result in results] == [16] * days
    assert all(
        np.sum(result.confusion) == 32 and result.chance_level == 11 / 16 for result in results
    )


def test_no_tested_sample_is_trained_on(study):
    day, tested = runs(study, 1), []
    for train, test in cross_validation(
        day, {task: task for task in EVENTS}, resolve_settings({}), 4, 1
    ):
        for trained, run in zip(train, test, strict=True):
            assert not set(trained.events) & set(run.events) and np.isfinite(run.data).all()
            assert all(
                np.isnan(trained.data[onset + 64 : onset + 448]).all() for onset, _ in run.events
            )
            tested += run.events
    assert sorted(tested) == sorted(day[0].events + day[1].events)


def test_the_anova_of_two_pipelines_is_their_paired_t_test(study):
    pipelines = {"mdm": {"pipeline": "mdm"}, "deaf": {"pipeline": "mdm", "band": [40, 50]}}
    subjects = {f"s{day}": {"days": [f"day{day}_*"]} for day in (1, 2, 3)}
    content = {"events": EVENTS, "pipelines": pipelines, "subjects": subjects, "scheme": "runs"}
    found = compare(content, root=study.parent, n_jobs=1)
    test = stats.ttest_rel(*([r.trial_accuracy for r in found.results(name)] for name in pipelines))
    (effect,) = found.anova
    assert (effect.over, effect.n) == ("subjects", 3)
    assert (effect.f, effect.p) == pytest.approx((test.statistic**2, test.pvalue))
    assert found.differences[0].p_bonferroni == pytest.approx(test.pvalue)


def test_statistics():
    assert paired_p_value([3, 4, 5, 6, 7], [1, 1, 1, 1, 1]) == 2 / 2**5
    assert paired_p_value([1, 2], [1, 2]) == 1
    np.testing.assert_allclose(control_fdr([0.01, 0.04, 0.03]), [0.03, 0.04, 0.04])


def test_the_command_gives_the_same_on_joblib_and_on_two_dask_workers(study, tmp_path):
    from distributed import LocalCluster

    done = run_command("compare", study, "-o", tmp_path / "joblib", "--jobs", 2)
    assert "adaptive" in done.stdout and "FDR" in done.stdout
    skip_under_wine("Dask's LocalCluster, which never starts there")
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        run_command(
            "compare", study, "-o", tmp_path / "dask", "--scheduler", cluster.scheduler_address
        )
        assert (
            sum(
                prefix.states["forgotten"] + prefix.state_counts["memory"]
                for prefix in cluster.scheduler.task_prefixes.values()
            )
            >= 4
        )
    for name in ("scores.csv", "differences.csv", "anova.csv"):
        assert (tmp_path / "dask" / name).read_text() == (tmp_path / "joblib" / name).read_text()
    rows = list(csv.DictReader((tmp_path / "dask" / "scores.csv").open()))
    assert rows[0]["subject"] == "'=pilot" and np.sum(json.loads(rows[0]["confusion"])) == 16
    assert (tmp_path / "dask" / "accuracy.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"subjects": {"a": {"days": ["day1_*", "day7_*"]}}}, r"matches day7_\*"),
        ({"subjects": {"a": {"days": ["day1_*", "day1_run9*"]}}}, "twice"),
        ({"subjects": {"a": {"days": ["day1_*"]}}}, "too few days"),
        ({"subjects": {"a": {"dais": []}}}, "Did you mean 'days'"),
        ({"scheme": "single-day"}, "8 trials, too few for 10 folds"),
        ({"events": ["left", "up"]}, "mdm on a, day 2: No recording has the event up"),
        ({"version": 2}, "newer geobci"),
    ],
)
def test_bad_studies_are_named(study, change, message):
    content = {
        "events": EVENTS,
        "pipelines": ["mdm"],
        "subjects": {"a": {"days": ["day1_*", "day2_*"]}},
    }
    with pytest.raises((ValueError, FileNotFoundError), match=message):
        compare(content | change, root=study.parent, n_jobs=1)


def test_jobs_on_threads_keep_their_own_notices():
    from geobci._support import collected_notices, notice

    together = threading.Barrier(4)

    def job(name):
        with collected_notices() as notices:
            together.wait(60)
            notice(name)
            together.wait(60)
        return notices

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(job, "abcd")) == [[name] for name in "abcd"]
