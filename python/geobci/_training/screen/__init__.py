"""The user's screen: its words, its cues, and the scanning board."""

from .board import Board, BoardSettings
from .look import CUES, Look, ScreenSettings
from .speech import speaking_time, speech_of
from .texts import LANGUAGES

__all__ = [
    "CUES",
    "LANGUAGES",
    "Board",
    "BoardSettings",
    "Look",
    "ScreenSettings",
    "speaking_time",
    "speech_of",
]
