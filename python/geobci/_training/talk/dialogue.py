"""A day at home as the user meets it: asleep, woken, and then the menu and what it leads to."""

import contextlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._live import Decision
from ..._pipeline import Choice, Model, evidence_of
from ..notebook import Notebook
from ..screen import BoardSettings, Look, speaking_time
from .asking import UNASKED, Asker, Lesson, hopeless
from .options import (
    ANSWER,
    BACK,
    CALL,
    COMPUTER,
    GO_ON,
    NO,
    PHRASES,
    SAY,
    SLEEP,
    WAKE,
    WRITE,
    YES,
    Option,
)
from .scenes import Player, Scene, Script
from .settings import HomeSettings
from .words import Words
from .writing import Writing

#: The call's share bounds the false calls: 0.05 * 0.25 / 0.98 a menu, and 2.2 menus a waking.
_MENU = {CALL: 0.25, ANSWER: 0.2, PHRASES: 0.15, WRITE: 0.2, COMPUTER: 0.1, SLEEP: 0.1}
_YES_OR_NO = {YES: 0.45, NO: 0.45, BACK: 0.1}
#: A challenge is given up below a line that rises with each round, so that at rest it is short.
_WAKING_PATIENCE, _WAKING_RISE = 1.5, 0.08
_TO_HEAR_A_QUESTION = 3.0  # seconds, beside the pause
_LONGEST_HOLD = 60.0  # seconds; after that, the user is not taken to be waiting
_BETWEEN_LESSONS = 0.25  # seconds, for the decoder's refit


class _FellAsleep(Exception):
    pass


def _in_vain(challenge: Choice[Option]) -> bool:
    patience = _WAKING_PATIENCE - _WAKING_RISE * challenge.rounds
    return hopeless(evidence_of(challenge), challenge.rounds, patience)


