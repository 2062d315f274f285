"""Which of two band-selection algorithms suits a subject (Benaroch's thesis, 8.4.2.3)."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._notices import notice
from ..pipelines._container import PathLike
from ._performance import choose_features, require_subjects
from ._tables import DataFrame, as_table, find_column, frame, listed, numbers
from ._trends import PairedComparison, paired_comparison

#: Greatest depth and least leaf size. The simplest comes first, and wins a tie.
_SHAPES = list(itertools.product((1, 2, 3), (5, 3, 1)))
_ALGORITHMS = np.array(["free", "constrained"])


@dataclass(frozen=True, eq=False)
class BandTree:
    """What :func:`fit_band_tree` found.

    Attributes:
        subjects: For each, the ``better`` algorithm, the one ``chosen`` by a tree that never saw
            that subject, and the ``performance`` with the chosen one.
        comparison: That performance against always using the free algorithm.
        rules: The tree fitted on all subjects, as text.
    """

    features: list[str]
    subjects: DataFrame
    comparison: PairedComparison
    rules: str
    _tree: Any = field(repr=False)

    def choose(self, table: DataFrame | PathLike) -> DataFrame:
        """For each new subject, the value to give calibration's ``band_selection`` setting."""
        subjects = as_table(table)
        choices = _ALGORITHMS[self._tree.predict(numbers(subjects, self.features)).astype(int)]
        return frame({"band_selection": choices}, index=subjects.index).rename_axis("subject")


def fit_band_tree(
    table: DataFrame | PathLike,
    constrained: str,
    free: str,
    features: Sequence[str] = ("band_fit_height", "band_fit_centre"),
) -> BandTree:
    """Fits a decision tree, with its depth and leaf size chosen in an inner leave-one-out search.

    ``constrained`` and ``free`` name the columns of performance under each algorithm. Subjects
    who do equally well with both tell nothing, and are left out.
    """
    from sklearn.tree import export_text

    table = as_table(table)
    outcomes = [find_column(table, name) for name in (free, constrained)]
    scores = numbers(table, outcomes)
    tied = scores[:, 0] == scores[:, 1]
    if tied.any():
        notice(f"Left out {listed(table.index[tied])}, equally good with both algorithms.")
    table, scores = table[~tied], scores[~tied]
    require_subjects(len(table), " who differ between the algorithms")
    names = choose_features(table, features, outcomes)
    X, better, n = numbers(table, names), scores.argmax(axis=1), len(table)

    # [shape, i, j] answers for j without i and j; the diagonal is the plain leave-one-out.
    answers = np.empty((len(_SHAPES), n, n), int)
    for i, j in itertools.combinations_with_replacement(range(n), 2):
        kept = np.delete(np.arange(n), [i, j])
        for s, shape in enumerate(_SHAPES):
            answers[s, [i, j], [j, i]] = _fit(X[kept], better[kept], shape).predict(X[[j, i]])
    right = answers == better
    right_alone, each = np.diagonal(right, axis1=1, axis2=2), np.arange(n)
    chosen = answers[(right.sum(axis=2) - right_alone).argmax(axis=0), each, each]

    tree = _fit(X, better, _SHAPES[right_alone.sum(axis=1).argmax()])
    achieved = scores[each, chosen]
    columns = {"better": _ALGORITHMS[better], "chosen": _ALGORITHMS[chosen]}
    return BandTree(
        names,
        frame(columns | {"performance": achieved}, index=table.index).rename_axis("subject"),
        paired_comparison(achieved, scores[:, 0]),
        export_text(tree, feature_names=names, class_names=_ALGORITHMS[tree.classes_]),
        tree,
    )


def _fit(X: Floats, better: NDArray[np.intp], shape: tuple[int, int]) -> Any:
    from sklearn.tree import DecisionTreeClassifier

    depth, leaf = shape
    return DecisionTreeClassifier(max_depth=depth, min_samples_leaf=leaf, random_state=0).fit(
        X, better
    )
