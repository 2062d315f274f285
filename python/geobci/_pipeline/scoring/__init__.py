"""From decisions to scores: of trials, and of commands."""

from .command_counts import CommandCounts, count_commands, least_rate, rate_range
from .trial_scores import (
    chance_level,
    class_bias,
    confusion_of,
    kappa,
    trial_accuracy,
    trial_answers,
    trial_probabilities,
    were_classified,
)

__all__ = [
    "CommandCounts",
    "chance_level",
    "class_bias",
    "confusion_of",
    "count_commands",
    "kappa",
    "least_rate",
    "rate_range",
    "trial_accuracy",
    "trial_answers",
    "trial_probabilities",
    "were_classified",
]
