"""Everything that can be chosen about a pipeline, with each pipeline's defaults and the presets."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ... import _core
from ..._data import canonical_label
from ..._support import (
    build,
    design_band_pass,
    flag,
    limits,
    number,
    one_of,
    option,
    optional,
    positive,
    require_known,
    several,
    span,
    spans,
    stages,
    table,
    text,
    whole,
)
from .command_rules import BUDGET, DEFAULT_BUDGET, RULES, Dwell
from .frontend import Signal, Timing, design_prefilter
from .gates import GATES, Gate, Variance

_JUMP = 3.0  # seconds; the half-life of the mean that tells a jump
_PERIOD = 8
_LAPLACIAN = {"C3": ("FC3", "CP3", "C5", "C1"), "C4": ("FC4", "CP4", "C6", "C2")}

PIPELINES: dict[str, dict[str, Any]] = {
    "auto": {"band": [(8, 13), (13, 30), (13, 20), (20, 30)], "catch_up": True, "stagger": True},
    "tangent": {"band": (8, 30)},
    "fgmdm": {"stagger": True},
    "mdm": {},
    "csp": {"band": (8, 30)},
    "fbcsp": {
        "band": [(6, 10), (8, 12), (15, 25), (25, 35)],
        "filter_order": 3,
        "highpass": 1,
        "notch": 50,
        "resample": 250,
        "estimator": "scm",
        "csp_pairs": 2,
        "days": 6,
        "half_life": 600 * math.log10(2),  # the last ten minutes hold nine tenths of the weight
    },
}

PRESETS: dict[str, dict[str, Any]] = {
    "benaroch": {
        "pipeline": "fgmdm",
        "interval": (1.25, 5),
        "half_life": None,
        "stagger": False,
        "gates": ["amplitude", "eog"],
        "rules": ["dwell"],
    },
    "hehenberger": {
        "pipeline": "fbcsp",
        "interval": (1, 3),
        "gates": {"variance": {"band": (1, 80), "half_life": PIPELINES["fbcsp"]["half_life"]}},
        "rules": ["thresholds"],
    },
}


def _idle(value: Any) -> bool | str | tuple[str, ...]:
    if value is None or isinstance(value, bool | np.bool_):
        return bool(value)
    names: tuple[str, ...] = several(text)(value)
    return value if isinstance(value, str) else names or False


def _trial_end(value: Any) -> str | bool | None:
    """False keeps a known marker from being taken."""
    if value is None or value is False:
        return value
    if isinstance(value, Real) and value is not True:
        return canonical_label(value)
    return canonical_label(text(value)) if value != "none" else False


@dataclass(frozen=True)
class Settings:
    """Times are in seconds and frequencies in Hz. docs/settings.md describes each field."""

    pipeline: str = option("auto", one_of(*PIPELINES))

    channels: tuple[str, ...] | None = option(None, optional(several(text)))
    highpass: float | None = option(None, optional(positive()))
    notch: float | None = option(None, optional(number(2)))
    resample: float | None = option(None, optional(number(1)))
    band: tuple[tuple[float, float], ...] = option(((8.0, 24.0),), spans)
    filter_order: int = option(4, whole(1, 16))
    window: float = option(1.0, positive(limits.SECONDS))
    step: float = option(0.125, positive(limits.SECONDS))
    interval: tuple[float, float] = option((0.5, 3.5), span)
    trial_end: str | bool | None = option(None, _trial_end)
    estimator: str = option("lwf", one_of("lwf", "oas", "sch", "scm"))
    trace_normalize: bool = option(False, flag)
    days: int | None = option(None, optional(whole(1, 100_000)))

    rebias: bool = option(True, flag)
    prior: float = option(1.0, number(0))
    half_life: float | None = option(90.0, optional(positive()))
    catch_up: bool = option(False, flag)
    stagger: bool = option(False, flag)
    balance: bool = option(False, flag)
    retrain: str | None = option(None, optional(one_of("supervised", "unsupervised")))
    max_examples: int = option(2000, whole(2 * limits.CLASSES, limits.STEPS))

    csp_pairs: int = option(3, whole(1, 64))
    band_selection: str | None = option(None, optional(one_of("free", "constrained")))
    laplacian: dict[str, tuple[str, ...]] = option(_LAPLACIAN, table(several(text)))

    repair: bool = option(True, flag)
    repair_limit: float = option(0.25, number(0, 0.5))

    gates: dict[str, Gate] = option({"variance": Variance()}, stages("gate", GATES))
    rules: dict[str, Any] = option({"dwell": Dwell()}, stages("rule", RULES))
    no_command: tuple[str, ...] = option((), several(text))
    idle: bool | str | tuple[str, ...] = option(False, _idle)
    false_commands: float | None = option(None, optional(BUDGET))

    #: No setting: whether ``interval`` is still the default, and may follow the trials' ends.
    default_interval: bool = False

    def __post_init__(self) -> None:
        nearest_mean = self.pipeline in ("mdm", "fgmdm")
        pipeline, (begin, end) = self.pipeline, self.interval
        if end - begin < self.window - 1e-9:
            raise ValueError(
                f"interval={self.interval} is shorter than a window of {self.window:g} s. Widen "
                "the interval or shorten the window."
            )
        if max(abs(begin), abs(end)) > 3600:
            raise ValueError(f"interval={self.interval} must be in seconds after the cue.")
        if len(self.band) > 1 and (nearest_mean or pipeline == "csp"):
            raise ValueError(
                f"The {pipeline} pipeline takes one band. For several, use tangent or fbcsp."
            )
        if len(self.band) > 1 and self.band_selection:
            raise ValueError(
                "band_selection finds one band, not a filter bank. Use it with the csp pipeline."
            )
        if self.retrain and not (nearest_mean or self.reads_tangents):
            raise ValueError(
                f"retrain needs the pipeline mdm, fgmdm, auto or tangent, not {pipeline}."
            )
        if self.retrain == "unsupervised" and not nearest_mean:
            raise ValueError(
                f"Unsupervised, retrain needs the pipeline mdm or fgmdm, not {pipeline}. Use "
                'retrain="supervised" with it.'
            )
        if self.balance and pipeline.endswith("csp"):
            raise ValueError(f"balance needs a Riemannian pipeline, not {pipeline}.")
        if not self.idle and (self.false_commands or "intent" in self.rules):
            raise ValueError(
                f"{'false_commands' if self.false_commands else 'The intent rule'} needs a model "
                'that knows what doing nothing looks like. Calibrate with idle="rest", naming the '
                "rest class, or with idle=True to learn it from the pauses alone."
            )
        if "intent" in self.rules and (others := {"accumulate", "thresholds"} & set(self.rules)):
            raise ValueError(
                f"The rules intent and {min(others)} each set their own threshold. Choose one."
            )

    @property
    def reads_tangents(self) -> bool:
        return self.pipeline in ("auto", "tangent")

    @property
    def period(self) -> int:
        """A lone reference has no other to take turns with, and waits so many windows instead."""
        return _PERIOD if self.stagger and self.pipeline == "fgmdm" else 0

    @property
    def idle_classes(self) -> tuple[str, ...]:
        if isinstance(self.idle, bool):
            return ()
        return (self.idle,) if isinstance(self.idle, str) else self.idle

    @property
    def silent_classes(self) -> tuple[str, ...]:
        return (*self.no_command, *self.idle_classes)

    @property
    def end_marker(self) -> str | None:
        return self.trial_end if isinstance(self.trial_end, str) else None

    def timing(self, sfreq: float, task_seconds: float | None = None) -> Timing:
        return Timing.of(sfreq, self.window, self.step, self.interval, self.resample, task_seconds)

    def signal(self, timing: Timing, eeg: Sequence[str], eog: Sequence[str] = ()) -> Signal:
        prefilter = design_prefilter(timing, self.highpass, self.notch)
        bands = np.array(
            [design_band_pass(band, timing.rate, self.filter_order) for band in self.band]
        )
        return Signal(timing, eeg, eog, prefilter, bands, self.estimator, self.trace_normalize)

    def half_life_steps(self, timing: Timing) -> float | None:
        return None if self.half_life is None else timing.steps(self.half_life)

    def tracking(self, timing: Timing) -> _core.Tracking:
        jumps = timing.steps(_JUMP) if self.catch_up and self.reads_tangents else math.inf
        in_turns = self.stagger and (self.reads_tangents or self.period > 0)
        return _core.Tracking(in_turns, jumps, self.period)

    def as_dict(self) -> dict[str, Any]:
        chosen = dataclasses.asdict(self)
        del chosen["default_interval"]
        return chosen


def resolve_settings(chosen: Mapping[str, Any]) -> Settings:
    """What is chosen overrides the preset, which overrides the pipeline's defaults."""
    chosen = dict(chosen)
    if (preset := chosen.pop("preset", None)) is not None:
        require_known("preset", preset, PRESETS)
        chosen = PRESETS[preset] | chosen
    pipeline = chosen.get("pipeline", "auto")
    require_known("pipeline", pipeline, PIPELINES)
    defaults = PIPELINES[pipeline]
    if build(Settings, {"idle": chosen.get("idle")}).idle:
        defaults = defaults | {"rules": ["intent"], "false_commands": DEFAULT_BUDGET}
        if chosen.get("false_commands") is None:
            chosen.pop("false_commands", None)
    settings = build(Settings, defaults | chosen)
    return dataclasses.replace(settings, default_interval="interval" not in chosen)


def with_budget(settings: Settings, false_commands: float) -> Settings:
    if settings.idle and "intent" not in settings.rules:
        raise ValueError(
            f"false_commands is the budget of the intent rule, but the rules are "
            f"{', '.join(settings.rules) or 'none'}. Choose intent, or leave the budget out."
        )
    checked = build(Settings, {"idle": True, "false_commands": false_commands}).false_commands
    return dataclasses.replace(settings, false_commands=checked or DEFAULT_BUDGET)
