"""Whether a user is learning: geobci report."""

from .report import LearningReport, learning_report
from .runwise import runwise_accuracy
from .skill_measures import (
    class_distinct,
    class_stability,
    fisher_score,
    pattern_distance_ratio,
    train_test_adaptation,
)

__all__ = [
    "LearningReport",
    "class_distinct",
    "class_stability",
    "fisher_score",
    "learning_report",
    "pattern_distance_ratio",
    "runwise_accuracy",
    "train_test_adaptation",
]
