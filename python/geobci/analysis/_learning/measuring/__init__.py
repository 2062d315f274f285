"""What a report measures in each run."""

from .class_differences import csp_patterns
from .live_scores import LiveScores, live_scores
from .measurements import (
    REJECTIONS,
    MeasuredRun,
    Measurements,
    are_dates,
    check_report_input,
    measure,
)
from .run_scores import command_scores, live_columns, scores_of
from .signal_health import slow_share

__all__ = [
    "REJECTIONS",
    "LiveScores",
    "MeasuredRun",
    "Measurements",
    "are_dates",
    "check_report_input",
    "command_scores",
    "csp_patterns",
    "live_columns",
    "live_scores",
    "measure",
    "scores_of",
    "slow_share",
]
