"""Trial-wise reinforcement from class distinctness and stability (Ivanov and Chau 2023)."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._support import Floats, as_floats, build, number, one_of, option, whole
from .separation import dispersion, distinctness

VARIANTS = ("running", "sliding", "weighted")
_NEARLY_WHOLE = 0.75  # of a block's trials; some are always lost to artifacts


class TrialScore(NamedTuple):
    """The metrics after a trial. Their changes since the block began are the reinforcement.

    Attributes:
        distinctness: The distance between the class means, in dispersions. Higher is better.
        stability: ``1 / (1 + dispersion)``, averaged over the classes. Higher is steadier.
        distinctness_change, stability_change: Since the last block ended. None in the first block,
            which has nothing to be compared with.
    """

    distinctness: float
    stability: float
    distinctness_change: float | None
    stability_change: float | None


@dataclass(frozen=True)
class _Settings:
    variant: str = option("weighted", one_of(*VARIANTS))
    window: int = option(20, whole(2, 100_000))
    alpha: float = option(0.9, number(0, 1))
    subset: int = option(5, whole(2, 100_000))


class _Cluster(NamedTuple):
    mean: Floats
    dispersion: float


class Reinforcement:
    """Scores a user's covariance matrices trial by trial, with no classifier.

    A class's dispersion is the mean distance of its trials to their mean. Distinctness is the
    distance between the class means over the classes' mean dispersion, and stability is
    ``1 / (1 + dispersion)`` (Ivanov and Chau 2023, eq. 2 to 4; their distinctness is half of ours).

    Args:
        classes: Two or more labels.
        variant: ``"running"`` uses every trial so far, and ``"sliding"`` the recent ones.
            ``"weighted"`` moves from the last block's mean and dispersion toward the recent ones
            (eq. 5 and 6), and measures dispersion within subsets, so that drift and a change of
            strategy are not punished.
        window: How many of each class's last trials count as recent.
        alpha: For ``"weighted"``: the recent trials' share, from 0 to 1.
        subset: For ``"weighted"``: the consecutive trials in each subset.

    Raises:
        ValueError: If there are fewer than two classes, or a setting is out of range.

    Examples:
        >>> scorer = Reinforcement(["left", "right"], "running")
        >>> for log_power, label in [(0, "left"), (4, "right"), (2, "left"), (6, "right")]:
        ...     score = scorer.add([[np.exp(log_power)]], label)
        >>> round(score.distinctness, 6), round(score.stability, 6)
        (4.0, 0.5)
    """

    def __init__(
        self,
        classes: Iterable[Hashable],
        variant: str = "weighted",
        *,
        window: int = 20,
        alpha: float = 0.9,
        subset: int = 5,
    ) -> None:
        chosen = {"variant": variant, "window": window, "alpha": alpha, "subset": subset}
        self._settings = build(_Settings, chosen)
        self._trials: dict[Hashable, list[Floats]] = {label: [] for label in classes}
        if len(self._trials) < 2:
            raise ValueError("classes must hold at least two different labels.")
        self._in_block = dict.fromkeys(self._trials, 0)
        self._carried_over = self._usual_block = 0  # trials of the rarest class
        self._clusters: dict[Hashable, _Cluster] = {}
        self._last_block: dict[Hashable, _Cluster] = {}
        self._reference: TrialScore | None = None

    def add(self, covariance: ArrayLike, label: Hashable) -> TrialScore | None:
        """Takes one trial.

        Args:
            covariance: Its matrix, ``(n_channels, n_channels)``.
            label: Its class.

        Returns:
            The metrics with this trial, or None until each class has two.

        Raises:
            ValueError: If the label is unknown, or the matrix is not positive definite or has
                another size than the others. Then nothing has changed.
        """
        if label not in self._trials:
            raise ValueError(f"The label {label!r} is not one of {list(self._trials)}.")
        matrix = self._checked(covariance)
        trials, count = [*self._trials[label], matrix], self._in_block[label] + 1
        if self._settings.variant != "running":
            trials = trials[-max(self._settings.window, self._settings.subset, count) :]
        if len(trials) >= 2:
            self._clusters[label] = self._cluster(np.array(trials), count, label)
        self._trials[label], self._in_block[label] = trials, count
        return self._score()

    def end_block(self) -> None:
        """Ends a block of trials, such as a run. Later changes are measured from here.

        The means of a few trials lie far apart by chance, and no full block could match them. So
        a short block runs on into the next: one in which a class has fewer than ``subset`` trials,
        or under three quarters of the longest block's. Both count only up to ``window``.
        """
        settings, fewest = self._settings, min(self._in_block.values())
        self._usual_block = max(self._usual_block, fewest - self._carried_over)
        usual = min(self._usual_block, settings.window)
        if fewest < max(min(settings.subset, settings.window), _NEARLY_WHOLE * usual):
            self._carried_over = fewest
            return
        self._carried_over = 0
        for label, count in self._in_block.items():
            if settings.variant == "weighted":
                trials = np.array(self._trials[label])
                self._clusters[label] = self._last_block[label] = _Cluster(
                    geometry.mean(trials[-count:]), self._local_dispersion(trials, count)
                )
            self._in_block[label] = 0
        self._reference = self._score()

    def _checked(self, covariance: ArrayLike) -> Floats:
        matrix = as_floats("covariance", covariance).copy()
        known = next((trials[0].shape for trials in self._trials.values() if trials), matrix.shape)
        if matrix.ndim != 2 or matrix.shape != known:
            raise ValueError(
                f"covariance has shape {matrix.shape}. Pass one trial's matrix, with the same "
                "channels as the others."
            )
        geometry.distance(matrix, matrix)  # refuses what is not positive definite
        return matrix

    def _cluster(self, trials: Floats, in_block: int, label: Hashable) -> _Cluster:
        variant, alpha = self._settings.variant, self._settings.alpha
        recent = trials if variant == "running" else trials[-self._settings.window :]
        mean = geometry.mean(recent)
        if variant != "weighted":
            return _Cluster(mean, dispersion(recent, mean))
        spread = self._local_dispersion(trials, in_block)
        if (last := self._last_block.get(label)) is None:
            return _Cluster(mean, spread)
        return _Cluster(
            geometry.geodesic(last.mean, mean, alpha),
            (1 - alpha) * last.dispersion + alpha * spread,
        )

    def _local_dispersion(self, trials: Floats, in_block: int) -> float:
        """Over the block's subsets. An unfinished one is filled up with the trials before it."""
        size, total = self._settings.subset, len(trials)
        ends = [*range(total - in_block + size, total, size), total]
        subsets = [trials[max(0, end - size) : end] for end in ends]
        return float(np.mean([dispersion(subset, geometry.mean(subset)) for subset in subsets]))

    def _score(self) -> TrialScore | None:
        if len(self._clusters) < len(self._trials):
            return None
        means, spreads = map(np.array, zip(*self._clusters.values(), strict=True))
        distinct = distinctness(means, np.maximum(spreads, np.finfo(float).eps))
        stable, before = float(np.mean(1 / (1 + spreads))), self._reference
        if before is None:
            return TrialScore(distinct, stable, None, None)
        return TrialScore(
            distinct, stable, distinct - before.distinctness, stable - before.stability
        )
