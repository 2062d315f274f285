"""Times each metric, option and estimator beside pyRiemann's, on simulated 32-channel epochs.

OMP_NUM_THREADS=1 python bench/pyriemann_options.py [euclid ...]
"""

import sys
import time
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np
from pyriemann import artifact_detection, classification, preprocessing, spatialfilters, transfer
from pyriemann.geometry import covariance, distance, geodesic, mean, tangentspace
from pyriemann.tangentspace import TangentSpace

import geobci
from geobci import geometry

COUNT, CHANNELS, TIMES = 60, 32, 250
METRICS = ("riemann", "logeuclid", "euclid")
OURS = SimpleNamespace(**vars(geometry) | {name: getattr(geobci, name) for name in geobci.__all__})
THEIRS = SimpleNamespace(
    **vars(artifact_detection)
    | vars(classification)
    | vars(spatialfilters)
    | vars(transfer)
    | {
        "covariances": covariance.covariances,
        "distance": distance.distance,
        "pairwise_distance": distance.pairwise_distance,
        "geodesic": geodesic.geodesic,
        "mean": mean.gmean,
        "tangent_space": tangentspace.tangent_space,
        "untangent_space": tangentspace.untangent_space,
        "TangentSpace": TangentSpace,
        "Recenter": preprocessing.Whitening,
    }
)

Work = Callable[[Any, str], object]


def workloads() -> Iterator[tuple[str, tuple[str, ...], Work]]:
    rng, y = np.random.default_rng(0), np.arange(COUNT) % 2
    sources = rng.normal(size=(COUNT, CHANNELS, TIMES)) * rng.uniform(
        0.7, 1.4, (COUNT, CHANNELS, 1)
    )
    X = (np.eye(CHANNELS) + 0.1 * rng.normal(size=(CHANNELS, CHANNELS))) @ sources
    C, w, three = geobci.covariances(X), rng.uniform(0.5, 2, COUNT), np.arange(COUNT) % 3
    V = {metric: geometry.tangent_space(C, C[0], metric=metric) for metric in METRICS}
    encoded = geobci.encode_domains(C, y, three)[1]
    by_metric: dict[str, Work] = {
        "distance": lambda lib, m: lib.distance(C, C[0], m),
        "pairwise_distance": lambda lib, m: lib.pairwise_distance(C, None, m),
        "geodesic": lambda lib, m: lib.geodesic(C, C[0], 0.3, m),
        "mean": lambda lib, m: lib.mean(C, metric=m),
        "mean, weighted": lambda lib, m: lib.mean(C, metric=m, sample_weight=w),
        "mean, 4-D": lambda lib, m: lib.mean(C.reshape(3, -1, *C.shape[1:]), metric=m),
        "tangent_space": lambda lib, m: lib.tangent_space(C, C[0], metric=m),
        "untangent_space": lambda lib, m: lib.untangent_space(V[m], C[0], metric=m),
        "MDM, weighted": lambda lib, m: lib.MDM(metric=m, n_jobs=1).fit(C, y, w).predict(C),
        "FgMDM, tsupdate": lambda lib, m: lib.FgMDM(metric=m, tsupdate=True).fit(C, y).predict(C),
        "TangentSpace, tsupdate": lambda lib, m: lib.TangentSpace(m, True).fit(C).transform(C),
        "TSClassifier": lambda lib, m: lib.TSClassifier(m).fit(C, y, w).predict(C),
        "KNearestNeighbor": lambda lib, m: lib.KNearestNeighbor(5, m).fit(C, y).predict(C[:20]),
        "CSP": lambda lib, m: lib.CSP(4, m).fit(C, y).transform(C),
        "Potato, partial_fit": lambda lib, m: lib.Potato(m).fit(C).partial_fit(C).predict(C),
        "Recenter, partial_fit": lambda lib, m: lib.Recenter(m).fit(C).partial_fit(C).transform(C),
        "TLCenter": lambda lib, m: lib.TLCenter("0", m).fit_transform(C, encoded),
    }
    yield from ((name, METRICS, work) for name, work in by_metric.items())
    yield "CSP, three classes", ("euclid",), lambda lib, m: lib.CSP(4, m).fit(C, three)
    yield "covariances", ("cov", "corr"), lambda lib, name: lib.covariances(X, name)


def best_seconds(work: Work, option: str) -> list[float]:
    """Of ours and of theirs, in turns, until a tenth of a second has gone."""
    best, deadline = [np.inf, np.inf], time.perf_counter() + 0.1
    work(OURS, option)
    while time.perf_counter() < deadline or np.isinf(best[0]):
        for i, lib in enumerate((OURS, THEIRS)):
            start = time.perf_counter()
            work(lib, option)
            best[i] = min(best[i], time.perf_counter() - start)
    return best


if __name__ == "__main__":
    print(f"{COUNT} matrices, {geobci.build_info()}: ms, and pyRiemann's time over ours")
    for name, options, work in workloads():
        chosen = [option for option in options if option in (sys.argv[1:] or options)]
        times = {option: best_seconds(work, option) for option in chosen}
        cells = [f"{key:>9} {1e3 * a:7.3f} {b / a:5.1f}x" for key, (a, b) in times.items()]
        print(f"{name:23}", *cells)
