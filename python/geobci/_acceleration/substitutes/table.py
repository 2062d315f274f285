"""Which functions are replaced, and the calls that try each under a version that is not known."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..patch import Substitute
from . import covariance, estimators, geometry, older

#: Calls the function that it is given, which is the original or its substitute.
Trial = Callable[[Callable[..., Any]], Any]
_ITERATIONS = {
    "mean": ("mean_alm", "mean_ale", "mean_power", "mean_wasserstein", "maskedmean_riemann"),
    "median": ("median_riemann",),
}


class Target(NamedTuple):
    """One without trials serves no call, and so needs no comparison."""

    module: str
    name: str
    substitute: Substitute
    trials: list[Trial]
    takes_original: bool = False


def targets(has_geometry: bool) -> list[Target]:
    """pyRiemann 0.12 moved its functions from ``utils`` to ``geometry``."""
    package = "geometry" if has_geometry else "utils"
    X = np.random.default_rng(0).normal(size=(8, 3, 40))
    C, y, w = X @ X.swapaxes(1, 2), np.arange(8) % 2, np.arange(1.0, 9)
    A, B = C[0], C[1]

    def call(*args: Any, **kwargs: Any) -> Trial:
        return lambda function: function(*args, **kwargs)

    def weighted(**kwargs: Any) -> Trial:
        return lambda function: (function(C, sample_weight=(given := w.copy()), **kwargs), given)

    def target(place: str, substitute: Substitute, *trials: Trial) -> Target:
        module, name = place.split(".")
        return Target(f"{package}.{module}", name, substitute, list(trials))

    def of_rank(ndim: int, substitute: Substitute) -> Substitute:
        return substitute if has_geometry else older.of_rank(ndim, substitute)

    def weighing(substitute: Substitute) -> Substitute:
        return substitute if has_geometry else older.scaling_weights(substitute)

    each_estimator = [call(X, name) for name in ("scm", "lwf", "oas", "sch")]
    epochs = [call(X[0]), call(X)]
    pairs = [call(A, B), call(C, C[::-1]), call(C, A), call(C[:, None], C)]
    distances = [*pairs, call(A, B, squared=True)]
    common = [
        target("base.logm", geometry.logm, call(A), call(C)),
        target("base.sqrtm", geometry.sqrtm, call(A), call(C)),
        target("base.invsqrtm", geometry.invsqrtm, call(A), call(C)),
        target("base.expm", geometry.expm, call(A / 40), call(-C / 40)),
        target("base.powm", geometry.powm, call(A, -1), call(C, 0.3)),
        target("distance.pairwise_distance", geometry.pairwise_distance, call(C), call(C, C[:2])),
        target("geodesic.geodesic_riemann", geometry.geodesic_riemann, *pairs, call(A, B, 0.2)),
        target("tangentspace.tangent_space", geometry.tangent_space, call(C, A), call(B, A)),
        target("tangentspace.untangent_space", geometry.untangent_space, call(X[:, 0, :6], A)),
        target(
            "mean.mean_riemann",
            weighing(geometry.mean_riemann),
            *(call(C), call(C, maxiter=2, init=A), weighted(tol=1e-3)),
        ),
        target("kernel.kernel_riemann", geometry.kernel_riemann, call(C, reg=1), call(C, C[:2])),
        target("ajd.ajd_pham", weighing(geometry.ajd_pham), call(C), weighted(n_iter_max=1)),
        target(
            "covariance.covariances", of_rank(3, covariance.covariances), *epochs, *each_estimator
        ),
        target(
            "covariance.covariances_EP", of_rank(3, covariance.covariances_EP), call(X[1:], X[0])
        ),
        target("covariance.covariance_scm", of_rank(2, covariance.covariance_scm), *epochs),
        target("covariance.covariance_sch", of_rank(2, covariance.covariance_sch), *epochs),
        target("covariance._lwf", covariance.of_one_epoch("lwf"), *epochs),
        target("covariance._oas", covariance.of_one_epoch("oas"), *epochs),
        Target("spatialfilters", "Xdawn.fit", estimators.fit_xdawn, [_xdawn(X, y)], True),
        Target(
            "spatialfilters", "BilinearFilter.transform", estimators.apply_filters, [_csp(C, y)]
        ),
        Target(
            "classification", "MDM._predict_distances", estimators.distances_to_means, [_mdm(C, y)]
        ),
        Target("tangentspace", "FGDA._fit_lda", estimators.fit_fgda, [_fgda(C, y)]),
        *(
            Target(f"{package}.{module}", name, geometry.guard_tolerance, [], True)
            for module, names in _ITERATIONS.items()
            for name in names
        ),
    ]
    if not has_geometry:
        return [
            *common,
            target("distance.distance_riemann", older.distance_riemann, *distances),
            target("distance.distance", older.distance, *distances),
        ]
    return [
        *common,
        target("distance.distance_riemann", geometry.distance_riemann, *distances),
        target("kernel._apply_matrix_kernel", geometry.apply_matrix_kernel, call(C, C, True, 1)),
        target("test.is_pos_def", geometry.is_pos_def, call(A), call(C)),
    ]


def _estimator(module: str, name: str) -> Any:
    return getattr(importlib.import_module(f"pyriemann.{module}"), name)()


def _xdawn(X: Any, y: Any) -> Trial:
    return lambda fit: fit(_estimator("spatialfilters", "Xdawn"), X, y)


def _csp(C: Any, y: Any) -> Trial:
    return lambda transform: transform(_estimator("spatialfilters", "CSP").fit(C, y), C)


def _mdm(C: Any, y: Any) -> Trial:
    return lambda distances: distances(_estimator("classification", "MDM").fit(C, y), C)


def _fgda(C: Any, y: Any) -> Trial:
    def trial(fit: Callable[..., Any]) -> Any:
        fgda = _estimator("tangentspace", "FGDA")
        vars(fgda)["_ts"] = _estimator("tangentspace", "TangentSpace")
        return fit(fgda, C, y), fgda

    return trial
