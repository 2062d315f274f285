"""The default pipeline as one would write it in Python, on pyRiemann's kernels or on NumPy's.

It has the same stages and takes the same short cuts: four bands, the variance gate, a check of each
channel against the others, rebias with one band moving a window, the classifier, and the detector
of intent. The discriminants are fitted by geobci's own code on every side.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pyriemann.geometry.covariance import covariances
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import tangent_space, untangent_space
from scipy.signal import butter, sosfilt
from scipy.special import softmax

import geobci
import plain
from geobci._pipeline.fitting.blended_lda import BlendedLda
from geobci._pipeline.record import Examples, trial_folds

_BANDS = [(8, 13), (13, 30), (13, 20), (20, 30)]
_GATE_BANDS = [(1, 8), (20, 70)]


class Kernels(NamedTuple):
    covariances: Callable[[np.ndarray], np.ndarray]
    mean: Callable[[np.ndarray], np.ndarray]
    tangent: Callable[[np.ndarray, np.ndarray], np.ndarray]
    untangent: Callable[[np.ndarray, np.ndarray], np.ndarray]


KERNELS = {
    "pyriemann": Kernels(
        lambda epochs: covariances(epochs, "lwf"),
        lambda matrices: mean_riemann(matrices, tol=0.1),
        tangent_space,
        untangent_space,
    ),
    "numpy": Kernels(plain.ledoit_wolf, plain.rough_mean, plain.tangents, plain.untangent),
}


class Fitted(NamedTuple):
    references: list[np.ndarray]
    weights: np.ndarray  # the classes', and then the tasks' against idling
    bias: np.ndarray
    levels: np.ndarray  # the gate's


def _filters(bands: list[tuple[int, int]], order: int, rate: float) -> list[np.ndarray]:
    return [butter(order, band, "bandpass", fs=rate, output="sos") for band in bands]


def calibrate(kernels: Kernels, run: geobci.Recording, task_seconds: float) -> Fitted:
    """From four windows a second. It also scores every window by the folds' models."""
    rate, data = round(run.sfreq), run.data
    starts = np.arange(0, len(data) - rate + 1, rate // 4)
    cues = np.array([cue for cue, _ in run.events])
    classes = np.unique([label for _, label in run.events], return_inverse=True)[1]
    trials = np.maximum(np.searchsorted(cues, starts, "right") - 1, 0)
    since = (starts - cues[trials]) / rate
    cued, idle = (since >= 0.5) & (since + 1 <= task_seconds), since >= task_seconds + 1.5

    references, bands = [], []
    for sections in _filters(_BANDS, 4, rate):
        windows = sliding_window_view(sosfilt(sections, data, axis=0), rate, axis=0)[starts]
        matrices = kernels.covariances(windows)
        references.append(kernels.mean(matrices[:: 1 + len(matrices) // 192]))
        bands.append(kernels.tangent(matrices, references[-1]))
    folds, readouts = trial_folds(np.arange(len(cues)), classes)[trials], []
    labels = np.where(idle, classes.max() + 1, classes[trials])
    tangents = np.array(bands, np.float32)
    for rows in map(np.flatnonzero, (cued, cued | idle)):
        examples = Examples(rows, labels[rows], trials[rows], folds[rows])
        lda = BlendedLda(tangents, examples, len(cues), None)
        readouts.append(lda.readout())
        for fold in np.unique(folds).tolist():
            lda.readout(fold).scores(tangents[:, folds == fold])
    (weights, bias), (intent, offset) = readouts
    levels = [np.var(sosfilt(s, data, axis=0), axis=0) for s in _filters(_GATE_BANDS, 2, rate)]
    return Fitted(
        references,
        np.vstack([weights, intent[:-1] - intent[-1]]),
        np.append(bias, offset[:-1] - offset[-1]),
        np.array(levels),
    )


class Step:
    def __init__(self, kernels: Kernels, fitted: Fitted, rate: int) -> None:
        n = len(fitted.references[0])
        self.kernels, self.fitted, self.updates = kernels, fitted, 0
        self.filters = _filters(_BANDS, 4, rate) + _filters(_GATE_BANDS, 2, rate)
        self.states = [np.zeros((len(sections), 2, n)) for sections in self.filters]
        self.windows = np.random.default_rng(0).normal(size=(len(_BANDS), n, rate))
        self.references, self.levels = list(fitted.references), fitted.levels.copy()
        self.precision = np.linalg.inv(sum(self.references))
        self.owed = np.zeros((len(_BANDS), n * (n + 1) // 2))
        self.evidence = np.zeros((20, len(fitted.bias) // 2))

    def push(self, chunk: np.ndarray) -> tuple[np.ndarray, bool]:
        """The probabilities, and whether a command is due."""
        filtered = np.empty((len(self.filters), *chunk.shape))
        for i, sections in enumerate(self.filters):
            filtered[i], self.states[i] = sosfilt(sections, chunk, axis=0, zi=self.states[i])
        fresh = filtered[: len(_BANDS)].swapaxes(1, 2)
        self.windows = np.concatenate([self.windows[:, :, len(chunk) :], fresh], axis=2)
        matrices = self.kernels.covariances(self.windows)
        powers = np.mean(filtered[len(_BANDS) :] ** 2, axis=1)
        misfits = np.sum(self.precision @ matrices.sum(axis=0) * self.precision, axis=1)
        misfits /= self.precision.diagonal()
        sound = np.all(powers < 16 * self.levels) and misfits.max() < 30 * np.median(misfits)
        self.levels += 0.003 * (powers - self.levels)

        pairs = zip(matrices[:, None], self.references, strict=True)
        vectors = np.vstack([self.kernels.tangent(*pair) for pair in pairs]) - self.owed
        scores, log_odds = np.split(self.fitted.weights @ vectors.ravel() + self.fitted.bias, 2)
        self.updates += 1
        self.evidence[self.updates % len(self.evidence)] = log_odds.clip(-2, 2)
        self.owed += vectors / (self.updates + 1)
        turn = self.updates % len(_BANDS)
        self.references[turn] = self.kernels.untangent(self.owed[turn], self.references[turn])
        self.owed[turn] = 0
        return softmax(scores), bool(sound and self.evidence.mean(axis=0).max() > 0.5)
