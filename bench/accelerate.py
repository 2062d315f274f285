"""Unchanged pyRiemann programs, with and without geobci.accelerate, on simulated epochs.

    OMP_NUM_THREADS=1 python bench/accelerate.py [pipelines] [calls] [workers]

It runs under each supported version of pyRiemann. The exit status is 1 if a target is missed.
"""

import importlib
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyriemann
from pyriemann.classification import MDM, SVC, FgMDM, KNearestNeighbor, MeanField
from pyriemann.clustering import Kmeans
from pyriemann.estimation import (
    Covariances,
    ERPCovariances,
    TimeDelayCovariances,
    XdawnCovariances,
)
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from pyriemann.transfer import TLCenter, TLClassifier, encode_domains
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

import geobci
from timing import Ratio, Work, in_turns, seconds_for, spell_time

CHANNELS, SAMPLES, TRAINING, TESTS = 32, 256, 200, 100
MOST_COST, LEAST_GAIN_IN_WORKERS, MOST_DIFFERENCE = 1.1, 3, 1e-5


def simulated(classes: int = 2) -> tuple[np.ndarray, np.ndarray]:
    """Mixed sources whose power varies from trial to trial, and with the class."""
    random, count = np.random.default_rng(0), TRAINING + TESTS
    labels = np.arange(count) % classes
    power = np.exp(0.3 * random.normal(size=(count, CHANNELS, 1)))
    power[np.arange(count), labels] *= 0.7
    mixing = np.eye(CHANNELS) + random.normal(size=(CHANNELS, CHANNELS)) / np.sqrt(2 * CHANNELS)
    evoked = 0.1 * random.normal(size=(classes, CHANNELS, SAMPLES))
    return mixing @ (
        power * random.normal(size=(count, CHANNELS, SAMPLES)) + evoked[labels]
    ), labels


def accelerated(work: Work) -> Work:
    def run() -> Any:
        with geobci.accelerate():
            return work()

    return run


def programs() -> Iterator[tuple[str, float, Work]]:
    """Each one's name, its target if it has one, and its fit and prediction."""
    (X, y), four = simulated(), simulated(4)
    domains = encode_domains(X, y, np.arange(len(y)) % 3)[1]

    def program(*steps: Any, data: tuple[np.ndarray, np.ndarray] = (X, y)) -> Work:
        pipeline, (epochs, labels) = make_pipeline(*steps), data
        method = next(
            m for m in ("predict_proba", "decision_function", "transform") if hasattr(pipeline, m)
        )
        return lambda: getattr(pipeline.fit(epochs[:TRAINING], labels[:TRAINING]), method)(
            epochs[TRAINING:]
        )

    plain, regression = Covariances(), (TangentSpace(), LogisticRegression())
    lda = LinearDiscriminantAnalysis()
    yield "MDM", 12, program(plain, MDM())
    yield "Tangent regression", 12, program(plain, *regression)
    yield "Neighbours", 12, program(plain, KNearestNeighbor())
    yield "Riemannian CSP", 12, program(plain, CSP(metric="riemann"), lda)
    yield "k-means", 12, program(plain, Kmeans(n_init=2, max_iter=3, random_state=0))
    yield "TLCenter", 12, program(plain, TLCenter("0"), TLClassifier("0", MDM()), data=(X, domains))
    yield "FgMDM", 5, program(plain, FgMDM())
    yield "Xdawn", 5, program(XdawnCovariances(), *regression)
    yield "SVC", 5, program(plain, SVC())
    yield "MDM, Ledoit-Wolf", 0, program(Covariances("lwf"), MDM())
    yield "MDM, log-Euclidean", 0, program(plain, MDM("logeuclid"))
    yield "FgMDM, four classes", 0, program(plain, FgMDM(), data=four)
    yield "CSP, four classes", 0, program(plain, CSP(), lda, data=four)
    yield "Mean field", 0, program(plain, MeanField([-0.5, 0, 0.5]))
    yield "ERP covariances", 0, program(ERPCovariances([1], "oas"), MDM())
    yield "Augmented to 128 rows", 0, program(TimeDelayCovariances(4, "oas"), *regression)


