"""What the user can choose."""

from typing import NamedTuple


class Option(NamedTuple):
    """``kind`` is letter, word or phrase, with a text. Any other is a key of the texts."""

    kind: str
    text: str = ""


CALL, ANSWER, PHRASES = Option("call"), Option("answer"), Option("phrases")
WRITE, COMPUTER, SLEEP = Option("write"), Option("computer"), Option("sleep")
YES, NO, BACK, GO_ON = Option("yes"), Option("no"), Option("back"), Option("go_on")
UNDO, SAY, WAKE = Option("undo"), Option("say"), Option("wake")
