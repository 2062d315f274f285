# The compiled module. Private: cpp/include/geobci documents what these stand for.
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from ._support import Floats, Integers, Samples

version: str
compiler: str
eigen: str
simd: str
simd_available: list[str]
fault_names: list[str]
gated: float
idle_evidence: float

def num_threads() -> int: ...
def set_num_threads(count: int, /) -> None: ...
def cap_own_threads(count: int, /) -> int: ...
def require_definite(C: Floats, name: str, /) -> None: ...
def require_finite(C: Floats, name: str, /) -> None: ...
def screen(C: Floats, definite: int, /) -> int: ...
def eigh(C: Floats, /) -> tuple[Floats, Floats]: ...
def expm(C: Floats, /) -> Floats: ...
def logm(C: Floats, name: str = "C", /) -> Floats: ...
def sqrtm(C: Floats, /) -> Floats: ...
def invsqrtm(C: Floats, /) -> Floats: ...
def powm(C: Floats, exponent: float, /) -> Floats: ...
def distance(A: Floats, B: Floats, /) -> Floats: ...
def pairwise_distance(C: Floats, /) -> Floats: ...
def cross_distance(C: Floats, other: Floats, /) -> Floats: ...
def geodesic(A: Floats, B: Floats, t: Sequence[float], /) -> Floats: ...
def recenter(C: Floats, M: Floats, /) -> Floats: ...
def tangent_space(C: Floats, M: Floats, /) -> Floats: ...
def untangent_space(V: Floats, M: Floats, /) -> Floats: ...
def flat_distance(A: Floats, B: Floats, /) -> Floats: ...
def flat_geodesic(A: Floats, B: Floats, t: Sequence[float], /) -> Floats: ...
def flat_tangent_space(C: Floats, M: Floats, /) -> Floats: ...
def flat_untangent_space(V: Floats, M: Floats, /) -> Floats: ...
def diagonalize_jointly(
    C: Floats, weights: Sequence[float], tolerance: float, sweeps: int, /
) -> tuple[Floats, bool]: ...
def mean(
    C: Floats, weights: Sequence[float], tolerance: float, max_iterations: int, start: Floats, /
) -> tuple[Floats, float, int, bool]: ...
def mean_by_descent(
    C: Floats, weights: Sequence[float], tolerance: float, max_iterations: int, start: Floats, /
) -> tuple[Floats, float, int, bool]: ...
def covariances(epochs: Floats, settings: CovarianceSettings, /) -> Floats: ...
def fit_nearest_mean(
    X: Floats, labels: Sequence[int], reference: Floats, filters: bool, /
) -> NearestMean: ...
def step_range(before: float, stamps: Floats, /) -> tuple[float, float]: ...
def fisher_filters(features: Floats, labels: Sequence[int], /) -> Floats: ...
def lasso_weights(
    features: Floats, target: Floats, penalties: Sequence[float], ridge: float, /
) -> Floats: ...
def nested_lasso(
    features: Floats, targets: Floats, penalties: Sequence[float], ridge: float, /
) -> Floats: ...

