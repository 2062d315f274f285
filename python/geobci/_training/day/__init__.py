"""What a training day keeps: its folder, its settings and its decoder."""

from .cued_data import baselines_for, usable_runs
from .cut_off import fate_of, recover_runs
from .decoder import CALIBRATION_LASTS, DayDecoder
from .folder import CUED, DECODED, HOME, KINDS, DayFolder, FolderInUse, UserFolder
from .screening import rank_candidates
from .settings import (
    BEEP,
    BUDGET,
    CROSS,
    CUE_END,
    HELD,
    MOST_CANDIDATES,
    REACTION,
    SECTION,
    DaySettings,
    Protocol,
    balanced_order,
    check_tasks,
)
from .setup import DaySetup

__all__ = [
    "BEEP",
    "BUDGET",
    "CALIBRATION_LASTS",
    "CROSS",
    "CUED",
    "CUE_END",
    "DECODED",
    "HELD",
    "HOME",
    "KINDS",
    "MOST_CANDIDATES",
    "REACTION",
    "SECTION",
    "DayDecoder",
    "DayFolder",
    "DaySettings",
    "DaySetup",
    "FolderInUse",
    "Protocol",
    "UserFolder",
    "balanced_order",
    "baselines_for",
    "check_tasks",
    "fate_of",
    "rank_candidates",
    "recover_runs",
    "usable_runs",
]
