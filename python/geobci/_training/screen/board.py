"""The switch-scanning board: a light passes over the rows, and then over the chosen row's cells."""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._live import Decision, Holding, sent_commands
from ..._pipeline import GATED, Model
from ..._support import number, one_of, option, optional, require_known, several, text
from ..notebook import Notebook
from .look import Look
from .speech import speech_of
from .texts import LETTERS, PHRASES

_COLUMNS = 6
_URGENT = 2  # phrases, in the first row
_MOST_LETTERS, _MOST_PHRASES, _LONGEST_PHRASE = 42, _URGENT + _COLUMNS, 40


def _text_or_none(value: Any) -> Any:
    return optional(text)(None if value == "" else value)


@dataclass(frozen=True)
class BoardSettings:
    """docs/training.md describes each field. Phrases and letters default to the language's."""

    select: str | None = option(None, _text_or_none)
    second: str | None = option(None, _text_or_none)
    mode: str = option("undo", one_of("undo", "step"))
    seconds: float = option(4.0, number(0.5, 60))
    phrases: tuple[str, ...] = option((), several(text))
    letters: str | None = option(None, _text_or_none)

    def __post_init__(self) -> None:
        if self.phrases[_MOST_PHRASES:] or any(len(p) > _LONGEST_PHRASE for p in self.phrases):
            raise ValueError(
                f"board.phrases has room for {_MOST_PHRASES} of {_LONGEST_PHRASE} characters."
            )
        if self.letters and not (len(self.letters) <= _MOST_LETTERS and self.letters.isprintable()):
            raise ValueError(f"board.letters has room for {_MOST_LETTERS} printable characters.")
        if self.mode == "step" and not self.second:
            raise ValueError('board.mode = "step" needs a command that steps, in board.second.')

    def phrases_in(self, language: str) -> list[str]:
        return list(dict.fromkeys(self.phrases or PHRASES[language]))

    def letters_in(self, language: str) -> str:
        return self.letters or LETTERS[language]


class _Cell(NamedTuple):
    """``kind`` is yes, no, undo, help, clear, letter or phrase."""

    kind: str
    text: str = ""


_UNDO = _Cell("undo")


