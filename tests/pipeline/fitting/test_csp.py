import itertools

import mne
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import geobci
from conftest import TASKS
from geobci._pipeline.record.band_selection import choose_band
from support.common import altered, assert_close
from support.public_eeg import continuous
from support.stored_files import as_saved

FREQUENCIES = np.arange(0, 62.5, 0.5)


def steady(sos, x):
    return signal.sosfilt(sos, x, axis=0, zi=signal.sosfilt_zi(sos)[:, :, None] * x[0])[0]


def test_csp_and_lda_are_mnes_and_scikit_learns_on_real_eeg(data):
    train, test, events = continuous(data)["mi_openbci"][0]

    def epochs(recording):
        x = steady(signal.butter(4, (8, 30), "bandpass", fs=125, output="sos"), recording.data)
        cut = sliding_window_view(x, 125, axis=0)[::16]
        starts, labels = 16 * np.arange(len(cut)), np.full(len(cut), -1)
        for onset, label in recording.events:
            if label in events:
                labels[(starts >= onset + 62) & (starts + 125 <= onset + 438)] = list(events).index(
                    label
                )
        return cut - cut.mean(axis=2, keepdims=True), labels

    X, y = epochs(train[0])
    with mne.use_log_level("error"):
        csp = mne.decoding.CSP(6, cov_est="epoch", component_order="alternate", log=True).fit(
            X[y >= 0], y[y >= 0]
        )
    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=[0.5, 0.5]).fit(
        csp.transform(X[y >= 0]), y[y >= 0]
    )
    model = geobci.calibrate(train[0], events, "csp", estimator="scm", rebias=False, gates=[])
    assert_close(
        model.decoder().push(test[0].data).probabilities,
        lda.predict_proba(csp.transform(epochs(test[0])[0])),
        1e-6,
    )


def test_fbcsp_is_hehenbergers_chain():
    first, second = (
        geobci.SimulatedUser(["a", "b", "c", "d"], day=day, sfreq=500).record(4) for day in (1, 2)
    )
    model = geobci.calibrate(first, list("abcd"), "fbcsp", gates=[])
    arrays = as_saved(model)[1]
    assert arrays["weights"].shape == (4, 96)

    x = second.data[:30_000]
    for order, edges, kind in ((2, 1, "highpass"), (2, (49, 51), "bandstop"), (8, 80, "lowpass")):
        x = steady(signal.butter(order, edges, kind, fs=500, output="sos"), x)
    powers = [
        sliding_window_view(
            steady(signal.butter(3, band, "bandpass", fs=250, output="sos"), x[1::2]) @ filters,
            250,
            axis=0,
        )[::31].var(axis=2)
        for band, filters in zip(
            [(6, 10), (8, 12), (15, 25), (25, 35)], arrays["filters"], strict=True
        )
    ]
    mean, variance, rate, expected = (
        arrays["mean"],
        arrays["variance"],
        1 - 0.1 ** (31 / 250 / 600),
        [],
    )
    for features in np.log(np.hstack(powers)):
        scores = arrays["weights"] @ ((features - mean) / np.sqrt(variance)) + arrays["bias"]
        expected.append(np.exp(scores) / np.exp(scores).sum())
        mean = (1 - rate) * mean + rate * features
        variance = (1 - rate) * variance + rate * (features - mean) ** 2
    assert_close(model.decoder().push(second.data[:30_000]).probabilities, expected, 1e-7)


@pytest.mark.parametrize("pipeline", ["csp", "fbcsp"])
def test_adaptive_normalisation_lowers_the_class_bias_after_a_simulated_shift(pipeline):
    """As in Hehenberger's figure 7: mean probabilities should return to an even share."""
    user = geobci.SimulatedUser(["left", "right", "feet", "words"])
    calibration, games = user.record(12), [user.record(8) for _ in range(4)]
    gains = np.where([name in ("C3", "FC3", "CP3", "C5", "C1") for name in user.channels], 0.6, 1)

    def biases(rebias):
        decoder = geobci.calibrate(
            calibration, user.tasks, pipeline, rebias=rebias, gates=[]
        ).decoder()
        return [
            np.abs(decoder.push(game.data * gains).probabilities.mean(axis=0) - 0.25).max()
            for game in games
        ]

    adaptive, static = biases(True), biases(False)
    assert adaptive[-1] < static[-1] / 2 and static[-1] > 0.2


def test_the_csp_bias_is_recentered_on_the_first_run_only(day1, day2):
    decoder = geobci.calibrate(day1, TASKS, "csp", gates=[]).decoder()
    decoder.push(np.vstack([day2.data] * 2))
    settled = decoder.drift
    decoder.push(2 * day2.data)
    assert settled > 0.1 and decoder.drift == settled


def planted(rng, *bands):
    """Log powers of C3 and C4, which the class moves apart within each (low, high, size)."""
    labels = np.arange(4000) % 2
    power = np.repeat(rng.normal(size=(2000, 2, len(FREQUENCIES))), 2, axis=0)
    for low, high, size in bands:
        power[:, :, (low <= FREQUENCIES) & (high >= FREQUENCIES)] += (
            size * np.outer(labels, [1, -1])[:, :, None]
        )
    return FREQUENCIES, power, labels


def test_the_free_algorithm_takes_the_best_band_however_high_or_narrow(rng):
    assert choose_band(*planted(rng, (9, 13, 0.5), (24, 27, 1)), "free") == (24, 27)
    assert choose_band(*planted(rng, (11, 11, 1)), "free") == (10.75, 11.25)


@pytest.mark.parametrize(
    "bands", [[(9, 13, 0.5), (24, 27, 1)], [(11, 11, 1)], [(15.5, 20, 1)], [(5, 8, 1)]]
)
def test_the_constrained_algorithm_keeps_its_constraints(rng, bands):
    low, high = choose_band(*planted(rng, *bands), "constrained")
    assert high - low >= 3.5 and 8 <= (low + high) / 2 <= 16 and low >= 5 and high <= 20
    assert low <= bands[0][0] and bands[0][1] <= high


def test_band_selection_finds_the_simulated_rhythms_whatever_the_spelling():
    run = geobci.SimulatedUser().record(30)
    for algorithm, spell in itertools.product(["free", "constrained"], ["{:.<4}", "EEG {}-REF"]):
        renamed = altered(run, channels=[spell.format(name.lower()) for name in run.channels])
        ((low, high),) = geobci.calibrate(
            renamed, ["left", "right"], "csp", band_selection=algorithm
        ).settings["band"]
        assert low < 10.5 < high
    with pytest.raises(
        ValueError, match=r"Laplacian around C3.*lacks the channel T7.*laplacian setting"
    ):
        geobci.calibrate(
            run, ["left", "right"], "csp", band_selection="free", laplacian={"C3": ["T7", "Cz"]}
        )
