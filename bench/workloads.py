"""The work that is timed: for each kind, geobci's way, pyRiemann's, and plain NumPy's."""

import functools
import importlib.util
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pyriemann.classification import MDM, FgMDM
from pyriemann.geometry.base import invsqrtm
from pyriemann.geometry.covariance import covariances
from pyriemann.geometry.distance import distance_riemann, pairwise_distance
from pyriemann.geometry.geodesic import geodesic_riemann
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import tangent_space
from pyriemann.tangentspace import FGDA, TangentSpace
from scipy.signal import butter, sosfilt

import auto_chain
import geobci
import plain
from geobci import geometry
from geobci._pipeline.model import parts_of
from timing import Work

MATRICES, SAMPLES, CLASSES = 288, 512, 4
_PAIRED = 96  # matrices, whose 4,560 pairs take the peer long enough
RATE, HOP = 512, 32
_SESSION_RATE, _SESSION_HOP = 160, 20
CHANNELS = (8, 22, 32, 64, 128)

Ways = dict[str, Work]


class Problem:
    """Mixed sources whose power varies from trial to trial and with the class."""

    def __init__(self, channels: int, matrices: int = MATRICES, samples: int = SAMPLES) -> None:
        random = np.random.default_rng(channels)
        self.labels = np.arange(matrices) % CLASSES
        power = np.exp(0.3 * random.normal(size=(matrices, channels, 1)))
        power[np.arange(matrices), self.labels] *= 0.5
        mixing = np.eye(channels) + random.normal(size=(channels, channels)) / np.sqrt(channels)
        self.epochs = mixing @ (power * random.normal(size=(matrices, channels, samples)))
        self.covariances = geobci.covariances(self.epochs)
        self.mean = geometry.mean(self.covariances)
        self.stream = np.ascontiguousarray(np.hstack(list(self.epochs)).T)
        self.events = [(i * samples, str(label)) for i, label in enumerate(self.labels)]

    def model(self, pipeline: str = "fgmdm", rate: float = RATE, **options: Any) -> geobci.Model:
        recording = geobci.Recording(self.stream, rate, None, self.events)
        settings = {"step": HOP / RATE, "interval": (0, 1), "gates": []} | options
        return geobci.calibrate(recording, list("0123"), pipeline, **settings)

    def stepping(self, push: Callable[[np.ndarray], Any], hop: int = HOP) -> Work:
        """One hop a call, after the first window has filled."""
        chunks = itertools.cycle(
            self.stream[: len(self.stream) // hop * hop].reshape(-1, hop, len(self.mean))
        )
        for _ in range(2 * RATE // HOP):
            push(next(chunks))
        return lambda: push(next(chunks))

    @functools.cached_property
    def recentered(self) -> np.ndarray:
        return geometry.recenter(self.covariances, self.mean)

    @functools.cached_property
    def fgmdm(self) -> dict[str, np.ndarray]:
        return geobci.FgMDM().fit(self.covariances, self.labels)._arrays

    @functools.cached_property
    def session(self) -> geobci.Recording:
        """Thirty trials of two tasks, each 4 s long and followed by a pause of 4 s, at 160 Hz."""
        data = self.stream[: 30 * 8 * _SESSION_RATE].copy()
        events = [(8 * _SESSION_RATE * i, "ab"[i % 2]) for i in range(30)]
        for cue, label in events:
            data[cue : cue + 4 * _SESSION_RATE, "ab".index(label)] *= 0.6
        return geobci.Recording(data, _SESSION_RATE, None, events)

    def calibrate_auto(self) -> geobci.Model:
        return geobci.calibrate(self.session, ["a", "b"], idle=True, interval=(0.5, 4))

    @functools.cached_property
    def auto(self) -> tuple[geobci.Model, auto_chain.Fitted]:
        fitted = auto_chain.calibrate(auto_chain.KERNELS["numpy"], self.session, 4)
        return self.calibrate_auto(), fitted


def _peer_fgmdm(problem: Problem) -> FgMDM:
    """It gets geobci's fit, since its own takes minutes at 128 channels and steps no faster."""
    peer, filters = FgMDM(), problem.fgmdm["filters"]
    peer._fgda, peer._mdm = FGDA(), MDM().fit(problem.fgmdm["class_means"], np.arange(CLASSES))
    peer._fgda._ts = TangentSpace().fit(np.eye(len(problem.mean))[None])
    peer._fgda._W = filters.T @ filters
    return peer


class PeerStep:
    """The adaptive FgMDM step, as one writes it with SciPy and pyRiemann."""

    def __init__(self, problem: Problem) -> None:
        channels = len(problem.mean)
        self.sos = butter(4, (8, 24), "bandpass", fs=RATE, output="sos")
        self.state = np.zeros((len(self.sos), 2, channels))
        self.window = problem.stream[:RATE].copy()
        self.classifier = _peer_fgmdm(problem)
        self.reference, self.updates = problem.mean, 0

    def push(self, chunk: np.ndarray) -> np.ndarray:
        filtered, self.state = sosfilt(self.sos, chunk, axis=0, zi=self.state)
        self.window = np.vstack([self.window[len(chunk) :], filtered])
        covariance = covariances(self.window.T[None], "lwf")
        whitener = invsqrtm(self.reference)
        probabilities = self.classifier.predict_proba(whitener @ covariance @ whitener)
        self.updates += 1
        self.reference = geodesic_riemann(self.reference, covariance[0], 1 / (self.updates + 1))
        return probabilities


def _peers(function: Callable[..., Any], *arrays: np.ndarray) -> Ways:
    """pyRiemann on NumPy's arrays, and on PyTorch's tensors if that is installed."""
    ways = {"pyriemann": functools.partial(function, *arrays)}
    if importlib.util.find_spec("torch"):
        import torch

        torch.set_num_threads(1)
        ways["torch"] = functools.partial(function, *map(torch.from_numpy, arrays))
    return ways


def _kernel(ours: Callable[..., Any], theirs: Callable[..., Any], *arrays: np.ndarray) -> Ways:
    return {"geobci": functools.partial(ours, *arrays)} | _peers(theirs, *arrays)


def _in_both(ours: Callable[..., Any], theirs: Callable[..., Any], *arrays: np.ndarray) -> Ways:
    singles = [array.astype(np.float32) for array in arrays]
    return _kernel(ours, theirs, *arrays) | {
        "single": functools.partial(ours, *singles, precision="single"),
        "pyriemann32": functools.partial(theirs, *singles),
    }


def _peer_mean(matrices: Any) -> Any:
    """To the tolerance that geobci has in that precision."""
    return mean_riemann(matrices, tol=5e-5 if matrices.itemsize == 4 else 1e-8)


def _step(p: Problem) -> Ways:
    sos = butter(4, (8, 24), "bandpass", fs=RATE, output="sos")
    bare = plain.FgMdmStep(sos, p.stream[:RATE], p.mean, p.fgmdm["filters"], p.fgmdm["class_means"])
    model = p.model()
    pushes = {"geobci": model.decoder().push, "pyriemann": PeerStep(p).push, "numpy": bare.push}
    pushes["single"] = model.decoder(precision="single").push
    return {name: p.stepping(push) for name, push in pushes.items()}


def _distance(p: Problem) -> Ways:
    bare = {"numpy": lambda: plain.distances(p.covariances, p.mean)}
    return _in_both(geometry.distance, distance_riemann, p.covariances, p.mean) | bare


def _near_singular(p: Problem) -> Ways:
    n = len(p.mean)
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(32, n, n)))[0]
    matrices = axes * np.geomspace(1, 1e10, n) @ axes.swapaxes(1, 2)
    return _kernel(geometry.distance, distance_riemann, matrices, np.eye(n))


