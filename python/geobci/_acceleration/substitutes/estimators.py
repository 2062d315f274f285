"""Methods whose time goes elsewhere than into pyRiemann's functions.

They leave the attributes that the originals do, of the same types.
"""

import copy
import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.preprocessing import StandardScaler

from ... import _core
from ..._support import Floats, covariance_settings
from ..patch import NOT_DEFINITE
from ..precision import run
from .covariance import pooled_covariance
from .inputs import OPTIONS, unfit_array, unfit_matrices

_LEDOIT_WOLF = covariance_settings("lwf", False)
_WELL_POSED = 1e-10  # the least reciprocal condition at which any solver gives the same answer


def fit_xdawn(original: Callable[..., Any], self: Any, X: Any, y: Any) -> Any:
    """What takes the original long is to interleave all trials' samples for their covariance."""
    if reason := OPTIONS if self.baseline_cov is not None else unfit_array(X, 3):
        return reason
    noise = pooled_covariance(X, self.estimator)
    if isinstance(noise, str):
        return noise
    twin = copy.copy(self)
    twin.baseline_cov = noise
    vars(self).update(vars(original(twin, X, y)), baseline_cov=None)
    return self


def distances_to_means(self: Any, X: Any) -> Any:
    """The original makes a joblib task for each mean, and for each of the neighbours."""
    metric = vars(self).get("_metric_dist") or self.metric_dist  # the second before 0.11
    if type(metric) is not str or metric != "riemann":
        return None
    if reason := unfit_matrices(X, 3) or unfit_matrices(self.covmeans_, 3):
        return reason
    return run("cross_distance", X, self.covmeans_)


def apply_filters(self: Any, X: Any) -> Any:
    """Only the diagonals of the filtered matrices are needed for their log-variances."""
    filters = self.filters_
    if reason := unfit_array(X, 3) or unfit_array(filters, 2):
        return reason
    if not self.log:
        return None
    variances = np.einsum("mkn,kn->mk", filters @ X, filters)
    fits = X.shape[2] == filters.shape[1] and variances.min() > 0
    return np.log(variances) if fits else NOT_DEFINITE


def fit_fgda(self: Any, X: Any, y: Any, sample_weight: Any = None) -> Any:
    """scikit-learn still checks the labels and fills in its object, around a quicker solver."""
    if reason := unfit_matrices(X, 3):
        return reason
    self.classes_ = np.unique(y)
    lda = LinearDiscriminantAnalysis("lsqr", "auto", n_components=len(self.classes_) - 1)
    vectors = self._ts.fit_transform(X, sample_weight=sample_weight)
    vars(lda)["_solve_lstsq"] = functools.partial(_solve_by_cholesky, lda)
    self._lda = lda.fit(vectors, y)
    del vars(lda)["_solve_lstsq"]
    weights = lda.coef_
    self._W = weights.T @ np.linalg.pinv(weights @ weights.T) @ weights
    return vectors


def _solve_by_cholesky(lda: Any, X: Floats, y: Any, **options: Any) -> None:
    """In place of a singular value decomposition, which only a singular covariance needs."""
    classes = [X[y == label] for label in lda.classes_]
    try:
        within: Any = sum(p * _shrunk(rows) for p, rows in zip(lda.priors_, classes, strict=True))
        factor = linalg.cho_factor(within.T, check_finite=False)
        well_posed = linalg.lapack.dpocon(factor[0], linalg.norm(within, 1))[0] > _WELL_POSED
    except ValueError:  # LinAlgError is one
        well_posed = False
    if not well_posed:
        vars(LinearDiscriminantAnalysis)["_solve_lstsq"](lda, X, y, **options)
        return
    lda.means_, lda.covariance_ = np.array([rows.mean(axis=0) for rows in classes]), within
    lda.coef_ = linalg.cho_solve(factor, lda.means_.T, check_finite=False).T
    lda.intercept_ = np.log(lda.priors_) - (lda.means_ * lda.coef_).sum(axis=1) / 2


def _shrunk(rows: Floats) -> Any:
    """Ledoit and Wolf's covariance of the standardized features, in their own units."""
    scale = StandardScaler().fit(rows).scale_
    covariance = _core.covariances((rows / scale).T[None], _LEDOIT_WOLF)[0]
    covariance *= scale
    covariance *= scale[:, None]
    return covariance
