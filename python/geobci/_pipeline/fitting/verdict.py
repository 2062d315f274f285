"""What a calibration can be expected to do, by its held-out trials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._support import Arrays, Floats, notice
from ..scoring import chance_level, confusion_of, trial_accuracy, trial_answers
from ..stages import Settings, Timing
from .command_budget import HeldOutCommands
from .held_out import HeldOut
from .idle_drag import fit_idle_drag

_ADVICE = (
    "Check that the markers and channels are the right ones, record more trials, or try tasks "
    "that differ more."
)
#: Folds share their training trials, so noise passes the 95% limit in one calibration of eight.
_CLEARLY = 0.99


def judge_classes(held_out: HeldOut, timing: Timing, advice: str = _ADVICE) -> dict[str, Any]:
    """Gives a notice unless they are told apart clearly better than by chance."""
    cues, ends, labels = held_out.trials
    trials = np.where(held_out.gated, -1, timing.trial_of(held_out.ends, cues, ends))
    answers = trial_answers(trials, held_out.probabilities, np.zeros(len(trials)))
    confusion = confusion_of(answers, labels, held_out.n_classes)
    accuracy, chance = trial_accuracy(confusion), chance_level(confusion.sum(axis=1).tolist())
    if accuracy <= chance_level(confusion.sum(axis=1).tolist(), _CLEARLY):
        standing = "not above chance" if accuracy <= chance else "not clearly above chance"
        notice(
            f"The model is {standing}: it gets {accuracy:.0%} of {len(answers)} held-out "
            f"trials right, and guessing reaches {chance:.0%}. {advice}"
        )
    return {
        "trial_accuracy": accuracy,
        "chance_level": chance,
        "above_chance": accuracy > chance,
        "n_trials": len(answers),
        "confusion": confusion.tolist(),
    }


def judge_commands(
    arrays: Mapping[str, Floats], settings: Settings, classes: Sequence[str], timing: Timing
) -> tuple[Arrays, dict[str, float | None]]:
    """The arrays that a model's rules need, and the commands to expect of them."""
    held_out = HeldOut.from_arrays(arrays, len(classes))
    commands, tuned = HeldOutCommands(held_out, settings, classes, timing), {}
    if settings.idle:
        tuned = commands.tune_intent()
        tuned |= fit_idle_drag(held_out, {**arrays, **tuned}, timing)
    return tuned, commands.expected(tuned)
