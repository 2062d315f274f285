"""The fastest plain NumPy and SciPy that we could write: no validation, and nothing done twice."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy.linalg import lapack
from scipy.signal import sosfilt


def _inverse_factor(matrix: np.ndarray) -> np.ndarray:
    return lapack.dtrtri(np.linalg.cholesky(matrix), lower=True)[0]


def distances(matrices: np.ndarray, reference: np.ndarray) -> np.ndarray:
    whitener = _inverse_factor(reference)
    return np.linalg.norm(np.log(np.linalg.eigvalsh(whitener @ matrices @ whitener.T)), axis=1)


def _spectral(matrices: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrices)
    return vectors * function(values)[..., None, :] @ vectors.swapaxes(-1, -2)


def tangents(matrices: np.ndarray, reference: np.ndarray) -> np.ndarray:
    whitener = _spectral(reference, lambda values: values**-0.5)
    rows, cols = np.triu_indices(len(reference))
    logs = _spectral(whitener @ matrices @ whitener, np.log)
    return logs[:, rows, cols] * np.where(rows == cols, 1, np.sqrt(2))


def untangent(vector: np.ndarray, reference: np.ndarray) -> np.ndarray:
    rows, cols = np.triu_indices(len(reference))
    root, lower = _spectral(reference, np.sqrt), np.zeros_like(reference)
    lower[cols, rows] = vector / np.where(rows == cols, 1, np.sqrt(2))
    return root @ _spectral(lower, np.exp) @ root


def rough_mean(matrices: np.ndarray) -> np.ndarray:
    mean = matrices.mean(axis=0)
    while np.linalg.norm(step := tangents(matrices, mean).mean(axis=0)) > 0.1:
        mean = untangent(step, mean)
    return mean


def ledoit_wolf(epochs: np.ndarray) -> np.ndarray:
    n, count = epochs.shape[1:]
    centred = epochs - epochs.mean(axis=2, keepdims=True)
    sample = centred @ centred.swapaxes(1, 2) / count
    fourth = np.sum(np.einsum("eit,eit->et", centred, centred) ** 2, axis=1) / count
    diagonal, norm2 = np.einsum("eii->ei", sample), np.einsum("eij,eij->e", sample, sample)
    level = diagonal.mean(axis=1)
    amount = np.minimum(1, (fourth - norm2) / count / (norm2 - n * level**2))
    sample *= 1 - amount[:, None, None]
    diagonal += (amount * level)[:, None]
    return sample


class FgMdmStep:
    """One decomposition gives both the logarithm and the geodesic step; the filters stay low-rank;
    the distances need only cached factors and eigenvalues."""

    def __init__(
        self,
        sos: np.ndarray,
        window: np.ndarray,
        reference: np.ndarray,
        filters: np.ndarray,
        means: np.ndarray,
    ) -> None:
        n = len(reference)
        self.sos, self.state = sos, np.zeros((len(sos), 2, n))
        self.window, self.position, self.updates = window.copy(), 0, 0
        values, vectors = np.linalg.eigh(reference)
        self.whitener = (vectors / np.sqrt(values)) @ vectors.T
        rows, cols = np.triu_indices(n)
        basis = np.zeros((len(filters), n, n))
        basis[:, rows, cols] = basis[:, cols, rows] = filters / np.where(
            rows == cols, 1, np.sqrt(2)
        )
        self.basis = basis.reshape(len(filters), -1)
        self.factors = np.array([_inverse_factor(mean) for mean in means])

    def push(self, chunk: np.ndarray) -> np.ndarray:
        filtered, self.state = sosfilt(self.sos, chunk, axis=0, zi=self.state)
        self.window[self.position : self.position + len(chunk)] = filtered
        self.position = (self.position + len(chunk)) % len(self.window)
        covariance = ledoit_wolf(self.window.T[None])[0]
        values, vectors, _ = lapack.dsyevd(self.whitener @ covariance @ self.whitener)
        tangent = (vectors * np.log(values)) @ vectors.T
        logs, axes, _ = lapack.dsyevd(
            (self.basis @ tangent.ravel() @ self.basis).reshape(tangent.shape)
        )
        halves = self.factors @ (axes * np.exp(logs / 2))
        shares = 1 / np.sum(np.log(np.linalg.eigvalsh(halves @ halves.swapaxes(1, 2))) ** 2, axis=1)

        self.updates += 1
        half = self.whitener @ (vectors * values ** (-0.5 / (self.updates + 1)))
        values, vectors, _ = lapack.dsyevd(half @ half.T)
        self.whitener = (vectors * np.sqrt(values)) @ vectors.T
        return shares / shares.sum()


class FbcspStep:
    """Hehenberger's chain. Spatial filters come before the band filters, on fewer signals."""

    def __init__(
        self, arrays: Mapping[str, np.ndarray], channels: int, decimation: int, window: int
    ) -> None:
        self.prefilter, self.bands = arrays["prefilter"].copy(), arrays["bands"].copy()
        self.filters, self.weights, self.bias = arrays["filters"], arrays["weights"], arrays["bias"]
        self.mean, self.variance = arrays["mean"].copy(), arrays["variance"].copy()
        self.decimation = decimation
        self.prefilter_state = np.zeros((len(self.prefilter), 2, channels))
        self.states = np.zeros((*self.bands.shape[:2], 2, self.filters.shape[2]))
        self.window = np.ones((window, len(self.mean)))

    def push(self, chunk: np.ndarray) -> np.ndarray:
        clean, self.prefilter_state = sosfilt(
            self.prefilter, chunk, axis=0, zi=self.prefilter_state
        )
        sources = clean[self.decimation - 1 :: self.decimation] @ self.filters
        for band, sos in enumerate(self.bands):
            sources[band], self.states[band] = sosfilt(
                sos, sources[band], axis=0, zi=self.states[band]
            )
        self.window = np.vstack([self.window[sources.shape[1] :], np.hstack(list(sources))])
        features = np.log(np.einsum("ij,ij->j", self.window, self.window) / len(self.window))
        scores = self.weights @ ((features - self.mean) / np.sqrt(self.variance)) + self.bias
        self.mean += 2.5e-4 * (features - self.mean)
        self.variance += 2.5e-4 * ((features - self.mean) ** 2 - self.variance)
        shares = np.exp(scores - scores.max())
        return shares / shares.sum()