class Board:
    """One effort is one press, and the light waits while no press could be made: until the user
    has let go, and while a blink gates the decoder. Answers and phrases stand apart from the text,
    so that one can be given in the middle of a word."""

    def __init__(
        self, settings: BoardSettings, model: Model, look: Look, notebook: Notebook | None = None
    ) -> None:
        commands = sent_commands(model)
        for name in filter(None, (settings.select, settings.second)):
            require_known("command for the board:", name, commands)
        others = [name for name in commands if name != settings.second]
        self._select = settings.select or next(iter(others), None)
        if self._select in (None, settings.second):
            raise ValueError("board.select and board.second must be different commands.")
        self._settings, self._holding = settings, Holding(model)
        self._look, self._notebook = look, notebook or Notebook()
        own = (words for words in settings.phrases_in(look.language) if words != look.text("help"))
        phrases = [_Cell("phrase", words) for words in own]
        last = [*phrases[_URGENT:], _Cell("clear")]
        self._rows = [
            [_Cell("yes"), _Cell("no"), _UNDO, _Cell("help"), *phrases[:_URGENT]],
            *_letter_rows(settings.letters_in(look.language)),
            *(last[first : first + _COLUMNS] for first in range(0, len(last), _COLUMNS)),
        ]
        self._history = [self._notebook.text]
        self._said: dict[str, str] | None = None
        self._speech: dict[str, Any] | None = None
        self._row, self._presses = 0, 0
        self._column: int | None = None
        self._lit = self._elapsed = 0.0  # seconds
        self._is_held = self._is_gated = False

    @property
    def text(self) -> str:
        return self._history[-1]

    def advance(self, seconds: float) -> None:
        self._elapsed += seconds
        if self._settings.mode != "step" and not (self._is_held or self._is_gated):
            self._lit += seconds
            if self._lit >= self._settings.seconds:
                self._step()

    def send(self, decision: Decision) -> None:
        begins = self._holding.follow(decision)
        if begins and decision.command in (self._select, self._settings.second):
            self._presses, self._lit = self._presses + 1, 0.0
            if decision.command == self._select:
                self._choose()
            elif self._settings.mode == "step":
                self._step()
            else:
                self._go_back()
        held, self._is_gated = self._holding.command, decision.artifact >= GATED
        self._is_held = held is not None and held in (self._select, self._settings.second)

    def stage(self) -> dict[str, Any]:
        settings = self._settings
        return {
            "show": "board",
            "rows": [[cell._asdict() for cell in row] for row in self._rows],
            "row": self._row,
            "column": self._column,
            "passed": self._lit / settings.seconds,
            "held": self._is_held or self._is_gated,
            "written": self.text,
            "said": self._said,
            "speech": self._speech,
            "commands": {"choose": self._select, settings.mode: settings.second},
            "beep": self._presses,
        }

    def result(self) -> dict[str, Any]:
        """Of what stands on the board, or was cleared from it. What was undone does not count."""
        steps = itertools.pairwise(self._history)
        characters = sum(len(after) > len(before) for before, after in steps)
        pace = 60 * characters / self._elapsed if self._elapsed else 0.0
        return {"characters": characters, "characters_a_minute": round(pace, 2)}

    def wanted(self, goal: str) -> str | None:
        """The task of a simulated user who writes ``goal``, and starts only once a cell is lit."""
        goal, second, steps = goal.upper(), self._settings.second, self._settings.mode == "step"
        if self._is_held or self.text == goal:
            return None
        cell = _Cell("letter", goal[len(self.text)]) if goal.startswith(self.text) else _UNDO
        row = self._rows[self._row]
        if (
            second
            and not steps
            and (cell == _UNDO or (self._column is not None and cell not in row))
        ):
            return second
        if cell in (row if self._column is None else [row[self._column]]):
            return self._select
        return second if steps else None

    def _step(self) -> None:
        self._lit = 0.0
        if self._column is None:
            self._row = (self._row + 1) % len(self._rows)
        elif self._column + 1 < len(self._rows[self._row]):
            self._column += 1
        else:  # which is the way out of a wrong row
            self._row, self._column = 0, None

    def _choose(self) -> None:
        if self._column is None:
            self._column = 0
            return
        cell, self._row, self._column = self._rows[self._row][self._column], 0, None
        if cell == _UNDO:
            self._go_back()
        elif cell.kind in ("letter", "clear"):
            self._history.append(self.text + cell.text if cell.text else "")
            self._said = None
            self._notebook.write(self.text)
        else:
            words = cell.text or self._look.text(cell.kind)
            self._notebook.say({"help": "call", "phrase": "phrase"}.get(cell.kind, "answer"), words)
            self._said, self._speech = self._notebook.said[-1]._asdict(), speech_of(words)

    def _go_back(self) -> None:
        """An answer is taken back, and no earlier one takes its place."""
        if self._column is None and self._said:
            self._said = None
        elif self._column is None:
            self._history = self._history[:-1] or [self.text[:-1]]
            self._notebook.write(self.text)
        self._row, self._column = 0, None


def _letter_rows(letters: str) -> list[list[_Cell]]:
    """The earlier a letter comes, the fewer steps it takes to reach."""
    unique = list(dict.fromkeys(letters if " " in letters else " " + letters))
    places = sorted((divmod(i, _COLUMNS) for i in range(len(unique))), key=sum)
    cells = sorted(zip(places, unique, strict=True))
    rows = itertools.groupby(cells, lambda cell: cell[0][0])
    return [[_Cell("letter", letter) for _, letter in row] for _, row in rows]
