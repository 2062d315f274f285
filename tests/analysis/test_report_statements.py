"""What the report once said wrongly. These use public names only, so they run on any release."""

import json

import numpy as np
import pytest

import geobci
from geobci.analysis import learning_report
from support.common import save_fif
from support.people import person

pytestmark = [
    pytest.mark.filterwarnings("ignore::geobci.DataWarning"),
    pytest.mark.usefixtures("without_tsne"),
]

HANDS = ["left", "right"]
LAP = ["left", "straight", "right", "dark"]  # 35 s with no input, and 20 s at best


def write_day(folder, runs, races=()):
    """``runs`` has each name's recording and live accuracy, in the order of the day."""
    folder.mkdir(parents=True)
    entries = []
    for name, (recording, accuracy) in runs.items():
        save_fif(recording, folder / f"{name}.fif")
        entries.append(
            {"file": f"{name}.fif", "complete": True, "trials": 40, "accuracy": accuracy}
        )
    log = {"format": "geobci-day", "version": 1, "tasks": HANDS, "runs": entries}
    (folder / "day.json").write_text(json.dumps(log | {"races": list(races)}))


def run(day, wrong=0, trials=4):
    """So many trials have the other task's cue, so that a good decoder misses just those."""
    recording = person(0, trials, HANDS, day=day)
    other = dict(zip(HANDS, HANDS[::-1], strict=True))
    by_task = sorted(recording.events, key=lambda event: event[1])
    turned = [by_task[i // 2 if i % 2 else -1 - i // 2] for i in range(wrong)]
    recording.events = [(s, other[t] if (s, t) in turned else t) for s, t in recording.events]
    return recording


def report_on(folder):
    return learning_report(folder, bands=[(8, 30)], pipeline="mdm")


@pytest.fixture(scope="module")
def learner(tmp_path_factory, without_tsne):
    """From 50% to 95% in a straight line, while no other measure has a trend."""
    folder = tmp_path_factory.mktemp("users") / "ada"
    for day, accuracy in enumerate(np.linspace(0.5, 0.95, 5)):
        runs = {} if day else {"calibration-1": (run(1, trials=6), None)}
        runs["feedback-1"] = run(1, wrong=4 - day), accuracy
        if day == 4:  # a swelling gain spoils the pattern metrics' trends, and no answer
            data = runs["feedback-1"][0].data
            data[:] = (data - data.mean(axis=0)) * np.geomspace(0.4, 4, len(data))[:, None]
        races = [{"seconds": [60, 50, 65, 50, 60][day], "track": 2 * LAP}]
        write_day(folder / f"2025-03-0{day + 1}", runs, races)
    return report_on(folder)


def test_five_days_can_show_learning_in_a_user_who_races(learner):
    assert learner.summary[0].startswith("Control is improving")
    primary = learner.tables["trends"].query("family == 'primary'")
    assert primary[["measure", "q"]].to_numpy().tolist() == [["live_accuracy", 2 / 120]]


@pytest.fixture(scope="module")
def idler(tmp_path_factory, without_tsne):
    """Steady live, while the first decoder fades. On a track that is halved, they send nothing."""
    folder = tmp_path_factory.mktemp("users") / "ada"
    for day, accuracy in enumerate([0.95, 0.9, 0.95, 0.93, 0.95, 0.9, 0.925, 0.92]):
        runs = {} if day else {"calibration-1": (run(1, trials=6), None)}
        runs["feedback-1"] = run(1, wrong=day // 2, trials=3), accuracy
        laps = 4 if day < 4 else 2
        write_day(
            folder / f"2025-03-0{day + 1}", runs, [{"seconds": 35 * laps, "track": laps * LAP}]
        )
    return report_on(folder)


def test_a_shorter_track_is_no_progress(idler):
    (sentence,) = (text for text in idler.summary if "race" in text.lower())
    assert "no reliable trend" in sentence
    races = idler.tables["races"]
    assert list(races["score"]) == [0] * 8
    assert list(races["best_seconds"]) == [80] * 4 + [40] * 4


def test_the_summary_leads_with_what_the_user_got(idler):
    assert idler.summary[0].startswith("There is no clear sign")
    assert "95% on 2025-03-01 and 92% on 2025-03-08" in idler.summary[1]
    (frozen,) = (text for text in idler.summary if "frozen" in text)
    assert "It falls" in frozen and "keep recalibrating" in frozen


def test_no_run_is_scored_by_a_decoder_that_saw_a_later_one(tmp_path):
    first, feedback, later = run(1, trials=6), run(2), run(3, wrong=8)
    runs = {"calibration-1": first, "feedback-1": feedback, "calibration-2": later}
    write_day(tmp_path / "2025-03-01", {name: (each, None) for name, each in runs.items()})
    found = report_on(tmp_path).tables["runs"]
    assert list(found["file"]) == [f"{name}.fif" for name in runs]
    assert list(found["training"]) == [True, False, False]
    model = geobci.calibrate(first, HANDS, "mdm", band=(8, 30))
    assert found["accuracy"][1] == geobci.evaluate(model, feedback).trial_accuracy
