"""Talking by sure choices: waking, the menu, answers and writing. Nothing here has a clock."""

from .dialogue import Dialogue
from .errands import Errands
from .settings import HomeSettings
from .words import Words

__all__ = ["Dialogue", "Errands", "HomeSettings", "Words"]
