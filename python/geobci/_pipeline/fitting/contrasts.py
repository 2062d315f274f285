"""Where the classes differ, so that a decoder knows which channels it cannot do without.

Contrasts are recentered tangent matrices, shaped ``(n_classes, n_bands, n_channels, n_channels)``.
"""

from collections.abc import Mapping

import numpy as np

from ... import geometry
from ..._classifier_arrays import class_means
from ..._support import Arrays, Floats
from ..record import Record
from ..stages import aligned_references, regularized

#: A difference counts half at so many standard errors. Without this, the chance differences of
#: hundreds of features would outweigh the few real ones.
_HALF_TRUSTED = 3.0


def fit_repair(record: Record, arrays: Arrays) -> Arrays:
    """From one matrix a trial."""
    fitted: Arrays = {}
    vectors, labels = record.group_means(record.cued)
    if (references := aligned_references(arrays)) is None:
        mean = record.matrices.mean(axis=1, where=record.streamed[:, None, None])
        references = fitted["repair.references"] = regularized(mean, 1e-3)
    if "run_seconds" in arrays:  # CSP, which has no tangent vectors of its own
        rows, places = record.cued.rows, np.unique(record.cued.groups, return_inverse=True)[1]
        each = (regularized(class_means(band[rows], places)) for band in record.matrices)
        vectors = np.stack(list(map(geometry.tangent_space, each, references)), axis=1)
    means = class_means(vectors, labels)
    errors = (vectors - means[labels]).var(axis=0) / np.bincount(labels)[:, None, None]
    gaps = means - means.mean(axis=0)
    trusted = gaps**3 / (gaps**2 + _HALF_TRUSTED**2 * errors + 1e-300)
    return fitted | {"repair.contrasts": symmetric_matrices(trusted)}


def contrasts_of(arrays: Mapping[str, Floats], references: Floats) -> Floats:
    """A model that holds none has its classifier's weights, which are a noisier guide."""
    if "repair.contrasts" in arrays:
        return arrays["repair.contrasts"]
    if "class_means" in arrays:
        return geometry.logm(arrays["class_means"])[:, None]
    weights = arrays["weights"].reshape(len(arrays["weights"]), len(references), -1)
    if "references" in arrays:
        return symmetric_matrices(weights)
    filters = geometry.sqrtm(references) @ arrays["filters"]
    filters /= np.linalg.norm(filters, axis=1, keepdims=True)
    weights = weights / np.sqrt(arrays["variance"]).reshape(len(references), -1)
    return np.asarray((filters * weights[:, :, None]) @ filters.swapaxes(1, 2))


def symmetric_matrices(vectors: Floats) -> Floats:
    n = int(np.sqrt(2 * vectors.shape[-1]))
    rows, columns = np.triu_indices(n)
    matrices = np.empty((*vectors.shape[:-1], n, n))
    entries = vectors * np.where(rows == columns, 1, np.sqrt(0.5))
    matrices[..., rows, columns] = matrices[..., columns, rows] = entries
    return matrices
