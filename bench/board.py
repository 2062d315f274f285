"""Characters a minute on the scanning board, for the simulated user: ``python bench/board.py``.

Each person is calibrated as the station does it, and writes on the next day, causally.
"""

import itertools
import sys
from pathlib import Path

import numpy as np

import geobci
from geobci._training.screen import Board, BoardSettings, Look, ScreenSettings

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.typist import write

TASKS, GOAL, MINUTES, SEEDS = ["left", "right", "rest"], "OPEN THE WINDOW", 10, range(1, 6)
BOARDS = {
    "One command": BoardSettings(),
    "One command, 2.5 s a step": BoardSettings(seconds=2.5),
    "The second undoes": BoardSettings(second="right"),
    "The second steps": BoardSettings(second="right", mode="step"),
}
USERS = {"Skilled": {}, "Moderate, 20% lapses": {"skill": "moderate", "lapses": 0.2}}


def paces(person: dict[str, object], budget: float) -> list[float]:
    """For each board. Only what is right from the start of the text counts."""
    run = geobci.SimulatedUser(TASKS, **person).record(20)
    model = geobci.calibrate(
        run, TASKS, idle="rest", rules={"intent": {"repeat": True}}, false_commands=budget
    )
    found = []
    for settings in BOARDS.values():
        board = Board(settings, model, Look(ScreenSettings()))
        seconds = write(board, GOAL, geobci.SimulatedUser(TASKS, day=2, **person), model, MINUTES)
        right = sum(GOAL.startswith(board.text[: i + 1]) for i in range(len(board.text)))
        found.append(60 * right / seconds)
    return found


def main() -> None:
    print("| Simulated user | Budget |", " | ".join(BOARDS), "|\n|---|--:|" + "--:|" * len(BOARDS))
    for (name, person), budget in itertools.product(USERS.items(), (1, 3)):
        by_board = np.transpose([paces(person | {"seed": seed}, budget) for seed in SEEDS])
        cells = (f"{np.median(p):.1f} ({p.min():.1f} to {p.max():.1f})" for p in by_board)
        print(f"| {name} | {budget} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
