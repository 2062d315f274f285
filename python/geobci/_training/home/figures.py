"""How today goes, in the carer's words."""

import statistics

from ..day import CALIBRATION_LASTS
from ..screen import Look
from ..talk import Dialogue

#: Recognition is weak below this share of the way from guessing to always right.
_WEAK, _ENOUGH_ROUNDS = 0.3, 30
_LAST_ROUNDS = 200


def today_in_words(dialogue: Dialogue, look: Look) -> str:
    score = dialogue.score
    if not score.seconds or not score.recognised:
        return ""
    return look.text(
        "today",
        answered=len(score.seconds),
        asked=score.asked,
        seconds=round(statistics.median(score.seconds)),
        share=round(100 * statistics.fmean(score.recognised[-_LAST_ROUNDS:])),
    )


def calibration_due(dialogue: Dialogue, look: Look, classes: int, age: int) -> str:
    """Why, or nothing. A user who is never sure labels no round, so unanswered questions count."""
    recent, guessing = dialogue.score.recognised[-_LAST_ROUNDS:], 1 / classes
    weak = guessing + _WEAK * (1 - guessing)
    if dialogue.unanswered >= 2 or (
        len(recent) >= _ENOUGH_ROUNDS and statistics.fmean(recent) < weak
    ):
        return look.text("due_weak")
    return look.text("due_old", days=age) if age > CALIBRATION_LASTS else ""
