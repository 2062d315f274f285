"""How distinct and how stable a user's classes are, whatever the classifier."""

import numpy as np
from numpy.typing import ArrayLike

from .. import geometry
from .._support import Floats, as_stack


def dispersion(matrices: Floats, mean: Floats, rms: bool = False) -> float:
    """The mean distance to the mean (Ivanov and Chau 2023, eq. 2), or its root mean square
    (Benaroch et al. 2021, eq. 8)."""
    distances = geometry.distance(matrices, mean)
    return float(np.sqrt(np.mean(distances**2)) if rms else np.mean(distances))


def distinctness(
    means: Floats, dispersions: Floats | list[float], centre: Floats | None = None
) -> float:
    """Benaroch et al. 2021, eq. 12 for two classes and eq. 13 for more, whose ``centre`` is by
    default the mean of the means."""
    if len(means) == 2:
        return float(geometry.distance(means[0], means[1]) / np.mean(dispersions))
    centre = geometry.mean(means) if centre is None else centre
    return float(np.sum(geometry.distance(means, centre)) / np.sum(dispersions))


def split_by_class(C: ArrayLike, y: ArrayLike) -> list[Floats]:
    """In the sorted order of the labels. Each class needs two matrices to have a dispersion."""
    matrices, labels = as_stack("C", C), np.asarray(y)
    if labels.shape != (len(matrices),):
        raise ValueError(
            f"y has shape {labels.shape}, but C holds {len(matrices)} matrices. Pass one label "
            "for each."
        )
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) and counts.min() < 2:
        raise ValueError(
            f"The class {classes.tolist()[counts.argmin()]!r} has one matrix. Give each at least "
            "two."
        )
    return [matrices[labels == label] for label in classes]
