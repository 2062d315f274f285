"""What a training day keeps: its folder, its settings and its decoder."""

from .decoder import DayDecoder, baseline_of
from .folder import DayFolder, UserFolder
from .pool_offer import PoolOffer
from .settings import (
    BEEP,
    CROSS,
    CUE_END,
    REACTION,
    SECTION,
    DaySettings,
    Protocol,
    balanced_order,
    check_tasks,
)

__all__ = [
    "BEEP",
    "CROSS",
    "CUE_END",
    "REACTION",
    "SECTION",
    "DayDecoder",
    "DayFolder",
    "DaySettings",
    "PoolOffer",
    "Protocol",
    "UserFolder",
    "balanced_order",
    "baseline_of",
    "check_tasks",
]
