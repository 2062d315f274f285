import functools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import ElasticNet, lasso_path
from sklearn.model_selection import GridSearchCV, LeaveOneOut
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

from geobci import DataWarning, _core, analysis
from geobci.analysis import fit_performance
from geobci.analysis._prediction import band_tree
from support.common import assert_close, run_command
from support.systems import skip_under_wine

PENALTIES = np.geomspace(10, 0.001, 100)


def study(seed=0, subjects=40, features=10, effect=1.0):
    """Accuracy follows x0 and x1, whose units are far apart."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(subjects, features))
    accuracy = 65 + effect * (8 * X[:, 0] - 6 * X[:, 1]) + rng.normal(0, 4, subjects)
    table = pd.DataFrame(X * np.geomspace(1e-3, 1e3, features) + 5).add_prefix("x")
    return table.assign(accuracy=accuracy).rename(index="S{}".format).rename_axis("subject")


@pytest.fixture(scope="module")
def planted():
    return fit_performance(study(), "accuracy", permutations=99, outlier_sd=None, n_jobs=1)


def test_the_nest_matches_one_written_with_scikit_learn():
    table = study(subjects=9, features=4)
    X, y = table.to_numpy()[:, :-1], table["accuracy"].to_numpy()

    @functools.cache
    def all_predictions(left):
        scaler, target = StandardScaler().fit(np.delete(X, left, 0)), np.delete(y, left)
        Z = scaler.transform(np.delete(X, left, 0))
        weights = lasso_path(
            Z, target - target.mean(), alphas=PENALTIES, tol=1e-12, max_iter=10**5, precompute=False
        )[1]
        return scaler.transform(X) @ weights + target.mean()

    def held_out(*left):
        return all_predictions(tuple(sorted(left)))[left[-1]]

    best = [
        np.mean([abs(held_out(i, j) - y[j]) for j in range(9) if j != i], axis=0).argmin()
        for i in range(9)
    ]
    fit = fit_performance(table, "accuracy", permutations=0, outlier_sd=None)
    assert_close(fit.subjects["penalty"], PENALTIES[best])
    assert_close(fit.subjects["predicted"], [held_out(i)[k] for i, k in enumerate(best)], 1e-7)


@pytest.mark.parametrize(("penalty", "ridge"), [(0.5, 0.0), (0.2, 0.1), (0.01, 1.0)])
def test_weights_match_scikit_learn(rng, penalty, ridge):
    X, y = rng.normal(size=(25, 12)) + rng.normal(size=(25, 1)), rng.normal(60, 10, 25)
    oracle = ElasticNet(
        penalty + ridge, l1_ratio=penalty / (penalty + ridge), tol=1e-13, max_iter=10**5
    )
    oracle.fit(StandardScaler().fit_transform(X), y)
    assert_close(_core.lasso_weights(X, y, [penalty], ridge)[0], oracle.coef_, 1e-7)


@pytest.mark.parametrize("kind", ["wide", "repeated", "binary", "nearly repeated"])
def test_degenerate_features_still_meet_the_optimality_conditions(rng, kind):
    for _ in range(100):
        X, y = rng.normal(size=(10, 30 if kind == "wide" else 12)), rng.integers(50, 55, 10) * 1.0
        if kind == "binary":
            X = (X > 0.5) * 1.0
        elif kind != "wide":
            X[:, 6:10], X[:, 10], X[:, 11] = -3 * X[:, :4], X[:, 0] + X[:, 1], 0.1
            X[:, 6:10] += (kind == "nearly repeated") * rng.normal(0, 1e-7, (10, 4))
        Z = StandardScaler().fit_transform(X)
        weights = _core.lasso_weights(X, y, PENALTIES, 0.0)
        pull = (y - y.mean() - weights @ Z.T) @ Z / len(y) / PENALTIES[:, None]
        assert np.abs(pull).max() <= 1.001
        active = np.abs(weights) > 1e-9
        np.testing.assert_allclose(pull[active], np.sign(weights[active]), atol=1e-3)


def test_planted_features_are_found(planted):
    assert planted.p == 0.01
    assert planted.error < 0.55 * planted.mean_error
    top = planted.features.head(2)
    assert list(top.index) == ["x0", "x1"]
    assert list(top["chosen"]) == [1, 1]
    assert list(top["weight"]) == pytest.approx([8, -6], abs=2)
    assert planted.summary[0].startswith("The model predicts accuracy better than chance")


def test_correlations_are_corrected(planted):
    table = study()
    p = [stats.linregress(table[name], table["accuracy"]).pvalue for name in planted.features.index]
    assert_close(planted.features["q"], stats.false_discovery_control(p), 1e-6)


def test_the_elastic_net_keeps_both_of_two_twins():
    table = study().assign(twin=lambda own: 2 * own["x0"])
    fit = fit_performance(table, "accuracy", method="elastic-net", permutations=0)
    assert fit.features.at["twin", "weight"] == pytest.approx(fit.features.at["x0", "weight"])
    assert fit.features.at["twin", "weight"] > 2


def test_noise_stays_at_chance():
    fits = [
        fit_performance(study(seed, 20, 6, 0), "accuracy", permutations=39, n_jobs=1)
        for seed in range(40)
    ]
    p = np.array([fit.p for fit in fits])
    assert np.sum(p <= 0.05) <= 5  # chance exceeds this once in seventy
    assert 0.35 < p.mean() < 0.7
    assert np.mean([fit.error / fit.mean_error for fit in fits]) > 0.98


def test_outliers_text_and_constants_are_left_out_and_named():
    table = study().assign(hand="left", site=1)
    table.loc["S3", "accuracy"] = 200
    with pytest.warns(DataWarning) as notices:
        fit = fit_performance(table, "accuracy", permutations=0)
    assert [str(notice.message)[:13] for notice in notices] == ["Left out hand", "Left out site"]
    assert fit.outliers == ["S3"]
    assert "S3" not in fit.subjects.index
    assert "too few permutations" in fit.summary[0]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (study(subjects=5), {}, "5 subjects"),
        (study().drop(columns="accuracy"), {}, "no column accuracy. It has: x0"),
        (study().assign(x2=[1.0, np.nan] + [2.0] * 38), {"outlier_sd": None}, "x2 of S1"),
        (study().assign(accuracy=50), {}, "the same for all"),
        (study(), {"features": ["x0", "accuracy"]}, "what is predicted"),
        (study(), {"method": "ridge"}, "elastic-net"),
    ],
)
def test_an_unfit_table_is_explained(table, options, message):
    with pytest.raises(ValueError, match=message):
        fit_performance(table, "accuracy", **options)


def test_joblib_processes_give_the_same_permutations(planted):
    fit = fit_performance(study(), "accuracy", permutations=40, outlier_sd=None, n_jobs=2)
    assert_close(fit.permuted_errors, planted.permuted_errors[:40])


def test_dask_gives_the_same_permutations(planted, monkeypatch):
    from distributed import Client, LocalCluster

    skip_under_wine("Dask")
    shares = []
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        fit = fit_performance(
            study(),
            "accuracy",
            permutations=99,
            outlier_sd=None,
            scheduler=cluster.scheduler_address,
            progress=lambda stage, share: shares.append(share),
        )
        lacking = {"scheduler": {"packages": {"geobci": None}}, "workers": {}}
        monkeypatch.setattr(Client, "get_versions", lambda *_, **__: lacking)
        with pytest.raises(ValueError, match=r"scheduler has no geobci\. Run there: pip install"):
            fit_performance(study(), "accuracy", scheduler=cluster.scheduler_address)
    assert_close(fit.permuted_errors, planted.permuted_errors)
    assert shares == pytest.approx(np.linspace(0, 1, 6))


def test_a_saved_model_predicts_new_subjects(planted, tmp_path):
    planted.model.save(path := tmp_path / "model")
    model, new = analysis.load_performance_model(path), study(seed=1)
    predicted = model.predict(new.iloc[:, ::-1])
    pd.testing.assert_frame_equal(predicted, planted.model.predict(new))
    assert np.mean(np.abs(predicted["predicted_accuracy"] - new["accuracy"])) < 4.5
    with pytest.raises(ValueError, match="no column x0"):
        model.predict(new.drop(columns="x0"))
    with pytest.warns(DataWarning, match="x0 of S0"):
        model.predict(new.assign(x0=100 * new["x0"]))
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(ValueError, match="damaged"):
        analysis.load_performance_model(path)


def test_a_model_with_no_feature_predicts_the_mean(tmp_path):
    table = pd.DataFrame({"x": [0, 1] * 6, "y": [1.0, 1, 2, 2] * 3})
    fit_performance(table, "y", permutations=0).model.save(tmp_path / "model")
    assert_close(analysis.load_performance_model(tmp_path / "model").predict(table), [[1.5]] * 12)


def test_the_command_fits_reports_and_applies(planted, tmp_path):
    hostile = "<script>$x^$</script>"
    table = study().rename(columns={"x0": hostile}, index={"S0": "=1+1"})
    table.to_csv(tmp_path / "study.csv", sep=";", decimal=",", encoding="utf-16")
    fitting = (
        "--target accuracy --permutations 99 --outlier-sd 0 --jobs 1 --report fit.html --save m"
    )
    done = run_command("predict", "study.csv", *fitting.split(), cwd=tmp_path)
    assert planted.summary[1] in done.stdout
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;$x^$" in page
    assert "\n'=1+1," in (tmp_path / "fit-data" / "subjects.csv").read_text()

    run_command("predict", "study.csv", "--model", "m", "-o", "new.csv", cwd=tmp_path)
    assert_close(pd.read_csv(tmp_path / "new.csv", index_col=0), planted.model.predict(study()))
    refused = run_command("predict", "study.csv", "-o", "study.csv", cwd=tmp_path, status=2)
    assert "already an input" in refused.stderr


def band_study(heights, gains):
    return pd.DataFrame({"a": heights, "free": 60.0, "constrained": 60.0 + np.asarray(gains)})


def test_the_tree_finds_a_planted_rule():
    heights = [0.1, 0.15, 0.2, 0.25, 0.55, 0.58, 0.6, 0.62, 0.65, 0.95, 1, 1.05, 1.1, 2]
    table = band_study(heights, [-5] * 4 + [9] * 5 + [-5] * 4 + [0])
    with pytest.warns(DataWarning, match="Left out 13, equally good"):
        tree = analysis.fit_band_tree(table, "constrained", "free", ["a"])
    assert list(tree.subjects["chosen"]) == list(tree.subjects["better"])
    assert tree.comparison.means == pytest.approx((60 + 9 * 5 / 13, 60))
    assert list(tree.choose({"a": [0.3, 0.5, 0.9]})["band_selection"]) == [
        "free",
        "constrained",
        "free",
    ]
    assert "a <= 0.40" in tree.rules


def test_the_tree_is_nested_like_a_grid_search(rng, monkeypatch):
    monkeypatch.setattr(band_tree, "_DEPTHS", (1, 3))
    monkeypatch.setattr(band_tree, "_LEAF_SIZES", (3, 1))
    table = band_study(rng.uniform(size=8), rng.normal(size=8))
    X, y = table[["a"]].to_numpy(), np.where(table["constrained"] > 60, "1", "0")
    grid = {"max_depth": [1, 3], "min_samples_leaf": [3, 1]}
    search = GridSearchCV(DecisionTreeClassifier(random_state=0), grid, cv=LeaveOneOut())
    expected = [search.fit(X[a], y[a]).predict(X[b])[0] == "1" for a, b in LeaveOneOut().split(X)]
    tree = analysis.fit_band_tree(table, "constrained", "free", ["a"])
    assert list(tree.subjects["chosen"] == "constrained") == expected