class Kernels(Protocol):
    """What this module has in double precision, and ``single`` for float32."""

    def eigh(self, C: Floats, /) -> tuple[Floats, Floats]: ...
    def expm(self, C: Floats, /) -> Floats: ...
    def logm(self, C: Floats, name: str = "C", /) -> Floats: ...
    def sqrtm(self, C: Floats, /) -> Floats: ...
    def invsqrtm(self, C: Floats, /) -> Floats: ...
    def powm(self, C: Floats, exponent: float, /) -> Floats: ...
    def distance(self, A: Floats, B: Floats, /) -> Floats: ...
    def pairwise_distance(self, C: Floats, /) -> Floats: ...
    def cross_distance(self, C: Floats, other: Floats, /) -> Floats: ...
    def geodesic(self, A: Floats, B: Floats, t: Sequence[float], /) -> Floats: ...
    def recenter(self, C: Floats, M: Floats, /) -> Floats: ...
    def tangent_space(self, C: Floats, M: Floats, /) -> Floats: ...
    def untangent_space(self, V: Floats, M: Floats, /) -> Floats: ...
    def mean(
        self,
        C: Floats,
        weights: Sequence[float],
        tolerance: float,
        max_iterations: int,
        start: Floats,
        /,
    ) -> tuple[Floats, float, int, bool]: ...
    def mean_by_descent(
        self,
        C: Floats,
        weights: Sequence[float],
        tolerance: float,
        max_iterations: int,
        start: Floats,
        /,
    ) -> tuple[Floats, float, int, bool]: ...
    def covariances(self, epochs: Floats, settings: CovarianceSettings, /) -> Floats: ...

single: Kernels

class Estimator:
    __members__: ClassVar[dict[str, Estimator]]

class CovarianceSettings:
    def __init__(self, estimator: Estimator, trace_normalize: bool, /) -> None: ...

class SosFilter:
    def __init__(self, sections: Floats, channels: int, steady_start: bool, /) -> None: ...
    def process(self, chunk: Samples, /) -> Floats: ...
    def reset(self) -> None: ...

class Schedule:
    def __init__(self, prior: float, half_life: float, limit: float, /) -> None: ...

class Linear:
    def __init__(self, weights: Floats, bias: Floats, /) -> None: ...

class Balance:
    def __init__(self, discriminant: Linear, shares: Floats, dependence: float, /) -> None: ...

class NearestMean:
    reference: Floats
    filters: Floats
    class_means: list[Floats]
    def __init__(
        self, reference: Floats, filters: Floats, class_means: Sequence[Floats], /
    ) -> None: ...

class Retraining:
    def __init__(
        self,
        supervised: bool,
        labels: Sequence[int],
        matrices: Floats,
        capacity: int,
        batch: int,
        delay: int,
        wait: bool,
        /,
    ) -> None: ...

class NearestMeanSettings:
    def __init__(
        self,
        model: NearestMean,
        rebias: Schedule,
        balance: Balance | None,
        retraining: Retraining | None,
        tracking: Tracking,
        /,
    ) -> None: ...

class Tracking:
    def __init__(self, in_turns: bool, jump_half_life: float, period: int, /) -> None: ...

class TangentSettings:
    def __init__(
        self,
        references: Sequence[Floats],
        readout: Linear,
        rebias: Schedule,
        balance: Balance | None,
        retraining: Retraining | None,
        tracking: Tracking,
        /,
    ) -> None: ...

class BandPowerSettings:
    def __init__(
        self,
        filters: Sequence[Floats],
        mean: Floats,
        variance: Floats,
        readout: Linear,
        normalization: Schedule,
        adapt_variance: bool,
        /,
    ) -> None: ...

class GateInput:
    def __init__(self, channels: Sequence[int], mixing: Floats, filter: Floats, /) -> None: ...

class AmplitudeGate:
    def __init__(self, input: GateInput, limit: float, /) -> None: ...

class MeanMagnitudeGate:
    def __init__(self, input: GateInput, limits: Floats, /) -> None: ...

class VarianceGate:
    def __init__(
        self,
        input: GateInput,
        reference: Floats,
        smoothing: float,
        threshold: float,
        adaptation: Schedule,
        /,
    ) -> None: ...

class Potato:
    def __init__(
        self, input: GateInput, centre: Floats, mean: float, deviation: float, /
    ) -> None: ...

class PotatoGate:
    def __init__(
        self,
        potatoes: Sequence[Potato],
        significance: float,
        adaptation: Schedule,
        patience: float,
        /,
    ) -> None: ...

class Accumulation:
    def __init__(self, half_life: float, threshold: float, /) -> None: ...

class Dwell:
    def __init__(self, windows: int, threshold: float, /) -> None: ...

