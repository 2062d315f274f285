"""The race: its rules, its command codes and its UDP port."""

from .codes import BRAINDRIVER_CODES, BRAINDRIVER_PORT, assign_codes, game_byte
from .port import GamePort
from .rules import ANSWERS, SECTIONS, Race, lay_track, tasks_by_section, time_limits

__all__ = [
    "ANSWERS",
    "BRAINDRIVER_CODES",
    "BRAINDRIVER_PORT",
    "SECTIONS",
    "GamePort",
    "Race",
    "assign_codes",
    "game_byte",
    "lay_track",
    "tasks_by_section",
    "time_limits",
]
