"""Building a pool, its file, and the models that it gives with and without a calibration."""

import gc
import json
import pickle
import zipfile

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import geobci
from geobci._pipeline.fitting import Guide, Readout
from geobci._pipeline.fitting.guided_ridge import GuidedRidge
from geobci._pipeline.pooling.building import combine, pool_settings
from geobci._pipeline.pooling.moments import Moments, mirror_images
from geobci._pipeline.pooling.person import Person
from geobci._pipeline.pooling.sites import site
from support.common import altered, assert_close, run_command, save_fif
from support.people import CAP, TASKS, capped, person, relabelled, shuffled
from support.stored_files import SAMPLES, STORED

pytestmark = pytest.mark.filterwarnings("ignore::geobci.DataWarning")
HANDS = TASKS[:2]


@pytest.fixture(scope="module")
def people():
    return {f"Ada Lovelace {seed}": [person(seed)] for seed in range(5)}


@pytest.fixture(scope="module")
def pool(people):
    return geobci.pool(people, TASKS, n_jobs=1)


@pytest.fixture(scope="module")
def newcomer():
    return person(20, 12)


def accuracy(model, recording):
    return geobci.evaluate(model, recording).trial_accuracy


def random_person(rng, sites, trials=30):
    labels, n = np.arange(trials) % 3, len(sites)
    vectors = rng.normal(size=(trials, 1, n * (n + 1) // 2)) + labels[:, None, None]
    return Person(sites, vectors / np.sqrt(np.mean(vectors**2)), labels, np.eye(n)[None], 1.0, None)


def test_the_statistics_give_a_plain_shrinkage_lda_of_any_channels(rng):
    sites, moments = ["C3", "Cz", "C4", "Pz"], Moments(2, 1, {})
    everyone = [random_person(rng, sites) for _ in range(4)]
    for each in everyone:
        moments.add(each)
    moments.add(everyone.pop(), -1)
    vectors = np.vstack([each.vectors[:, 0] for each in everyone])[:, [7, 2, 0]]  # C4 and C3
    labels = np.concatenate([each.labels for each in everyone])
    means = np.array([vectors[labels == k].mean(axis=0) for k in range(3)])
    within = np.cov((vectors - means[labels]).T, bias=True)
    expected = means @ np.linalg.inv(0.25 * within + 0.75 * np.trace(within) / 3 * np.eye(3))
    assert_close(moments.statistics(sites).restricted([2, 0]).readout().weights, 0.25 * expected)


def test_a_site_that_some_lack_has_the_mean_of_the_others(rng):
    small, large = random_person(rng, ["C4", "C3"]), random_person(rng, ["C3", "Cz", "C4"])
    moments = Moments(2, 1, {})
    moments.add(small)
    moments.add(large)
    means = moments.statistics(["C3", "Cz", "C4"]).means[0, 0]
    assert_close(means[3], large.vectors[::3, 0, 3].mean())
    assert_close(means[0], (large.vectors[::3, 0, 0] + small.vectors[::3, 0, 2]).mean() / 2)


def test_left_and_right_mirror_each_other(rng):
    assert mirror_images(["Left hand", "word", "right hand"], []) == {0: 2, 2: 0, 3: 3}
    assert mirror_images(["left", "feet", "rest"], ["rest"]) == {}
    moments = Moments(2, 1, mirror_images(HANDS, []))
    moments.add(random_person(rng, ["C3", "Cz", "C4"]))
    left, right, _ = moments.statistics(["C3", "Cz", "C4"]).means[:, 0]
    assert_close(left, right[[5, 4, 2, 3, 1, 0]])


def test_people_are_let_go_as_they_are_added(rng):
    def many():
        for _ in range(30):
            yield random_person(rng, ["C3", "Cz", "C4"])
        alive.append(sum(type(each) is Person for each in gc.get_objects()))
        raise EOFError

    alive = []
    with pytest.raises(EOFError):
        combine(many(), HANDS, pool_settings(HANDS, {"band": (8, 30)}), True)
    assert alive == [1]


def test_a_newcomer_is_decoded_with_no_calibration(pool, newcomer):
    model = pool.model(CAP, 100)
    assert model.report["pool"] == {"people": 5, "channels": CAP, "classes": TASKS, "weight": 1}
    assert model.report["held_out"]["above_chance"]
    assert accuracy(model, newcomer) > 0.75


def test_it_serves_another_cap_rate_and_some_of_its_classes(pool):
    names = ["EEG C4-REF", "Pz", "c3..", "Cz", "CP3"]
    run = capped(person(21, 10, HANDS, [*CAP, "Pz"], 256), ["C4", "Pz", "C3", "Cz", "CP3"], names)
    with pytest.warns(geobci.DataWarning, match="lacks the channel Pz"):
        model = pool.model(names, 256, {770: "right", 769: "left"})
    assert (model.classes, model.stream_channels) == (["right", "left"], names)
    assert accuracy(model, relabelled(run, {"left": "769", "right": "770"})) >= 0.8
    assert list(map(site, ["T3", "t6.", "FPZ", "Fc5."])) == ["T7", "P8", "Fpz", "FC5"]


def test_people_may_differ_in_cap_rate_and_classes(people, newcomer):
    odd = [person(7, 6, HANDS, ["C4", "C3", "Cz", "Pz"], 128)]
    with pytest.warns(geobci.DataWarning, match="Left out Pz"):
        mixed = geobci.pool([odd, *people.values()], TASKS, n_jobs=1)
    assert sorted(mixed.channels) == sorted(CAP)
    assert accuracy(mixed.model(CAP, 100), newcomer) > 0.75


def test_shuffled_labels_score_chance(people, rng):
    scores = []
    for seed in range(4):
        runs = [[shuffled(run, rng)] for (run,) in people.values()]
        model = geobci.pool(runs, TASKS, n_jobs=1, band=(8, 30)).model(CAP, 100)
        scores.append(accuracy(model, shuffled(person(30 + seed, 10), rng)))
        assert model.report["held_out"]["trial_accuracy"] < 0.5
    assert np.mean(scores) < 1 / 3 + 3 * np.sqrt(2 / 9 / 120)


def test_the_users_trials_decide_the_pools_weight(pool, newcomer):
    first = person(20, 5, day=2)
    suited = geobci.calibrate(first, TASKS, pool=pool)
    assert suited.report["pool"]["weight"] > 0.05
    assert accuracy(suited, newcomer) >= accuracy(geobci.calibrate(first, TASKS), newcomer)
    crossed = {"left": "right", "right": "left"}
    alone, misled = (geobci.calibrate(newcomer, crossed, pool=each) for each in (None, pool))
    assert misled.report["pool"]["weight"] < 0.01
    assert accuracy(misled, first) >= accuracy(alone, first)


def test_a_pool_that_cannot_decode_its_own_people_is_not_used(newcomer):
    runs = [
        [person(0)],
        [relabelled(person(1), {"left": "rest", "right": "left", "rest": "right"})],
    ]
    useless = geobci.pool(runs, TASKS, n_jobs=1)
    with pytest.warns(geobci.DataWarning, match="pool is not used"):
        model = geobci.calibrate(newcomer, TASKS, pool=useless)
    assert model.report["pool"]["weight"] == 0
    alone = geobci.calibrate(newcomer, TASKS)
    assert_close(*(m.decoder().push(newcomer.data[:500]).probabilities for m in (model, alone)))


def test_bending_a_pool_is_a_ridge_regression_on_what_it_misses(rng):
    trials, labels = np.arange(60) // 3, np.arange(60) // 3 % 2
    vectors, directions = (
        rng.normal(size=(60, 2, 6)) + labels[:, None, None],
        rng.normal(size=(2, 6, 4)),
    )
    usual = Readout(np.outer([-1, 1], rng.random(12)), np.zeros(2))
    bands = vectors.swapaxes(0, 1)
    bent = GuidedRidge(Guide(usual, directions), bands, labels, trials)
    along = np.einsum("nbf,bfr->nbr", vectors, directions).reshape(60, -1)
    scores = vectors.reshape(60, -1) @ usual.weights.T
    start = bent.belief() * 0.5 * scores / scores.std()
    ridge = Ridge(np.mean(np.sum(along**2, axis=1)) / 0.75, fit_intercept=False)
    ridge.fit(along, 2 * np.eye(2)[labels] - 1 - start, sample_weight=np.full(60, 1 / 3))
    assert_close(bent.readout(slice(None)).scores(bands), start + ridge.predict(along))


@pytest.mark.parametrize("pipeline", ["auto", "tangent"])
def test_what_the_pool_lacks_is_learned_from_the_user(pool, pipeline):
    tasks, cap = ["left", "right", "feet", "count"], ["Pz", *CAP]
    first, second = (person(22, 8, tasks, cap, day=day) for day in (1, 2))
    with pytest.warns(geobci.DataWarning, match="lacks the classes feet, count"):
        model = geobci.calibrate(first, tasks, pipeline, pool=pool)
    assert (model.channels, model.report["pool"]["channels"]) == (cap, CAP)
    assert np.diag(geobci.evaluate(model, second).confusion).min() >= 5


def test_the_budget_holds_with_no_calibration_and_follows_the_baseline(pool, newcomer, tmp_path):
    model = pool.model(CAP, 100, idle="rest", false_commands=1)
    user = geobci.SimulatedUser(TASKS, seed=20, sfreq=100)
    rest, idling = capped(user.record_rest(60)), capped(user.record_rest(600))
    assert geobci.evaluate(model, newcomer, baseline=rest).hit_rate > 0.6
    assert np.sum(model.decoder(baseline=rest).push(idling.data).commands >= 0) <= 20

    restless = model.decoder(baseline=newcomer)  # its rhythms swing as tasks make them
    restless.save_state(tmp_path / "state")
    model.decoder(baseline=rest).save_state(tmp_path / "calm")
    calm, swinging = (
        np.frombuffer(zipfile.ZipFile(tmp_path / name).read("intent.variance.f8"))
        for name in ("calm", "state")
    )
    assert all(swinging > 1.2 * calm)
    resumed = model.decoder()
    resumed.load_state(tmp_path / "state")
    found, expected = (each.push(newcomer.data).commands for each in (resumed, restless))
    np.testing.assert_array_equal(found, expected)


def test_idle_is_calibrated_with_the_pool(pool, newcomer):
    model = geobci.calibrate(person(20, 6, day=2), TASKS, pool=pool, idle="rest")
    result = geobci.evaluate(model, newcomer)
    assert result.hit_rate > 0.6 and result.false_per_idle_minute < 2.5


def test_a_failed_electrode_is_repaired_with_no_calibration(pool, newcomer):
    data, model = newcomer.data.copy(), pool.model(CAP, 100)
    data[2000:, 0] = 0
    decoder = model.decoder()
    decoder.push(data[:3000])
    assert decoder.bad_channels == {"FC3": "flat"}
    assert accuracy(model, altered(newcomer, data)) > 0.7


def test_the_file_gives_the_same_models_and_holds_no_name(pool, newcomer, tmp_path):
    pool.save(path := tmp_path / "lab.geobci-pool")
    assert b"Lovelace" not in path.read_bytes()
    expected = pool.model(CAP, 100).decoder().push(newcomer.data[:500]).probabilities
    for again in (geobci.load_pool(path), pickle.loads(pickle.dumps(pool))):
        again.model(CAP, 100).save(tmp_path / "m.geobci")
        decoder = geobci.load_model(tmp_path / "m.geobci").decoder()
        assert_close(decoder.push(newcomer.data[:500]).probabilities, expected)


def test_a_stored_pool_gives_the_model_that_it_did():
    model = geobci.load_pool(STORED / "simulated.pool-v1").model(["C3", "Cz", "C4", "CP3"], 100)
    expected = json.loads((STORED / "expected-pool-v1.json").read_text())
    assert_close(model.decoder().push(SAMPLES).probabilities[::10], expected, 1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1', b'"version": 2', "from a newer geobci"),
        (b'"Cz",', b"", "damaged pool file .*does not fit"),
        (b"geobci-pool", b"geobci-model", "not a geobci-pool file"),
    ],
)
def test_an_unfit_file_is_refused(old, new, message, tmp_path):
    source, path = zipfile.ZipFile(STORED / "simulated.pool-v1"), tmp_path / "changed"
    with zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == "header.json" else content)
    with pytest.raises(ValueError, match=message):
        geobci.load_pool(path)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((["C3", "C4", "O1"], 100), {}, "has 2 of the channels .* at least 3"),
        ((["ch1", "ch2", "ch3"], 100), {}, "by name"),
        (("C3,Cz,C4", 100), {}, "list of names"),
        ((CAP, 0), {}, "rate in Hz"),
        ((CAP, 50), {}, "Nyquist"),
        ((CAP, 100, ["left", "feet"]), {}, "lacks feet"),
        ((CAP, 100), {"pipeline": "csp"}, "own recordings"),
        ((CAP, 100), {"gates": ["potato"]}, "potato gate needs"),
        ((CAP, 100), {"window": 2}, "built with window=1"),
    ],
)
def test_a_model_that_cannot_be_is_refused_with_the_cause(pool, arguments, options, message):
    with pytest.raises(ValueError, match=message):
        pool.model(*arguments, **options)


