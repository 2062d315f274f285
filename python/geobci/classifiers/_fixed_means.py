"""MDM and FgMDM under any metric and weights, as they are without adaptation."""

from collections.abc import Mapping

import numpy as np

from .. import _core, geometry
from .._support import Arrays, Floats, Integers, Metric, metric_kernels
from ._checks import fitted_stack, mean_of, naming

_CENTRED = 1e-6  # of the vectors' size: a mean within this of the origin is there but for rounding


def fit_fixed_means(
    matrices: Floats, labels: Integers, weights: Floats | None, metric: Metric, filtered: bool
) -> Arrays:
    """Named as the core's arrays are, but with the class means in the frame of the input."""
    reference, filters = mean_of(matrices, weights, metric), np.empty((0, 0))
    if filtered:
        with naming(matrices, metric, "map"):
            vectors = geometry.tangent_space(matrices, reference, metric=metric)
        filters = _fisher_filters(vectors, labels)
        matrices = _filtered(vectors, filters, reference, metric)
    means = [mean_of(matrices, weights, metric, labels == k) for k in range(labels.max() + 1)]
    return {"references": reference[None], "filters": filters, "class_means": np.array(means)}


def squared_distances(
    arrays: Mapping[str, Floats], matrices: Floats, metric: Metric, tsupdate: bool
) -> Floats:
    reference, filters = arrays["references"][0], arrays["filters"]
    matrices = fitted_stack(matrices, len(reference))
    if len(filters):
        origin = mean_of(matrices, None, metric) if tsupdate else reference
        with naming(matrices, metric, "map"):
            vectors = geometry.tangent_space(matrices, origin, metric=metric)
        matrices = _filtered(vectors, filters, reference, metric)
    with naming(matrices, metric, "distance"):
        return geometry.pairwise_distance(matrices, arrays["class_means"], metric, squared=True)


def _filtered(vectors: Floats, filters: Floats, reference: Floats, metric: Metric) -> Floats:
    """The flat metrics' vectors mix scales, so their projection can lie very far out."""
    try:
        matrices = geometry.untangent_space(vectors @ filters.T @ filters, reference, metric=metric)
        for check in {metric_kernels(metric, use).require for use in ("mean", "distance")}:
            check(matrices, "X")
    except ValueError as error:
        raise ValueError(
            f"With metric={metric!r}, FgMDM's filter leaves matrices that are not positive "
            'definite within rounding. Use metric="riemann", or put Recenter() before it.'
        ) from error
    return matrices


def _fisher_filters(vectors: Floats, labels: Integers) -> Floats:
    """They span the weights of scikit-learn's LDA.

    From three classes on, those point to each class from the origin. Unless the origin is the
    vectors' mean, that is one direction more than between the classes; a class of zeros adds it.
    """
    vectors = vectors / (np.abs(vectors).max() or 1)  # the flat metrics' vectors have a unit
    if labels.max() > 1 and np.abs(vectors.mean(axis=0)).max() > _CENTRED:
        vectors = np.vstack([vectors, np.zeros((2, vectors.shape[1]))])
        labels = np.append(labels, [labels.max() + 1] * 2)
    return _core.fisher_filters(vectors, labels.tolist())
