import itertools

import numpy as np
import pandas as pd
import pytest
from pyriemann.classification import class_distinctiveness
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import mean_euclid, mean_riemann
from scipy import stats
from scipy.linalg import eigh
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneOut

import geobci
from geobci import analysis
from support.common import random_spd, run_command


def diagonal(*logs):
    """Matrices whose distances are those of their logarithms, on a line."""
    return np.array([np.diag([np.exp(value), 1.0]) for value in logs])


@pytest.mark.parametrize("classes", [2, 3, 4])
def test_class_distinct_matches_pyriemann(rng, classes):
    C, y = random_spd(rng, 41, 6, 10), np.arange(41) % classes
    assert analysis.class_distinct(C, y) == pytest.approx(class_distinctiveness(C, y), rel=1e-7)


def test_class_stability_matches_pyriemann_distances(rng):
    C, y = random_spd(rng, 20, 5, 10), np.repeat(["a", "b"], 10)
    each = [1 / (1 + np.mean(distance_riemann(own, mean_riemann(own)))) for own in (C[:10], C[10:])]
    assert analysis.class_stability(C, y) == pytest.approx(np.mean(each), rel=1e-7)
    assert analysis.class_stability(C[:10]) == pytest.approx(each[0], rel=1e-7)


def test_adaptation_by_hand():
    train, y = diagonal(-1, 1, 8, 12), [0, 0, 1, 1]  # means 0, 10 and 5; dispersions 1, 2 and 5
    test = diagonal(1, 3, 9, 13)  # means 2, 11 and 6.5
    expected = (2 / 1 + 1 / 2 + 1.5 / 5) / 3
    assert analysis.train_test_adaptation(train, y, test, y) == pytest.approx(expected)
    assert analysis.train_test_adaptation(train, y, train, y) == pytest.approx(0, abs=1e-9)


def test_benarochs_own_spread_and_centre(rng):
    C, y = random_spd(rng, 24, 4, 10), np.repeat([0, 1, 2], [4, 8, 12])
    sets = [C[y == k] for k in range(3)]
    means = np.array([mean_riemann(own) for own in sets])
    spreads = [np.sqrt(np.mean(distance_riemann(own, mean_riemann(own)) ** 2)) for own in sets]
    expected = np.sum(distance_riemann(means, mean_riemann(C))) / np.sum(spreads)
    assert analysis.class_distinct(C, y, spread="rms", centre="trials") == pytest.approx(expected)

    train, y = diagonal(-3, -1, 1, 3, 7, 9, 11, 13), np.repeat([0, 1], 4)  # variances 5, 5 and 30
    found = analysis.train_test_adaptation(train, y, train * [np.e, 1], y, spread="rms")
    assert found == pytest.approx((2 / np.sqrt(5) + 1 / np.sqrt(30)) / 3)


def test_runwise_accuracy_matches_scikit_learn(rng):
    epochs, y = rng.normal(size=(20, 6, 60)), np.arange(20) % 2
    epochs[y == 1, 0] *= 1.2
    C, answers = geobci.covariances(epochs), []
    for train, test in LeaveOneOut().split(y):
        first, second = (mean_euclid(C[train][y[train] == k]) for k in (0, 1))
        filters = eigh(first, first + second)[1][:, [0, 1, -2, -1]]
        features = np.log(np.diagonal(filters.T @ C @ filters, axis1=1, axis2=2))
        lda = LinearDiscriminantAnalysis("lsqr", "auto", priors=[0.5, 0.5])
        answers += list(lda.fit(features[train], y[train]).predict(features[test]))
    assert 0.5 < analysis.runwise_accuracy(C, y) == np.mean(answers == y) < 1


def test_runwise_accuracy_is_at_chance_on_noise_and_takes_three_classes(rng):
    epochs, y = rng.normal(size=(45, 12, 60)), np.arange(45) % 3
    assert analysis.runwise_accuracy(geobci.covariances(epochs), y) < 0.5
    epochs[np.arange(45), y] *= 3
    assert analysis.runwise_accuracy(geobci.covariances(epochs), y) == 1


def test_distance_ratio_by_hand_and_on_noise(rng):
    power = np.exp([[0, 0], [3, 4], [0, 1], [3, 5]])
    expected = (np.hypot(3, 5) + np.hypot(3, 3)) / (1 + 1)
    assert analysis.pattern_distance_ratio(power, list("abab")) == pytest.approx(expected)
    noise = rng.lognormal(size=(60, 4, 200))
    assert analysis.pattern_distance_ratio(noise, np.arange(60) % 3) == pytest.approx(1, abs=0.05)


