"""The decoder's stages as settings: the front end, the gates and the command rules."""

from .command_rules import Dwell, Intent, IntentLevels, command_names, core_rules
from .frontend import MANY_CHANNELS, Signal, Timing
from .gates import GATED, Eog, Variance, core_gates, fit_gates
from .intent import CLIP, SETTLING, Detector, task_classes
from .repair import CAUSES, aligned_references, core_repair, regularized, sensor_frames
from .settings import PRESETS, Settings, resolve_settings, with_budget

__all__ = [
    "CAUSES",
    "CLIP",
    "GATED",
    "MANY_CHANNELS",
    "PRESETS",
    "SETTLING",
    "Detector",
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
    "core_gates",
    "core_repair",
    "core_rules",
    "fit_gates",
    "regularized",
    "resolve_settings",
    "sensor_frames",
    "task_classes",
    "with_budget",
]