def test_unfit_people_and_calibrations_are_refused(pool, newcomer):
    unnamed, both = altered(newcomer, channels=None), [[newcomer], [newcomer]]
    for message, call in {
        "at least two": lambda: geobci.pool([[newcomer]], TASKS),
        "bo cannot join.*names": lambda: geobci.pool(
            {"bo": unnamed, "al": newcomer}, TASKS, n_jobs=1
        ),
        "Nobody .* feet": lambda: geobci.pool(both, [*TASKS, "feet"], n_jobs=1, band=(8, 30)),
        "rules": lambda: geobci.pool(both, TASKS, rules=["dwell"]),
        "none of the classes": lambda: geobci.calibrate(
            newcomer, {"left": "a", "right": "b"}, pool=pool
        ),
        "auto or tangent": lambda: geobci.calibrate(newcomer, TASKS, "mdm", pool=pool),
        "No band overlaps": lambda: geobci.calibrate(newcomer, TASKS, band=(2, 6), pool=pool),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_the_starter_is_small_and_decodes_another_lab(data):
    starter = geobci.load_pool("starter")
    assert (starter.classes, starter.n_people) == (["rest", "left", "right"], 40)
    assert len(pickle.dumps(starter)) < 2e6
    names = "C3,C4,Cz,FC1,FC2,FC5,FC6,CP1,CP2,CP5,CP6".split(",") + ["-"] * 5  # noqa: SIM905
    runs = geobci.read_recordings(sorted(data.glob("two_days/day2_run*.xdf")), channels=names)
    model = starter.model(names[:11], 125, {1: "rest", 2: "left", 3: "right"})
    assert accuracy(model, runs) >= 0.68


@pytest.fixture(scope="module")
def lab(people, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name, (run,) in zip("abc", people.values(), strict=False):
        (folder / name).mkdir()
        save_fif(run, folder / name / "run_raw.fif")
    return folder


def test_the_commands_build_use_and_describe_a_pool(lab, newcomer):
    events = ["--events", "left,right,rest"]
    built = run_command("pool", "a", "b", "c", "-o", "lab.pool", "--jobs", 1, *events, cwd=lab)
    assert "18 left" in built.stdout
    assert json.loads(run_command("info", lab / "lab.pool", "--json").stdout)["people"] == 3
    save_fif(newcomer, lab / "new_raw.fif")
    done = run_command(
        "calibrate", "new_raw.fif", "--pool", "lab.pool", "-o", "m", *events, cwd=lab
    )
    assert "3 people, with" in done.stdout


def test_compare_leaves_each_person_out(lab):
    subjects = {name: {"days": [f"{name}/*.fif"]} for name in "abc"}
    study = {"events": TASKS, "subjects": subjects, "pipelines": ["auto", "mdm"]}
    found = geobci.analysis.compare(study, scheme="people", root=lab, n_jobs=1)
    assert [s.subject for s in found.scores if s.pipeline == "mdm"] == ["a", "b", "c"]
    a, b, c = (geobci.read_recording(lab / name / "run_raw.fif") for name in "abc")
    model = geobci.pool([[a], [c]], TASKS, n_jobs=1).model(CAP, 100)
    assert found.results("auto")[1] == geobci.evaluate(model, b)
    a.day, c.day = "a", "c"
    assert found.results("mdm")[1] == geobci.evaluate(geobci.calibrate([a, c], TASKS, "mdm"), b)