def test_fisher_score_by_hand_ignores_an_outlier():
    power = np.array([[1, 2, 3e6, 6, 8, 10], [4] * 6]).T  # medians 2 and 8; MADs 1 and 2
    found = analysis.fisher_score(power, [0, 0, 0, 1, 1, 1])
    np.testing.assert_allclose(found, [(9 + 9) / (1 + 4), np.nan])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("class_distinct", (diagonal(0, 1, 2), [0, 0, 0]), "two classes"),
        ("class_distinct", (diagonal(0, 1, 2), [0, 0, 1]), "one matrix"),
        ("class_distinct", (diagonal(0, 0, 1, 1), [0, 0, 1, 1]), "all the same"),
        ("train_test_adaptation", (diagonal(0, 1), [0, 0], diagonal(0, 1), [1, 1]), "the classes"),
        ("runwise_accuracy", (diagonal(0, 1, 2, 3), [0, 0, 1, 1]), "3 trials each"),
        ("pattern_distance_ratio", ([-1, 1, 2, 3], [0, 0, 1, 1]), "logarithm"),
        ("fisher_score", ([1, 2, 3], [0, 1]), "one label"),
        ("fisher_score", ([1, 2, 3, np.nan], [0, 0, 1, 1]), "NaN"),
        ("trend", ([1, np.nan, 3],), "item 1 is missing"),
        ("paired_comparison", ([1, 2, 3], [1, 2]), "one length"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(analysis, function)(*arguments)


def test_trend_counts_every_order_of_a_short_series():
    values, times = [3, 1, 4, 6, 5, 9], [0, 1, 3, 7, 8, 20]
    line = stats.linregress(times, values)
    orders = [abs(np.corrcoef(times, order)[0, 1]) for order in itertools.permutations(values)]
    found = analysis.trend(values, times)
    assert (found.r, found.slope) == pytest.approx((line.rvalue, line.slope))
    assert found.p == pytest.approx(np.mean(np.array(orders) >= line.rvalue - 1e-12))


@pytest.mark.parametrize(
    ("first", "last", "least", "most"), [(0.7, 0.7, 0, 0.08), (0.5, 0.95, 0.7, 1)]
)
def test_five_days_seldom_cry_wolf_and_mostly_find_a_learner(rng, first, last, least, most):
    """Forty trials a day, and days that differ by 4 points of their own."""
    levels = np.clip(np.linspace(first, last, 5) + rng.normal(0, 0.04, (200, 5)), 0, 1)
    alarms = [analysis.trend(days).p <= 0.05 for days in rng.binomial(40, levels) / 40]
    assert least <= np.mean(alarms) <= most


def test_trend_of_a_long_series_agrees_with_the_t_test(rng):
    values = rng.normal(size=40) + 0.015 * np.arange(40)
    assert analysis.trend(values).p == pytest.approx(stats.pearsonr(range(40), values)[1], abs=0.02)
    assert analysis.trend(np.ones(9)).p == 1


@pytest.mark.parametrize(
    "differences", [[3, -1, 4, 1.5, -5, 9, 2, 6], [2, -2, 0, -1, -3, -2], [0, 4]]
)
def test_a_small_paired_comparison_matches_scipy(differences):
    found = analysis.paired_comparison(differences, np.zeros(len(differences)))
    assert (found.w, found.p) == pytest.approx(tuple(stats.wilcoxon(differences)))
    assert found.p_greater == pytest.approx(stats.wilcoxon(differences, alternative="greater")[1])


def test_the_thesis_comparison_of_band_algorithms(data):
    path, alike = data / "tables" / "band_selection.csv", ["B6", "B13", "B21", "B23", "B25"]
    table = analysis.read_table(path)
    pd.testing.assert_frame_equal(table, pd.read_csv(path, index_col=0), check_dtype=False)
    table = table.drop(alike)
    found = analysis.paired_comparison(table["accuracy"], table["control_accuracy"])
    assert (*found.means, *found.deviations) == pytest.approx((60.7, 58.3, 12.9, 13.3), abs=0.06)
    assert (found.n, found.w, round(found.p_greater, 2)) == (20, 67.5, 0.13)
    bands = [f"{k}constrained_{m}_hz" for k in ("", "un") for m in ("mean", "width")]
    options = ("--paired", "accuracy,control_accuracy", "--bands-differ", ",".join(bands))
    done = run_command("predict", path, *options, "--overlap", 0.5)
    assert "W = 67.5 over 20 pairs" in done.stdout and ", ".join(alike) in done.stderr
    wider = run_command("predict", path, *options)  # B21's overlap is 0.55
    assert "Left out B6, B13, B23, B25," in wider.stderr