@threadpool_limits.wrap(limits=1)
def pipelines() -> bool:
    print("| Fit and predict | pyRiemann | Accelerated | Gain | Target | Largest difference |")
    print("|---|--:|--:|--:|--:|--:|")
    met = True
    for name, target, work in programs():
        difference = np.abs(work() - accelerated(work)()).max()
        theirs, ours = in_turns({"theirs": work, "ours": accelerated(work)}, 5).values()
        gain, times = Ratio.of(theirs, ours), [spell_time(np.median(t)) for t in (theirs, ours)]
        aim = f"{target or ''}{'' if gain.median >= target else ', missed'}"
        print(f"| {name} | {' | '.join(times)} | {gain.median:.1f} | {aim} | {difference:.0e} |")
        met &= gain.median >= target and difference <= MOST_DIFFERENCE
    return met


def single_calls(X: np.ndarray) -> dict[str, Callable[[], Any]]:
    package = "geometry" if hasattr(pyriemann, "geometry") else "utils"
    names = ("base", "distance", "mean", "geodesic", "tangentspace", "covariance", "kernel")
    base, distance, mean, geodesic, tangent, covariance, kernel = (
        importlib.import_module(f"pyriemann.{package}.{name}") for name in names
    )
    C = X @ X.conj().swapaxes(1, 2) / X.shape[2]
    A, B, reference = C[0], C[1], np.eye(len(C[0]), dtype=C.dtype)
    vector = tangent.upper(A)
    return {
        "logm": lambda: base.logm(A),
        "sqrtm": lambda: base.sqrtm(A),
        "expm": lambda: base.expm(A),
        "powm": lambda: base.powm(A, 0.3),
        "distance": lambda: distance.distance(A, reference),
        "distance, euclid": lambda: distance.distance(A, B, "euclid"),
        "pairwise_distance": lambda: distance.pairwise_distance(C),
        "geodesic": lambda: geodesic.geodesic_riemann(reference, B),
        "mean": lambda: mean.mean_riemann(C),
        "tangent_space": lambda: tangent.tangent_space(A, reference),
        "untangent_space": lambda: tangent.untangent_space(vector, reference),
        "covariances": lambda: covariance.covariances(X[:1], "scm"),
        "kernel": lambda: kernel.kernel(C, Cref=reference),
        "kernel, euclid": lambda: kernel.kernel(C, metric="euclid"),
    }


def cost(work: Work) -> float:
    """The accelerated time over the original's, in turns. Errors are timed too."""

    def attempt() -> None:
        try:  # noqa: SIM105, since suppress would add its own time to both
            work()
        except ValueError:
            pass

    once = seconds_for(attempt)
    calls, times = max(1, round(0.001 / once)), np.zeros((int(np.clip(0.2 / once, 3, 60)), 2))
    for row in times:
        row[0] = seconds_for(attempt, calls)
        with geobci.accelerate():
            row[1] = seconds_for(attempt, calls)
    return float(np.median(times[:, 1] / times[:, 0]))


def calls() -> bool:
    random = np.random.default_rng(0)
    inputs = {f"{n} rows": random.normal(size=(3, n, 4 * n)) for n in (1, 2, 4, 32, 256, 512)}
    tiny = inputs["2 rows"]
    inputs |= {
        "2, float32": tiny.astype("f4"),
        "2, complex": tiny + 1j * tiny[::-1, ::-1],
        "2, singular": tiny - tiny.mean(axis=1, keepdims=True),
    }
    columns = [{k: cost(work) for k, work in single_calls(X).items()} for X in inputs.values()]
    print(f"| Time over pyRiemann's | {' | '.join(inputs)} |\n|---|{'--:|' * len(inputs)}")
    for name in columns[0]:
        print(f"| {name} | {' | '.join(f'{column[name]:.2f}' for column in columns)} |")
    print("A later accelerate() and undo():", spell_time(seconds_for(accelerated(int), 100)))
    return max(max(column.values()) for column in columns) <= MOST_COST


def workers() -> bool:
    X, y = simulated()
    pipeline = make_pipeline(Covariances(), TangentSpace(), LogisticRegression())
    search = GridSearchCV(pipeline, {"logisticregression__C": [0.1, 1, 10]}, n_jobs=2)
    ways = {"theirs": lambda: search.fit(X, y), "ours": accelerated(lambda: search.fit(X, y))}
    ways["ours"]()  # starts the workers
    gain = Ratio.of(*in_turns(ways, 10).values())
    print(f"GridSearchCV on two workers gains {gain}.")
    return gain.median >= LEAST_GAIN_IN_WORKERS


if __name__ == "__main__":
    parts = {part.__name__: part for part in (pipelines, calls, workers)}
    print(f"pyRiemann {pyriemann.__version__}, geobci with {geobci.build_info()['simd']}")
    warnings.simplefilter("ignore")
    verdicts = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(verdicts))
