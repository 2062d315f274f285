"""Measures of a user's skill, and the reinforcement that is made of them."""

from .reinforcement import VARIANTS, Reinforcement, TrialScore
from .separation import dispersion, distinctness, split_by_class

__all__ = [
    "VARIANTS",
    "Reinforcement",
    "TrialScore",
    "dispersion",
    "distinctness",
    "split_by_class",
]