class Dialogue:
    """It is told how much time has passed, and what was decoded.

    Attributes:
        wakings: How often it has been woken.
        unanswered: How many of the carer's questions in a row have had no answer.
    """

    def __init__(
        self,
        model: Model,
        settings: HomeSettings,
        board: BoardSettings,
        look: Look,
        notebook: Notebook,
        seed: int | None = None,
    ) -> None:
        self._settings, self._look, self._notebook = settings, look, notebook
        self._asker = Asker(model, settings, look, np.random.default_rng(seed))
        self.score, self.wakings, self.unanswered = self._asker.score, 0, 0
        self._phrases = board.phrases_in(look.language)
        written = [said.text for said in notebook.said if said.kind == "written"]
        known = [look.text("help"), *self._phrases, *written]
        self._words = Words(look.language, board.letters_in(look.language), known)
        self._window = model.settings["window"]
        self._allowance = self._held = self._since_lesson = 0.0
        self._effort, self._silences = False, 0
        self._player = Player(self._day())

    @property
    def asleep(self) -> bool:
        return bool(self._player.scene.stage["show"] == "asleep")

    @property
    def controlling(self) -> bool:
        """Whether commands are to go to other programs."""
        return bool(self._player.scene.stage["show"] == "free")

    def advance(self, seconds: float) -> None:
        earned = seconds * self._settings.false_wakings / 3600
        self._allowance = max(self._allowance, min(self._allowance + earned, UNASKED))
        self._held, self._since_lesson = 0.0, self._since_lesson + seconds
        self._player.advance(seconds)

    def hold(self, seconds: float) -> None:
        """In place of ``advance``, while the user cannot be asked or heard."""
        self._held += seconds
        if self._held > _LONGEST_HOLD and not self.asleep:
            self._player = Player(self._day())
        self._player.hold()

    def ask(self) -> None:
        """The carer has asked something. It goes back to sleep afterwards, if it was asleep."""
        self._player = Player(
            self._carers_question(stay_awake=not self.asleep and not self._player.scene.quiet)
        )

    def send(self, decision: Decision) -> None:
        self._effort |= decision.command is not None
        if self._player.in_task:
            self._player.scene.decisions.append(decision)

    def add(self, samples: Any) -> None:
        if self._player.in_task:
            self._player.scene.samples.append(samples)

    def lesson(self) -> Lesson | None:
        """One for the decoder, at a time when it can do without the stream for a window."""
        free = self._player.before_task > self._window and not self.controlling
        if not (free and self._asker.lessons and self._since_lesson >= _BETWEEN_LESSONS):
            return None
        self._since_lesson = 0.0
        return self._asker.lessons.popleft()

    def stage(self) -> dict[str, Any]:
        last = self._notebook.said[-1:]
        stage = {"written": self._notebook.text, "said": last[0]._asdict() if last else None}
        return stage | self._player.stage()

    def _day(self, awake: bool = False) -> Script[None]:
        while True:
            if not awake:
                yield from self._sleep()
            awake, self._silences = False, 0
            with contextlib.suppress(_FellAsleep):
                yield from self._menu()
            yield self._saying(self._look.text("asleep"))

    def _sleep(self) -> Script[None]:
        """Time earns an allowance of false wakings, which each challenge stakes and gives back in
        proportion to its evidence. That is a fair game for any EEG that ignores the cues, and a
        waking is a win of 1. So no more of them are to be expected than were earned."""
        while True:
            self._effort = False
            yield Scene(
                {"show": "asleep"}, math.inf, until=lambda: self._effort and self._allowance > 0
            )
            staked, self._allowance = self._allowance, 0.0
            choice = self._asker.choice({WAKE: 1}, unasked=staked)
            rounds = yield from self._asker.rounds(
                choice, {"question": "wake"}, _in_vain, quiet=True
            )
            if choice.answer is not None:
                self.wakings += 1
                self._asker.trust(choice)
                self._asker.label(rounds, WAKE)
                return
            self._allowance = min(0.5, self._allowance + staked * math.exp(evidence_of(choice)))
            yield Scene({"show": "asleep"}, self._settings.pause)  # the last task dies away

    def _menu(self) -> Script[None]:
        while (chosen := (yield from self._question("menu", _MENU))) != SLEEP:
            if chosen == CALL:
                yield self._said("call", self._look.text("help"))
            elif chosen == ANSWER:
                while self._counted((yield from self._yes_or_no())) != BACK:
                    pass
            elif chosen == PHRASES:
                yield from self._phrase()
            elif chosen == WRITE:
                yield from self._write()
            elif chosen == COMPUTER:
                yield from self._control()

    def _yes_or_no(self) -> Script[Option | None]:
        yield self._saying(self._look.text("answer"), _TO_HEAR_A_QUESTION)
        answer = yield from self._asker.question("answer", _YES_OR_NO)
        if answer != BACK:
            yield self._said("answer", self._look.text(answer.kind if answer else "no_answer"))
        return answer

    def _carers_question(self, stay_awake: bool) -> Script[None]:
        answer = yield from self._yes_or_no()
        self.unanswered = 0 if answer else self.unanswered + 1
        yield from self._day(stay_awake and answer is not None)

    def _phrase(self) -> Script[None]:
        options = dict.fromkeys([*(Option("phrase", each) for each in self._phrases), BACK], 1.0)
        while (chosen := (yield from self._question("phrases", options))) is None:
            pass
        if chosen != BACK:
            yield self._said("phrase", chosen.text)

    def _write(self) -> Script[None]:
        yield self._saying(self._look.text("write"))
        while True:
            writing = Writing(self._asker, self._words, self._notebook, self._settings)
            ending = yield from writing.script()
            self._silences *= not writing.tried
            if self._counted(ending) == BACK:
                return
            if ending == SAY:
                self._words.learn(text := self._notebook.text.strip())
                yield self._said("written", text)

    def _control(self) -> Script[None]:
        """In spells, since every command goes to the other program and none could end it."""
        chosen: Option | None = GO_ON
        while chosen != BACK:
            if chosen == GO_ON:
                yield Scene({"show": "free"}, self._settings.computer, self._look.text("computer"))
            chosen = yield from self._question("computer", {GO_ON: 0.6, BACK: 0.4})

    def _question(self, name: str, prior: Mapping[Option, float]) -> Script[Option | None]:
        yield self._saying(self._look.text(name))
        return self._counted((yield from self._asker.question(name, prior)))

    def _counted(self, answer: Option | None) -> Option | None:
        self._silences = 0 if answer else self._silences + 1
        if self._silences == 2:
            raise _FellAsleep
        return answer

    def _said(self, kind: str, text: str) -> Scene:
        self._notebook.say(kind, text)
        scene = self._saying(text, self._settings.pause)
        scene.stage["show"] = "said"
        return scene

    def _saying(self, text: str, longer: float = 0.0) -> Scene:
        seconds = max(self._settings.pause, speaking_time(text)) + longer
        return Scene({"show": "text", "text": text}, seconds, text)
