"""The papers' tests, against pingouin, statsmodels and MLstatkit."""

import json
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pingouin
import pytest
from MLstatkit import Delong_test
from scipy import stats
from sklearn.metrics import roc_auc_score
from statsmodels.stats.contingency_tables import mcnemar
from statsmodels.stats.multitest import multipletests

from geobci import DataWarning, analysis
from geobci.analysis._comparison.anova import arrange, bonferroni_p_values, repeated_anova
from geobci.analysis._prediction import describe_forecast, rank_correlation, rank_sum
from support.common import assert_close, run_command


def long_form(scores):
    index = pd.MultiIndex.from_product(map(range, scores.shape), names=["who", "pipeline", "day"])
    return pd.DataFrame({"accuracy": scores.ravel()}, index).reset_index()


@pytest.fixture
def scores(rng):
    """Nine subjects and five pipelines, as Kumar's, on three days and far from spherical."""
    return 0.7 + (0.02 + rng.normal(0, 0.05, (9, 5, 3))) * np.arange(1, 6)[:, None] / 3


def test_the_one_way_anova_and_its_post_hoc_tests(scores):
    table, design = long_form(scores[..., :1]), {"within": "pipeline", "subject": "who"}
    expected = pingouin.rm_anova(table, "accuracy", **design, correction=True).iloc[0]
    (found,) = repeated_anova("subjects", scores[..., :1])
    assert (found.f, found.epsilon, found.p) == pytest.approx(
        expected[["F", "eps", "p_GG_corr"]].tolist()
    )
    assert (found.df_effect, found.df_error) == pytest.approx(
        (4 * found.epsilon, 32 * found.epsilon)
    )
    pairs = pingouin.pairwise_tests(table, "accuracy", **design, padjust="bonf")
    assert_close(bonferroni_p_values(scores[..., :1]), pairs["p_corr"])


@pytest.mark.parametrize("days", [2, 3])
@pytest.mark.filterwarnings("ignore:Epsilon values")
def test_the_two_way_anova(scores, days):
    scores = scores[..., :days]
    expected = pingouin.rm_anova(long_form(scores), "accuracy", ["pipeline", "day"], "who")
    found = repeated_anova("subjects", scores)
    assert_close([effect.f for effect in found], expected["F"])
    sure = 3 if days == 2 else 2  # pingouin warns of its interaction's epsilon with more levels
    assert_close([effect.p for effect in found][:sure], expected["p_GG_corr"][:sure])


def test_splits_are_arranged_by_subject():
    accuracy = np.arange(8.0).reshape(4, 2)
    assert arrange(accuracy, list("aabb"))[1].tolist() == [[[0, 2], [1, 3]], [[4, 6], [5, 7]]]
    assert arrange(accuracy, list("aaab"))[1].tolist() == [[[2], [3]], [[6], [7]]]
    over, alone = arrange(accuracy, list("aaaa"))
    assert (over, alone.shape) == ("splits", (4, 2, 1))
    assert repeated_anova(over, alone) == [] and bonferroni_p_values(alone) == [None]
    assert repeated_anova(over, alone[:1]) == repeated_anova(over, alone[:, :1]) == []


def test_spearman_and_the_rank_sum(rng, tmp_path):
    table = pd.DataFrame(rng.normal(size=(30, 2)), columns=["accuracy", "width"])
    table["accuracy"] += table["width"]
    assert rank_correlation(table, ["accuracy", "width"])[0] == pytest.approx(
        table.rank().corr().iloc[0, 1]
    )
    low = table["width"] < 0.3
    expected = pingouin.mwu(table["accuracy"][low], table["accuracy"][~low], use_continuity=False)
    found = rank_sum(table, "accuracy", "width", 0.3)
    assert found.p == pytest.approx(expected["p_val"].item()) and found.z < 0
    assert rank_sum(table, "accuracy", "width", None).counts == (15, 15)
    with pytest.raises(ValueError, match="one side of width = 9"):
        rank_sum(table, "accuracy", "width", 9)
    table.to_csv(path := tmp_path / "table.csv")
    for options, line in (
        ("--rank-sum accuracy,width --threshold 0.3", f"z = {found.z:.2f}"),
        ("--spearman accuracy,width", f"r = {table.rank().corr().iloc[0, 1]:.3f}"),
    ):
        assert line in run_command("predict", path, *options.split()).stdout


