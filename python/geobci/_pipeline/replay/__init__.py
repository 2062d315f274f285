"""Held-out outputs replayed through the core's rules: the thresholds, and the verdict."""

from .held_out import HeldOut
from .verdict import judge_classes, judge_commands

__all__ = ["HeldOut", "judge_classes", "judge_commands"]