def _eigh(p: Problem) -> Ways:
    some = p.covariances[:48]
    return {"geobci": lambda: geometry.eigh(some), "numpy": lambda: np.linalg.eigh(some)}


def _fit(p: Problem) -> Ways:
    return {
        "geobci": lambda: geobci.FgMDM().fit(p.recentered, p.labels),
        "pyriemann": lambda: FgMDM().fit(p.recentered, p.labels),
    }


def _refit(p: Problem) -> Ways:
    ours = geobci.FgMDM(retrain="supervised", max_examples=MATRICES).fit(p.covariances, p.labels)
    return _fit(p) | {"geobci": lambda: ours.predict_online(p.covariances[:1], p.labels[:1])}


def _fbcsp_step(p: Problem) -> Ways:
    model = p.model("fbcsp", 500, step=HOP / 500)
    bare = plain.FbcspStep(parts_of(model).arrays, len(p.mean), decimation=2, window=250)
    return {"geobci": p.stepping(model.decoder().push), "numpy": p.stepping(bare.push)}


def _auto_step(p: Problem) -> Ways:
    model, fitted = p.auto
    pushes = {"geobci": model.decoder().push, "single": model.decoder(precision="single").push} | {
        name: auto_chain.Step(kernels, fitted, _SESSION_RATE).push
        for name, kernels in auto_chain.KERNELS.items()
    }
    return {name: p.stepping(push, _SESSION_HOP) for name, push in pushes.items()}


