"""Running sums over people, whose caps may differ. Their size depends only on the sites."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._support import Floats, Integers
from ..stages import regularized
from .person import Person
from .sites import block, features_of, opposite
from .statistics import Statistics

_FACTORS = 64  # of each band's covariance; the rest is kept as variances
_PATTERNS = 48
_MOST_TRIALS = 200  # a person with more counts as one with so many
_SIDE = re.compile("left|right", re.IGNORECASE)


def mirror_images(classes: Sequence[str], idle_classes: Sequence[str]) -> dict[int, int]:
    """What each class becomes when the scalp is mirrored. Empty without a left and a right."""
    names = [name.lower() for name in classes]
    others = [_SIDE.sub(lambda side: "right" if side[0] == "left" else "left", n) for n in names]
    pairs = {k: names.index(n) for k, n in enumerate(others) if n != names[k] and n in names}
    idling = [*map(classes.index, idle_classes), len(classes)]
    return {k: k for k in idling} | pairs if pairs else {}


class Moments:
    """A site that a person lacks is missing from the counts too."""

    def __init__(
        self, n_classes: int, n_bands: int, mirrored: dict[int, int], resting: Sequence[int] = ()
    ) -> None:
        self.people_at: Counter[str] = Counter()
        self.trials = np.zeros(n_classes + 1, int)
        self._mirrored, self._resting = mirrored, resting
        self._sites: list[str] = []
        self._people, self._log_level, self._log_sizes = 0, 0.0, np.zeros((2, n_bands))
        self._totals = np.zeros(n_classes + 1)
        self._counts = np.zeros((n_classes + 1, 0))
        self._sums = np.zeros((n_classes + 1, n_bands, 0))
        self._products = np.zeros((n_bands, 0, 0))
        self._contrasts = np.zeros((1, 0, 0))
        self._covariances = np.zeros((n_bands, 0, 0))

    def add(self, person: Person, sign: int = 1) -> None:
        """With a sign of -1 it takes the person out again."""
        # Each person is scaled to the same size, so that no noisy one outweighs the others.
        size = np.sqrt(np.mean(person.vectors**2, axis=(0, 2))) + 1e-12
        power = np.trace(person.mean, axis1=1, axis2=2) / len(person.sites)
        vectors, labels = person.vectors / size[:, None], person.labels
        weight = sign * min(1, _MOST_TRIALS / len(labels))
        places = self._add_trials(person.sites, vectors, labels, weight)
        self._covariances[block(places)] += sign * person.mean / power[:, None, None]
        self._people += sign
        self._log_level += sign * np.log(person.level)
        self._log_sizes += sign * np.log([size, power])
        self.people_at.update(dict.fromkeys(person.sites, sign))
        self.trials += sign * np.bincount(labels, minlength=len(self.trials))

        images = {i: image for i, name in enumerate(person.sites) if (image := opposite(name))}
        rows = np.isin(labels, list(self._mirrored))
        if images and rows.any():
            kept = features_of(list(images), len(person.sites))
            swapped = np.array([self._mirrored[label] for label in labels[rows].tolist()])
            self._add_trials(list(images.values()), vectors[rows][:, :, kept], swapped, weight)

    def statistics(self, sites: Sequence[str]) -> Statistics:
        kept = self._features_of(sites)
        size = np.exp(self._log_sizes[0] / self._people)[:, None]
        sums, counts = self._sums[:, :, kept], self._counts[:, kept]
        means = np.where(counts[:, None] > 1e-6, sums / np.maximum(counts[:, None], 1e-6), 0)
        scale = 1 / np.sqrt(np.maximum(counts.sum(axis=0), 1))
        factors, variances = [], []
        for products, of_band in zip(self._products, sums.swapaxes(0, 1), strict=True):
            between = of_band.T / np.maximum(self._totals, 1e-6) @ of_band
            covariance = scale[:, None] * (products[np.ix_(kept, kept)] - between) * scale
            factors.append(_largest_factors(covariance, _FACTORS))
            variances.append((np.diag(covariance) - np.sum(factors[-1] ** 2, axis=1)).clip(min=0))
        return Statistics(means * size, size[:, None] * factors, size**2 * variances)

    def patterns(self, sites: Sequence[str]) -> Floats:
        """Columns that span how people's tasks differ from each other, in whichever band."""
        kept = self._features_of(sites)
        scale = 1 / np.sqrt(np.maximum(self._counts[:, kept].sum(axis=0), 1))
        contrasts = self._contrasts[0][np.ix_(kept, kept)]
        return _largest_factors(scale[:, None] * contrasts * scale, _PATTERNS)

    def mean_covariances(self, sites: Sequence[str]) -> Floats:
        places = [self._sites.index(name) for name in sites]
        scale = 1 / np.sqrt([self.people_at[name] for name in sites])
        power = np.exp(self._log_sizes[1] / self._people)[:, None, None]
        sums = self._covariances[block(places)]
        return regularized(power * scale[:, None] * sums * scale)

    @property
    def level(self) -> float:
        return float(np.exp(self._log_level / self._people))

    def _features_of(self, sites: Sequence[str]) -> Integers:
        return features_of([self._sites.index(name) for name in sites], len(self._sites))

    def _add_trials(
        self, sites: Sequence[str], vectors: Floats, labels: Integers, weight: float
    ) -> list[int]:
        """Returns the sites' places."""
        if new := [name for name in sites if name not in self._sites]:
            self._grow(new)
        places = [self._sites.index(name) for name in sites]
        kept = features_of(places, len(self._sites))
        members = weight * np.eye(len(self._totals))[labels].T
        self._totals += members.sum(axis=1)
        self._counts[:, kept] += members.sum(axis=1, keepdims=True)
        self._sums[:, :, kept] += np.tensordot(members, vectors, 1)
        for products, of_band in zip(self._products, vectors.swapaxes(0, 1), strict=True):
            products[np.ix_(kept, kept)] += weight * (of_band.T @ of_band)
        gaps = self._task_gaps(vectors, labels).reshape(-1, len(kept))
        self._contrasts[0][np.ix_(kept, kept)] += weight * len(labels) * (gaps.T @ gaps)
        return places

    def _task_gaps(self, vectors: Floats, labels: Integers) -> Floats:
        """Rest counts only beside a single task, since its far larger gap would hide the others."""
        cued = np.setdiff1d(labels, len(self._totals) - 1)
        tasks = np.setdiff1d(cued, self._resting)
        means = [vectors[labels == k].mean(axis=0) for k in (tasks if len(tasks) > 1 else cued)]
        return np.asarray(np.array(means) - sum(means) / max(1, len(means)))

    def _grow(self, sites: Sequence[str]) -> None:
        before, n = len(self._sites), len(self._sites) + len(sites)
        old, size = features_of(range(before), n), n * (n + 1) // 2
        self._sites += sites
        counts, sums = self._counts, self._sums
        self._counts, self._sums = (np.zeros((*a.shape[:-1], size)) for a in (counts, sums))
        self._counts[:, old], self._sums[:, :, old] = counts, sums
        products, contrasts = self._products, self._contrasts
        self._products, self._contrasts = (
            np.zeros((len(a), size, size)) for a in (products, contrasts)
        )
        self._products[block(old)], self._contrasts[block(old)] = products, contrasts
        self._covariances = np.pad(self._covariances, [(0, 0), *[(0, len(sites))] * 2])


def _largest_factors(covariance: Floats, most: int) -> Floats:
    from scipy.linalg import eigh

    n = len(covariance)
    values, axes = eigh(covariance, subset_by_index=(max(0, n - most), n - 1))
    return np.asarray(axes * np.sqrt(values.clip(min=0)))