class AdaptiveThresholds:
    def __init__(
        self,
        smoothing: int,
        threshold: float,
        rise: float,
        threshold_half_life: float,
        refractory: float,
        margin: float,
        extension: float,
        refractory_half_life: float,
        ceiling: float,
        /,
    ) -> None: ...

class Effort:
    def __init__(self, threshold: float, idle_level: float, pause: int, repeat: int, /) -> None: ...

class CommandRules:
    @property
    def effort(self) -> Effort | None: ...
    def __init__(
        self,
        accumulation: Accumulation | None,
        thresholds: AdaptiveThresholds | None,
        dwell: Dwell | None,
        silent: Sequence[int],
        switch_within: int,
        effort: Effort | None,
        /,
    ) -> None: ...

class IdleDrag:
    def __init__(
        self,
        centre: Floats,
        offset: Floats,
        clip: float,
        idle_swing: float,
        busy_swing: float,
        averaging: Schedule,
        windows: int,
        /,
    ) -> None: ...

class IdleTracking:
    def __init__(
        self, variance: Floats, lag: int, averaging: Schedule, level_half_life: float, /
    ) -> None: ...

class IntentSmoothing:
    def __init__(
        self,
        idle_log_odds: Floats,
        windows: int,
        clip: float,
        drag: IdleDrag | None,
        tracking: IdleTracking | None,
        /,
    ) -> None: ...

class Pause:
    def __init__(self, begin: int, end: int, /) -> None: ...

class IdleSpread:
    def __init__(
        self, deviation: float, prior: float, widest: float, lowest: float, highest: float, /
    ) -> None: ...

class IntentSettings:
    def __init__(
        self,
        tasks: Sequence[int],
        readout: Linear,
        smoothing: IntentSmoothing,
        references: Sequence[Floats],
        rebias: Schedule,
        retraining: Retraining | None,
        pause: Pause,
        spread: IdleSpread | None,
        /,
    ) -> None: ...

class SignalSettings:
    def __init__(
        self,
        stream_channels: int,
        channels: Sequence[int],
        gate_channels: int,
        prefilter: Floats,
        decimation: int,
        bands: Sequence[Floats],
        window: int,
        hop: int,
        covariance: CovarianceSettings,
        /,
    ) -> None: ...

class Alignment:
    def __init__(self, target: Floats, baseline: Floats, /) -> None: ...

ABSENT_CHANNEL: int

class RepairSettings:
    def __init__(
        self,
        references: Sequence[Floats],
        rate: float,
        automatic: bool,
        limit: float,
        contrasts: Sequence[Sequence[Floats]],
        own_cap: bool,
        /,
    ) -> None: ...

class DecoderSettings:
    intent: IntentSettings | None
    repair: RepairSettings | None
    def __init__(
        self,
        signal: SignalSettings,
        alignment: Sequence[Alignment],
        classifier: NearestMeanSettings | TangentSettings | BandPowerSettings,
        gates: Sequence[Any],
        commands: CommandRules,
        /,
    ) -> None: ...
    def use_single_precision(self) -> None: ...

def write_model(
    settings: DecoderSettings,
    classes: Sequence[str],
    commands: Sequence[str],
    channels: Sequence[str],
    rate: float,
    trial: tuple[int, int],
    /,
) -> bytes: ...
def read_model(
    file: bytes, /
) -> tuple[DecoderSettings, list[str], list[str], list[str], float, tuple[int, int]]: ...

class StackClassifier:
    def __init__(self, settings: NearestMeanSettings, single: bool, /) -> None: ...
    def predict(self, X: Floats, online: bool, labels: Sequence[int], /) -> Floats: ...
    def model(self) -> NearestMean: ...
    def state(self) -> dict[str, Floats]: ...
    def restore(self, state: Mapping[str, Floats], /) -> None: ...