def _auto_calibration(p: Problem) -> Ways:
    return {"geobci": p.calibrate_auto} | {
        name: functools.partial(auto_chain.calibrate, kernels, p.session, 4)
        for name, kernels in auto_chain.KERNELS.items()
    }


def _auto_evaluation(p: Problem) -> Ways:
    """Of four trials."""
    (model, fitted), data = p.auto, p.session.data[: 32 * _SESSION_RATE]
    run = geobci.Recording(data, _SESSION_RATE, None, p.session.events[:4])

    def play(kernels: auto_chain.Kernels) -> list[Any]:
        step = auto_chain.Step(kernels, fitted, _SESSION_RATE)
        return list(map(step.push, np.split(data, len(data) // _SESSION_HOP)))

    peers = {name: functools.partial(play, each) for name, each in auto_chain.KERNELS.items()}
    return {"geobci": lambda: geobci.evaluate(model, run)} | peers


class Workload(NamedTuple):
    title: str
    ways: Callable[[Problem], Ways]
    channels: tuple[int, ...] = CHANNELS
    quick: bool = True


WORK = {
    "step": Workload("Adaptive FgMDM step", _step),
    "distance": Workload("Distances to one matrix", _distance),
    "pairwise": Workload(
        "Pairwise distances",
        lambda p: _in_both(geometry.pairwise_distance, pairwise_distance, p.covariances[:_PAIRED]),
    ),
    "tangent": Workload(
        "Tangent mapping",
        lambda p: _in_both(geometry.tangent_space, tangent_space, p.covariances, p.mean),
    ),
    "mean": Workload(
        "Karcher mean",
        lambda p: _in_both(geometry.mean, _peer_mean, p.covariances),
    ),
    "lwf": Workload(
        "Ledoit-Wolf",
        lambda p: _in_both(geobci.covariances, lambda x: covariances(x, "lwf"), p.epochs),
    ),
    "singular": Workload("Distances at a condition of 1e10", _near_singular),
    "auto-step": Workload("`auto`: step", _auto_step, (32, 64)),
    "auto-calibrate": Workload("`auto`: calibration", _auto_calibration, (32, 64), False),
    "auto-evaluate": Workload("`auto`: `evaluate`", _auto_evaluation, (32, 64), False),
    "eigh": Workload("`eigh`", _eigh),
    "fit": Workload("FgMDM fit", _fit, (8, 22, 32), False),
    "refit": Workload("FgMDM refit", _refit, (22,), False),
    "fbcsp": Workload("FBCSP step", _fbcsp_step, (32,), False),
}
