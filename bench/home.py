"""The simulated user at home: ``python bench/home.py [FIRST_SEED LAST_SEED]``.

Each person is calibrated as the station does it, and goes on the next day, causally. Every cue
and pause counts.
"""

import sys
from pathlib import Path

import numpy as np

import geobci
from geobci._training.screen import BoardSettings

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.speaker import Home

TASKS, MINUTES = ["left", "right", "rest"], 40
USERS = {"Skilled": {}, "Moderate, 20% lapses": {"skill": "moderate", "lapses": 0.2}}
GOAL, UNSEEN = "I NEED WATER", ("PLEASE OPEN THE WINDOW", "MY LEFT SHOULDER IS COLD")
#: The words of the phrases count as the user's own, and the usual ones hold I NEED.
UNRELATED = BoardSettings(phrases=("Thank you",))


def minutes_to_write(home: Home, goal: str) -> float:
    """From the menu's Write to the whole text on the screen."""
    errands = [("written", goal)]
    home.run(errands, MINUTES, lambda stage: stage.get("question") == "write")
    began = home.seconds
    done = home.run(errands, MINUTES, lambda stage: stage["written"].strip() == goal)
    return (home.seconds - began) / 60 if done else np.inf


def figures(person: dict[str, object]) -> dict[str, float]:
    run = geobci.SimulatedUser(TASKS, **person).record(20)
    model = geobci.calibrate(run, TASKS, idle="rest", retrain="supervised")

    def home(**settings: object) -> Home:
        user = geobci.SimulatedUser(TASKS, day=2, **person)
        return Home(model, user, person["seed"], **settings)

    unprimed = {"board": UNRELATED, "texts": {"help": "Help"}}
    caller = home()
    caller.dialogue.advance(3600)
    called = caller.run([("call", "I need help")], MINUTES)
    writing = sum(minutes_to_write(home(), sentence) for sentence in UNSEEN)
    return {
        f"Minutes for `{GOAL}`": minutes_to_write(home(), GOAL),
        "The same, with none of its words in a phrase": minutes_to_write(home(**unprimed), GOAL),
        "Characters a minute, in two unseen sentences": sum(map(len, UNSEEN)) / writing,
        "Minutes to wake and call": caller.seconds / 60 if called else np.inf,
    }


def main() -> None:
    first, last = map(int, sys.argv[1:] or (1, 5))
    rows: dict[str, list[str]] = {}
    for person in USERS.values():
        found = [figures(person | {"seed": seed}) for seed in range(first, last + 1)]
        for name in found[0]:
            values = [each[name] for each in found]
            cell = f"{np.median(values):.1f} ({min(values):.1f} to {max(values):.1f})"
            rows.setdefault(name, []).append(cell)
    print("| Simulated |", " | ".join(USERS), "|\n|---|--:|--:|")
    for name, cells in rows.items():
        print(f"| {name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