class Decoder:
    def __init__(self, settings: DecoderSettings, /) -> None: ...
    def push(self, chunk: object, with_intent: bool, /) -> Any: ...
    def push_into(
        self, chunk: object, out: tuple[Any, ...], intent: Floats | None, /
    ) -> int | None: ...
    def label(self, label: int, begin: int, end: int, /) -> None: ...
    def take_baseline(self, rest: Floats, /) -> None: ...
    def use_second_thread(self) -> None: ...
    def settle(self) -> None: ...
    def exclude(self, channels: Sequence[int], /) -> None: ...
    def faults(self, channels: int, /) -> tuple[dict[int, int], int, bool]: ...
    def set_intent_threshold(self, threshold: float, /) -> None: ...
    def freeze(self, frozen: bool, /) -> None: ...
    def restart(self) -> None: ...
    def reset(self) -> None: ...
    def state(self) -> dict[str, Floats]: ...
    def restore(self, state: Mapping[str, Floats], /) -> None: ...
    def classes(self) -> int: ...
    def samples(self) -> int: ...
    def frozen(self) -> bool: ...
    def flat_channels(self) -> list[int]: ...
    def level(self) -> float: ...
    def drift(self) -> float: ...

class Cap:
    def __init__(
        self,
        signal: SignalSettings,
        repair: RepairSettings,
        names: Sequence[str],
        excluded: Sequence[int],
        /,
    ) -> None: ...
    def check(self, samples: Floats, /) -> list[str]: ...
    def check_rest(self, rest: Floats, /) -> list[str]: ...

class Centering:
    def __init__(
        self, references: Sequence[Floats], rebias: Schedule, tracking: Tracking, /
    ) -> None: ...

class FeatureChain:
    def __init__(
        self,
        signal: SignalSettings,
        gates: Sequence[Any],
        repair: RepairSettings | None,
        alignment: Sequence[Alignment],
        centering: Centering | None,
        /,
    ) -> None: ...
    def push(
        self, chunk: Samples, with_covariances: bool, /
    ) -> tuple[
        Integers, NDArray[np.bool_], Floats, NDArray[np.float32], Floats, Floats, Integers
    ]: ...
    def restart(self) -> None: ...
    def use_second_thread(self) -> None: ...
    def references(self) -> list[Floats]: ...

class Hold:
    def __init__(self, rule: Effort, /) -> None: ...
    def begin(self, task: int, threshold: float, /) -> None: ...
    def goes_on(self, evidence: float, gated: bool, /) -> bool: ...

class SharePrior:
    def __init__(self, pull: Floats, toward: Floats, lowest: Floats, /) -> None: ...

class ShareSearch:
    def __init__(
        self, start: Floats, directions: Floats, sweeps: int, tolerance: float, /
    ) -> None: ...

def likeliest_shares(
    scores: Floats,
    labels: Sequence[int],
    weights: Floats,
    prior: SharePrior,
    search: ShareSearch,
    /,
) -> Floats: ...
def solve_factored(factors: Floats, ridge: Floats, patterns: Floats, /) -> Floats: ...
def fold_discriminants(
    vectors: NDArray[np.float32],
    labels: Sequence[int],
    folds: Sequence[int],
    shrinkages: Sequence[tuple[float, bool]],
    /,
) -> list[tuple[Floats, Floats]]: ...
def resting_means(
    rest: Floats, signal: SignalSettings, gates: Sequence[Any], repair: RepairSettings | None, /
) -> list[Floats]: ...
def decide_commands(
    rules: CommandRules, by_class: Floats, gated: NDArray[np.bool_], /
) -> Integers: ...
def intent_evidence(
    settings: IntentSmoothing, log_odds: Floats, gated: NDArray[np.bool_], /
) -> Floats: ...
def idle_variance(
    settings: IntentSmoothing, log_odds: Floats, gated: NDArray[np.bool_], /
) -> Floats: ...
