"""The decoder's stages as settings: the front end, the gates and the command rules."""

from .baseline_spread import idle_spread, spread_threshold
from .command_rules import DEFAULT_BUDGET, Dwell, Intent, IntentLevels, command_names, core_rules
from .frontend import Signal, Timing, design_bands, design_prefilter
from .gates import GATED, Eog, Variance, core_gates, fit_gates
from .intent import core_drag, core_intent, core_smoothing, intent_levels, log_odds_of, task_classes
from .repair import CAUSES, aligned_references, core_repair, regularized, sensor_frames
from .settings import PRESETS, Settings, resolve_settings, with_budget

__all__ = [
    "CAUSES",
    "DEFAULT_BUDGET",
    "GATED",
    "PRESETS",
    "Dwell",
    "Eog",
    "Intent",
    "IntentLevels",
    "Settings",
    "Signal",
    "Timing",
    "Variance",
    "aligned_references",
    "command_names",
    "core_drag",
    "core_gates",
    "core_intent",
    "core_repair",
    "core_rules",
    "core_smoothing",
    "design_bands",
    "design_prefilter",
    "fit_gates",
    "idle_spread",
    "intent_levels",
    "log_odds_of",
    "regularized",
    "resolve_settings",
    "sensor_frames",
    "spread_threshold",
    "task_classes",
    "with_budget",
]
