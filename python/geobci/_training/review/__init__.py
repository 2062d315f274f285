"""Judging a calibration and candidate tasks, as plain data for the page."""

from ..._data import head_positions
from .model_review import review_model
from .screening import screen_tasks

__all__ = ["head_positions", "review_model", "screen_tasks"]
