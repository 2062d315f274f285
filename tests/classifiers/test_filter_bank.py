import pickle

import mne
import numpy as np
import pytest
from scipy.signal import butter, sosfilt, sosfilt_zi
from scipy.special import softmax
from sklearn.covariance import ledoit_wolf
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score

import geobci
from geobci import FilterBankClassifier, geometry
from support.common import assert_close
from support.stored_files import as_saved

CHANNELS = ["C3", "Cz", "C4", "CP3", "CP4"]


def cut(run):
    cues = [(sample, task) for sample, task in run.events if task in ("left", "right")]
    data = run.data[:, [run.channels.index(name) for name in CHANNELS]].astype(float)
    X = np.array([data[sample + 125 : sample + 875].T for sample, _ in cues])
    return X, np.array([task for _, task in cues])


@pytest.fixture(scope="module")
def days(day1, day2):
    return *cut(day1), *cut(day2)


@pytest.fixture
def fitted(days):
    return FilterBankClassifier(250).fit(*days[:2])


def test_an_epochs_probabilities_are_the_mean_over_its_causal_windows(fitted, days):
    epoch, arrays, vectors = days[0][3], as_saved(fitted.model_)[1], []
    for band, reference in zip(fitted.model_.settings["band"], arrays["references"], strict=True):
        sos = butter(4, band, "bandpass", fs=250, output="sos")
        filtered = sosfilt(sos, epoch, zi=sosfilt_zi(sos)[:, None] * epoch[:, :1])[0]
        windows = [ledoit_wolf(filtered[:, i : i + 250].T)[0] for i in range(0, 501, 62)]
        vectors.append(geometry.tangent_space(windows, reference))
    expected = softmax(np.hstack(vectors) @ arrays["weights"].T + arrays["bias"], axis=1)
    assert_close(fitted.predict_proba(days[0])[3], expected.mean(axis=0), 1e-6)


def test_mne_epochs_score_as_their_arrays(days):
    X, y = days[:2]
    info = mne.create_info([*CHANNELS, "Pz", "STI"], 250.0, ["eeg"] * 6 + ["stim"])
    info["bads"] = ["Pz"]
    events = np.column_stack([1000 * np.arange(len(y)), 0 * (y == ""), 1 + (y == "left")])
    data = 1e-6 * np.concatenate([X, X[:, :2] ** 2], axis=1)
    epochs = mne.EpochsArray(data, info, events, event_id={"left": 2, "right": 1}, verbose="error")
    scores = [
        cross_val_score(FilterBankClassifier(250), each, y, cv=2, scoring="neg_log_loss")
        for each in (X, epochs)
    ]
    assert_close(*scores, 1e-4)
    assert scores[0].mean() > -np.log(2)
    classifier = FilterBankClassifier(250).fit(epochs)
    turned = epochs.copy().reorder_channels(CHANNELS[::-1])
    assert_close(classifier.predict_proba(turned), classifier.predict_proba(1e-6 * X))
    assert classifier.score(epochs, y) > 0.8
    with pytest.raises(ValueError, match="250 Hz, but 160"):
        FilterBankClassifier(160).fit(epochs)


def test_online_it_follows_a_new_gain_and_keeps_its_state(fitted, days):
    later, y = days[2] * np.array([4, 1, 1, 3, 1])[:, None], days[3]
    fresh, whole = fitted.predict_proba(later), fitted.predict_online(later)
    assert np.mean(whole == y) > np.mean(fitted.classes_[fresh.argmax(axis=1)] == y) + 0.15
    adapted = fitted.predict_proba(later)
    np.testing.assert_array_equal(fitted.reset().predict_proba(later), fresh)
    first = fitted.predict_online(later[:5])
    fitted.predict(later)
    resumed = pickle.loads(pickle.dumps(fitted))
    assert [*first, *resumed.predict_online(later[5:])] == list(whole)
    np.testing.assert_array_equal(resumed.predict_proba(later), adapted)


def test_a_label_counts_only_after_its_own_epoch(days):
    X, y, later, labels = days
    classifier, results = FilterBankClassifier(250, retrain="supervised").fit(X, y), []
    for flipped in ([], [7], [5]):
        told = labels[:8].copy()
        told[flipped] = np.where(told[flipped] == "left", "right", "left")
        classifier.reset().predict_online(later[:8], told)
        results.append(classifier.predict_proba(later[7:]))
    np.testing.assert_array_equal(results[0], results[1])
    assert np.abs(results[0] - results[2]).max() > 1e-4


def test_groups_are_centred_together(days):
    X, y = days[:2]
    groups = np.arange(len(y)) < len(y) // 2
    louder = np.where(groups[:, None, None], 3 * X, X)
    plain, moved = (FilterBankClassifier(250).fit(each, y, groups) for each in (X, louder))
    assert_close(moved.predict_proba(X), plain.predict_proba(X), 1e-4)


@pytest.mark.filterwarnings("ignore::geobci.DataWarning")
def test_a_pool_goes_by_the_names_of_channels_and_classes(days):
    X, y = days[0][:10], days[1][:10]
    options = {"pool": "starter", "channels": CHANNELS}
    named = FilterBankClassifier(250, **options).fit(X, y)
    options |= {"pool": geobci.load_pool("starter"), "events": {0: "right", 1: "left"}}
    numbered = FilterBankClassifier(250, **options).fit(X, 1 * (y == "left"))
    assert 0 < named.model_.report["pool"]["weight"] < 1
    assert_close(numbered.predict_proba(X)[:, ::-1], named.predict_proba(X), 1e-4)


def test_bad_input_is_named_and_changes_nothing(fitted, days):
    X, y = days[:2]
    before, spoiled = fitted.predict_proba(X), X.copy()
    spoiled[9, 2, 5] = np.nan
    for call, message in [
        (lambda: fitted.predict_online(spoiled), r"X\[9\] contains NaN .* channel 2"),
        (lambda: fitted.predict_online(X[:2], ["left", "up"]), r"y\[1\] is 'up'"),
        (lambda: fitted.predict(X[:, :4]), "4 channels.*fitted on 5"),
        (lambda: fitted.predict(X[:, :, :100]), "last 0.4 s"),
        (lambda: fitted.predict(0 * X), r"X\[0\] is flat"),
        (lambda: fitted.fit(X[0], y), "n_epochs, n_channels, n_times"),
        (lambda: fitted.fit(X[:, :, :100], y), "shorter window="),
        (lambda: fitted.fit(X, ["rare", *y[1:]]), "'rare' has too few"),
        (lambda: fitted.fit(X), "requires y"),
        (lambda: FilterBankClassifier(0).fit(X, y), "sfreq"),
        (lambda: FilterBankClassifier(250, pool="starter").fit(X, y), "Pass channels="),
        (lambda: FilterBankClassifier(250, channels=["C3"]).fit(X, y), "not the 5 channels"),
        (lambda: FilterBankClassifier(250, events={"left": "a"}).fit(X, y), "events must"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    np.testing.assert_array_equal(fitted.predict_proba(X), before)
    with pytest.raises(NotFittedError):
        FilterBankClassifier(250).predict(X)
