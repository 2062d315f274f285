"""Writing a text, in rounds."""

import math
from typing import Any

from ..._pipeline import Choice, evidence_of
from ..notebook import Notebook
from ..screen import speaking_time
from .asking import ERROR, UNASKED, Asker, Round, hopeless
from .draft import LIKELY, Draft
from .options import BACK, SAY, UNDO, Option
from .scenes import Scene, Script
from .settings import HomeSettings
from .words import Words

_TRYING = -math.log(UNASKED)
_PATIENCE = 5.0  # more than a question's, since a text has many more rounds to stumble in
#: Even groups show which letter is meant, but hardly that any is. This many rounds may go by so.
_UNKEPT_ROUNDS = 40


class Writing:
    """One visit, which ends with Say, with Back or with no answer.

    Letters are kept once the rounds since the last kept ones show that the user is trying, as
    surely as an answer must. The others are taken back if the answers stop. A fault or the carer's
    question leaves them, since it is no sign that they were not meant.

    Attributes:
        tried: Whether anything was kept.
    """

    def __init__(
        self, asker: Asker, words: Words, notebook: Notebook, settings: HomeSettings
    ) -> None:
        self._asker, self._notebook, self._settings = asker, notebook, settings
        self._draft, self._kept = Draft(words, notebook.text), notebook.text
        self._evidence, self._rounds, self.tried = 0.0, 0, False  # since text was last kept
        self._taken: list[tuple[list[Round], Option]] = []  # and not yet learned from

    def script(self) -> Script[Option | None]:
        speech = ""
        while True:
            shown = {
                "show": "choice",
                "options": self._asker.shown(dict.fromkeys(self._draft.chances)),
            }
            seconds = max(self._settings.pause, speaking_time(speech))
            yield Scene(self._stage() | shown, seconds, speech)
            choice = self._asker.choice(self._draft.chances)
            rounds = yield from self._asker.rounds(
                choice,
                self._stage(),
                self._enough,
                self._settings.spoken == "all",
            )
            if (option := choice.answer or self._likely(choice)) is None:
                self._notebook.write(self._kept)
                return None
            self._take(option, choice, rounds)
            if option in (SAY, BACK):
                return option
            speech = self._asker.label_of(option)

    def _enough(self, choice: Choice[Option]) -> bool:
        evidence = self._evidence + evidence_of(choice)
        return self._likely(choice) is not None or hopeless(evidence, choice.rounds, _PATIENCE)

    def _likely(self, choice: Choice[Option]) -> Option | None:
        """Say and Back have to be sure."""
        if self._rounds >= _UNKEPT_ROUNDS and self._evidence + evidence_of(choice) < _TRYING:
            return None
        option, chance = max(choice.probabilities.items(), key=lambda item: item[1])
        return option if chance >= LIKELY and option not in (SAY, BACK) else None

    def _take(self, option: Option, choice: Choice[Option], rounds: list[Round]) -> None:
        self._asker.trust(choice)
        if option == UNDO:
            del self._taken[-1:]
        else:
            self._taken.append((rounds, option))
        if option not in (SAY, BACK):
            self._draft.take(option, choice.probabilities)
            self._notebook.write(self._draft.text)
        self._evidence, self._rounds = (
            self._evidence + evidence_of(choice),
            self._rounds + choice.rounds,
        )
        if choice.answer is not None or self._evidence >= _TRYING:
            self._kept, self.tried = self._draft.text, True
            self._evidence, self._rounds = 0.0, 0
            doubtful = 0 if option in (SAY, BACK) else self._draft.doubtful(ERROR)
            while len(self._taken) > doubtful:
                self._asker.label(*self._taken.pop(0))

    def _stage(self) -> dict[str, Any]:
        text = self._draft.text
        kept = sum(self._kept.startswith(text[: i + 1]) for i in range(len(text)))
        return {"question": "write", "written": text, "kept": kept}
