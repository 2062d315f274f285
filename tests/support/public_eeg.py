"""The public EEG, cut up as the reference results are. The benchmarks use this too."""

import functools
import warnings
from typing import NamedTuple

import numpy as np
from scipy.io import loadmat

import geobci
from geobci.filters import BandPass

TWO_DAYS = {"1": "rest", "2": "left", "3": "right"}
OPENBCI = {"OVTK_GDF_Right": "grasp", "OVTK_GDF_Tongue": "rest"}


class Runs(NamedTuple):
    train: list
    test: list
    events: dict


class Trials(NamedTuple):
    train: np.ndarray
    train_labels: np.ndarray
    test: np.ndarray
    test_labels: np.ndarray


@functools.cache
def continuous(folder):
    """Each set is a list with one split for each person."""

    def read(pattern):
        with warnings.catch_warnings(action="ignore", category=geobci.DataWarning):
            return [geobci.read_recording(path) for path in sorted(folder.glob(pattern))]

    return {
        "two_days": [Runs(read("two_days/day1_*"), read("two_days/day2_*"), TWO_DAYS)],
        "mi_openbci": [
            Runs(
                read(f"mi_openbci/subject{s}_run[12].edf"),
                read(f"mi_openbci/subject{s}_run[34].edf"),
                OPENBCI,
            )
            for s in range(1, 5)
        ],
    }


@functools.cache
def trialwise(folder):
    """One Ledoit-Wolf matrix a trial: 8-30 Hz, from 0.5 to 3.5 s after the cue."""
    a09 = loadmat(folder / "bci_iv_2a" / "A09_covariances.mat", simplify_cells=True)["data"]
    C, y = a09["data"].transpose(2, 0, 1), a09["labels"]

    def trials_of_2b(subject, session):
        file = loadmat(folder / "bci_iv_2b" / f"B0{subject}0{session}.mat")
        return geobci.covariances(file["data"].T[:, :, 125:875]), file["label"].ravel()

    return {
        "A09": [Trials(C[:288], y[:288], C[288:], y[288:])],
        "bci_iv_2b": [
            Trials(*trials_of_2b(s, "3T"), *trials_of_2b(s, later))
            for s in range(1, 5)
            for later in ("4E", "5E")
        ],
    } | {
        name: [
            Trials(*cut(runs.train, runs.events), *cut(runs.test, runs.events)) for runs in splits
        ]
        for name, splits in continuous(folder).items()
    }


def cut(recordings, events):
    epochs, labels = [], []
    for recording in recordings:
        live, rate = recording.data[:, np.ptp(recording.data, axis=0) > 1], recording.sfreq
        filtered = BandPass((8, 30), rate, live.shape[1]).process(live)
        for onset, label in recording.events:
            if label in events:
                epochs.append(filtered[onset + int(0.5 * rate) : onset + int(3.5 * rate)].T)
                labels.append(events[label])
    return geobci.covariances(epochs), np.array(labels)


def online_accuracy(classifier, splits):
    """In percent, averaged over the splits."""
    return 100 * np.mean(
        [
            np.mean(
                classifier.fit(s.train, s.train_labels).predict_online(s.test, s.test_labels)
                == s.test_labels
            )
            for s in splits
        ]
    )


def draw_orders(labels, share, draws, rng):
    """Trials drawn with replacement. Each class in turn has this share; with None, its own."""
    for common in np.repeat(np.unique(labels), draws):
        is_common = labels == common
        chances = (
            None
            if share is None
            else np.where(is_common, share / is_common.sum(), (1 - share) / np.sum(~is_common))
        )
        yield rng.choice(len(labels), len(labels), p=chances)


def resampled_accuracy(classifier, splits, share, draws):
    """Balanced accuracy in percent, on test streams drawn anew."""
    rng, scores = np.random.default_rng(1), []
    for split in splits:
        classifier.fit(split.train, split.train_labels)
        for order in draw_orders(split.test_labels, share, draws, rng):
            labels = split.test_labels[order]
            right = classifier.reset().predict_online(split.test[order]) == labels
            scores.append(np.mean([right[labels == k].mean() for k in np.unique(labels)]))
    return 100 * np.mean(scores)


def continuous_scores(data, **options):
    everyone = [runs for splits in continuous(data).values() for runs in splits]
    return [
        geobci.evaluate(geobci.calibrate(r.train, r.events, **options), r.test) for r in everyone
    ]