def user_folder(folder, accuracies_by_date):
    for date, accuracy in accuracies_by_date.items():
        (folder / date).mkdir(parents=True)
        runs = [
            {"file": "feedback-1.xdf", "trials": 30, "accuracy": accuracy - 0.01},
            {"file": "feedback-2.xdf", "trials": 10, "accuracy": accuracy + 0.03},
            {"file": "feedback-3.xdf", "trials": 40, "accuracy": 0, "discarded": True},
        ]
        log = {"format": "geobci-day", "version": 1, "runs": runs}
        (folder / date / "day.json").write_text(json.dumps(log))
    return folder


def test_the_next_day_is_predicted_from_users_folders(rng, tmp_path):
    firsts, gaps = rng.uniform(0.5, 0.8, 12), rng.integers(1, 9, 12)
    seconds = firsts + 0.1 - 0.01 * gaps  # a long break costs what was learnt
    folders = [
        user_folder(tmp_path / f"u{i}", {"2025-03-01": a, f"2025-03-0{1 + gap}": b})
        for i, (a, b, gap) in enumerate(zip(firsts, seconds, gaps, strict=True))
    ]
    table = analysis.predictor_table(folders, after_day=1)
    assert_close(table, np.column_stack([100 * firsts, gaps, 100 * seconds]))
    model = analysis.fit_performance(table, "next_accuracy", permutations=0).model

    ada = user_folder(tmp_path / "ada", {"2025-04-01": 0.5, "2025-04-04": 0.6})
    coming = analysis.predictor_table([ada], after_day=-1, days_ahead=2)
    assert model.predict(coming).iloc[0, 0] == pytest.approx(68, abs=0.2)
    with pytest.warns(DataWarning, match="3 days after 2025-04-04"):
        analysis.predictor_table([ada], after_day=2)
    assert "about 60%" in describe_forecast(ada) and "10.0 points" in describe_forecast(ada)
    options = ["predict", str(ada), "--after-day", "-1", "--days-ahead", "2"]
    assert describe_forecast(ada) in run_command(*options).stdout
    with pytest.raises(ValueError, match="ada: There is no day 3 among the 2"):
        analysis.predictor_table([ada], after_day=3)


@pytest.fixture(scope="module")
def ivanov():
    return runpy.run_path(str(Path(__file__).parents[2] / "examples" / "ivanov_study.py"))


def test_ivanovs_study_runs(ivanov, capsys):
    outcomes = ivanov["run_study"](1)["distinctness"]
    counts = ivanov["cross_tabulate"](outcomes.changes, outcomes.sums["weighted"])
    assert counts.sum() == 7 and counts[0] + counts[3] >= 6
    ivanov["print_statistics"]("distinctness", outcomes)
    assert "weighted - sliding" in capsys.readouterr().out


def test_ivanovs_statistics(ivanov, rng):
    people = np.arange(80) % 8
    change = rng.normal(size=80) + people / 4 - 1
    good, poor = (np.round(change + rng.normal(0, noise, 80), 1) for noise in (1, 3))  # with ties
    table = pd.DataFrame({"x": change, "y": poor, "who": people})
    expected = pingouin.rm_corr(table, "x", "y", "who").iloc[0]
    found = ivanov["repeated_correlation"](change, poor, people)
    assert found == pytest.approx((expected["r"], expected["pval"]))

    rose = change > 0
    assert ivanov["placements"](rose, good).mean() == pytest.approx(roc_auc_score(rose, good))
    assert ivanov["delong"](rose, good, poor) == pytest.approx(Delong_test(rose * 1, good, poor)[1])

    first, second = (good > 0) == rose, (poor > 0) == rose
    assert ivanov["mcnemar"](first, second) == pytest.approx(
        mcnemar(pd.crosstab(first, second)).pvalue
    )
    p_values = [0.04, 0.001, 0.03, 0.6, 0.012]
    assert_close(ivanov["holm"](p_values), multipletests(p_values, method="holm")[1])

    interval = stats.bootstrap(
        (change, good, poor),
        lambda c, a, b: stats.spearmanr(c, a).statistic - stats.spearmanr(c, b).statistic,
        n_resamples=300,
        paired=True,
        method="percentile",
        confidence_level=0.9,
        rng=0,
    ).confidence_interval
    assert ivanov["correlation_gap"](change, good, poor, 0.9) == pytest.approx(interval, abs=0.04)
