"""A text that is written by choices, none of which has to be sure.

A letter is taken as soon as it is likely, and the doubt that is left becomes the chance of Undo.
Undo brings back what was believed before. So no evidence is lost, and no round goes to making sure.
"""

from typing import NamedTuple

from .options import BACK, SAY, UNDO, Option
from .words import Words

#: From this chance on, a letter, a word or Undo is taken.
LIKELY = 0.75
_SLIP = 0.02  # the chance that the user wants a sure letter undone
_RAREST = 0.001
#: The chances of Say after a whole word and within one, and of Back with a text and without.
_SAY, _BACK = (0.15, 0.01), (0.01, 0.15)


class _Step(NamedTuple):
    """What stood there and was believed, when an option was taken."""

    text: str
    passed: frozenset[str]
    chances: dict[Option, float]
    taken: Option


class Draft:
    """Attributes:
    chances: Of each option, in the order in which they are shown.
    """

    def __init__(self, words: Words, text: str) -> None:
        self._words = words
        self._steps: list[_Step] = []
        self.text: str
        self._passed: frozenset[str]
        self._begin(text, frozenset(), _SLIP)

    def take(self, option: Option, chances: dict[Option, float]) -> None:
        """``chances`` are those that the rounds have led to."""
        doubt = 1 - chances[option]
        if option != UNDO:
            self._steps.append(_Step(self.text, self._passed, chances, option))
            written = len(self._words.begun(self.text)) if option.kind == "word" else 0
            text = self.text + option.text[written:]
            offered = {each.text for each in chances if each.kind == "word"}
            passed = self._passed | offered if self._words.begun(text) else frozenset()
            self._begin(text, passed, max(doubt, _SLIP))
        elif self._steps:
            self.text, self._passed, before, taken = self._steps.pop()
            others = (1 - doubt) / sum(before[each] for each in before if each != taken)
            self.chances = {each: others * before[each] for each in before} | {taken: doubt}
        else:
            self._begin(self.text[:-1], frozenset(), 0.25)  # who undoes old text may go on

    def doubtful(self, error: float) -> int:
        """How many of the last letters and words are wrong with more than this chance."""
        doubt, count = self.chances.get(UNDO, 0.0), 0
        for step in reversed(self._steps):
            if doubt <= error:
                break
            others = sum(chance for each, chance in step.chances.items() if each != step.taken)
            doubt, count = doubt * step.chances.get(UNDO, 0.0) / others, count + 1
        return count

    def _begin(self, text: str, passed: frozenset[str], undo: float) -> None:
        self.text, self._passed = text, passed
        actions = {BACK: _BACK[not text]}
        if text.strip():
            actions = {SAY: _SAY[bool(self._words.begun(text).strip(".?!"))]} | actions
        following, left = self._words.following(text, passed), 1 - sum(actions.values())
        shown = sorted(following, key=lambda each: (len(each) == 1, not each[0].isalpha(), each))
        chances = {
            Option("letter" if len(each) == 1 else "word", each): left * following[each] + _RAREST
            for each in shown
        } | actions
        scale = (1 - undo) / sum(chances.values())
        self.chances = {each: scale * chance for each, chance in chances.items()}
        if text:
            self.chances[UNDO] = undo
