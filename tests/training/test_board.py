"""The switch-scanning board."""

import numpy as np
import pytest

import geobci
from geobci._support import build
from geobci._training.notebook import Notebook
from geobci._training.screen import LANGUAGES, Board, BoardSettings, Look, ScreenSettings
from support.typist import write

TASKS = ["left", "right", "rest"]


def board_of(model, language="en", notebook=None, **settings):
    look = Look(ScreenSettings(language))
    return Board(build(BoardSettings, settings, "board"), model, look, notebook)


def decide(board, command, evidence, artifact=0.0):
    board.send(geobci.Decision(0.0, np.ones(3) / 3, artifact, command, 0.0, np.full(3, evidence)))


def play(board, moves):
    """A dot waits for a step, and l and r are efforts."""
    for move in moves:
        if move == ".":
            board.advance(4)
        else:
            decide(board, {"l": "left", "r": "right"}[move], 0.9)
            for _ in range(9):  # the rule sends nothing within a second of a command
                decide(board, None, 0.0)
    stage = board.stage()
    return stage["written"], stage["said"] and stage["said"]["text"]


def test_one_command_reaches_letters_answers_phrases_and_undo(steering):
    board = board_of(steering, letters="ABCDEFGH", phrases=["Help", "Pain", "Tea, please"])
    assert play(board, ".l.l") == ("A", None)
    assert play(board, "..ll") == ("AB", None)
    assert play(board, "l.l") == ("AB", "No")
    assert play(board, "...ll") == ("AB", "Tea, please")
    assert play(board, "...l.l") == ("", None)  # cleared
    assert play(board, "l..l") == ("AB", None)  # no old answer comes back
    assert play(board, "l..l") == ("A", None)
    assert play(board, "..l..." + "r" + "ll") == ("A", "Yes")  # a wrong row runs out
    assert board.result() == {"characters": 1, "characters_a_minute": round(60 / (4 * 21), 2)}
    assert play(board, "l....l") == ("A", "Help")
    assert play(board, "l..l") == ("A", None)
    assert play(board, "l..l" * 2) == ("", None)


def test_the_text_outlasts_the_board_and_undo_ends_no_call(steering, tmp_path):
    board = board_of(steering, notebook=Notebook(tmp_path / "notebook.json"))
    assert play(board, ".l.l" * 2 + "l...l") == ("EE", "I need help")
    assert play(board, "l..l") == ("EE", None)
    notebook = Notebook(tmp_path / "notebook.json")
    assert play(board_of(steering, notebook=notebook), "l..l") == ("E", None) and notebook.calling


def test_a_second_command_undoes_or_steps(steering):
    board = board_of(steering, second="right")
    assert play(board, ".l.l" * 2 + "..lr") == ("EE", None)  # it first leaves the row
    assert play(board, "r") == ("E", None)
    board = board_of(steering, select="right", second="left", mode="step")
    assert play(board, "l...rl.r") == ("E", None)


def test_an_effort_that_is_kept_up_presses_once_and_the_light_waits(steering):
    board = board_of(steering)
    for _ in range(3):
        decide(board, "left", 0.9)
        board.advance(4)
    assert (board.stage()["column"], board.stage()["said"]) == (0, None)


def test_the_light_waits_for_a_blink_to_pass(steering):
    board = board_of(steering)
    for artifact, row in [(1.0, 0), (0.0, 1)]:
        decide(board, None, 0.0, artifact)
        board.advance(4)
        assert board.stage()["row"] == row


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_the_whole_alphabet(steering, language):
    rows = board_of(steering, language).stage()["rows"]
    letters = [cell["text"] for row in rows for cell in row if cell["kind"] == "letter"]
    assert len(set(letters)) == len(letters) and set(letters) > set(" ABCDEFGHIJKLMNOPQRSTUVWXYZ")


@pytest.mark.parametrize("settings", [{}, {"second": "right"}, {"second": "right", "mode": "step"}])
def test_the_simulated_user_writes_a_word(steering, settings):
    board = board_of(steering, **settings)
    write(board, "tea", geobci.SimulatedUser(TASKS, day=2), steering, minutes=6)
    assert board.text == "TEA"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"select": "rest"}, "choices are: left, right"),
        ({"select": "left", "second": "left"}, "must be different"),
        ({"mode": "step"}, "needs a command that steps"),
        ({"phrases": list("123456789")}, "room for 8"),
        ({"seconds": 0}, "board.seconds must be"),
    ],
)
def test_wrong_settings_are_explained(steering, settings, message):
    with pytest.raises(ValueError, match=message):
        board_of(steering, **settings)
