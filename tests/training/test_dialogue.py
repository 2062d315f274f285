"""A day at home as the user meets it, with no clock and no page."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import geobci
from geobci._training.home.figures import calibration_due, today_in_words
from geobci._training.notebook import Notebook
from geobci._training.screen import LANGUAGES, BoardSettings, Look, ScreenSettings
from geobci._training.talk import Words
from support.questions import hostile_probabilities
from support.speaker import Home, dialogue_of, left_alone

TASKS, LOOK, CALL = ["left", "right", "rest"], Look(ScreenSettings()), ("call", "I need help")


@pytest.fixture(scope="module")
def learner(day1):
    return geobci.calibrate(day1, TASKS, idle="rest", retrain="supervised")


@pytest.fixture
def home(learner):
    return Home(learner, geobci.SimulatedUser(TASKS, day=2))


def said(home):
    return [(each.kind, each.text) for each in home.notebook.said]


def test_the_user_does_all_that_the_menu_offers_and_it_is_learned_from(home, monkeypatch):
    lessons, learn = [], home.decoder.learn
    monkeypatch.setattr(
        home.decoder, "learn", lambda task, eeg: (lessons.append(task), learn(task, eeg))
    )
    errands = [
        ("answer", "No"),
        ("answer", "No"),
        ("phrase", "Thank you"),
        ("written", "TEA"),
        CALL,
    ]
    assert home.dialogue.asleep and home.run([*errands, ("sleep", "")], minutes=12)
    assert said(home) == errands and home.notebook.calling and home.dialogue.asleep
    assert len({each.time for each in home.notebook.said}) > 1
    assert len(lessons) > 20 and set(lessons) == set(TASKS)
    assert "questions answered" in today_in_words(home.dialogue, LOOK)
    assert calibration_due(home.dialogue, LOOK, 3, age=14) == ""
    assert "30 days ago" in calibration_due(home.dialogue, LOOK, 3, age=30)


def test_lessons_teach_the_decoder_a_task_that_has_changed(learner):
    """The two tasks swap their patterns, which only labels can mend."""
    user = geobci.SimulatedUser(["right", "left", "rest"], day=2)
    decoder = Home(learner, user).decoder

    def recognised():
        return decoder.push(user.generate(2500, "left")).probabilities[10:, 0].mean()

    before = recognised()
    for task in TASKS * 40:
        decoder.learn(task, user.generate(750, task))
    assert before < 0.2 and recognised() > 0.5


def test_a_skilled_user_writes_a_sentence_within_three_minutes(home):
    errands = [("written", "I NEED WATER")]
    home.run(errands, until=lambda stage: stage.get("question") == "write")
    assert home.run(errands, 3, lambda stage: stage["written"] == "I NEED WATER ")


def test_a_weak_user_loses_no_more_than_the_last_minutes_of_a_long_text():
    person = {"skill": "moderate", "lapses": 0.2, "seed": 12}
    run = geobci.SimulatedUser(TASKS, **person).record(20)
    model = geobci.calibrate(run, TASKS, idle="rest", retrain="supervised")
    home, goal = (
        Home(model, geobci.SimulatedUser(TASKS, day=2, **person), 12),
        "PLEASE OPEN THE WINDOW",
    )
    assert home.run([("written", goal)], 40, lambda stage: stage["written"].startswith(goal))
    assert home.run([], 30, lambda stage: stage["show"] == "asleep")
    assert home.notebook.text.startswith("PLEASE OPEN")


@pytest.mark.parametrize("interrupt", [lambda it: it.ask(), lambda it: it.hold(100)])
def test_the_carers_question_or_a_long_fault_takes_no_letter_back(home, interrupt):
    home.run(
        [("written", "I AM")], until=lambda stage: len(stage["written"]) > stage.get("kept", 9)
    )
    text = home.notebook.text
    interrupt(home.dialogue)
    assert text and home.notebook.text == home.dialogue.stage()["written"] == text


def test_two_questions_with_no_answer_put_it_to_sleep_and_nothing_is_typed(home):
    home.run([("written", "A")], until=lambda stage: stage.get("question") == "write")
    assert home.run([], 30, lambda stage: stage["show"] == "asleep")
    assert (home.notebook.text, said(home), home.dialogue.wakings) == ("", [], 1)


def test_the_carers_question_is_answered_from_sleep_and_no_answer_is_one_too(home):
    home.dialogue.ask()
    assert home.run([("answer", "Yes")], minutes=2)
    for _ in range(2):
        home.dialogue.ask()
        assert home.run([], 10, lambda stage: stage["show"] == "asleep")
    assert [text for _, text in said(home)] == ["Yes", "No answer", "No answer"]
    assert "recognised poorly" in calibration_due(home.dialogue, LOOK, 3, age=0)


def test_the_computer_is_controlled_in_spells_that_the_user_can_leave(home):
    def choose(kind):
        while (stage := home.dialogue.stage())["show"] != "choice":
            home.step(None)
        question = stage["question"]
        while (stage := home.dialogue.stage()).get("question") == question:
            (option,) = (each for each in stage["options"] if each["kind"] == kind)
            home.step(option["task"] if stage["doing"] else None)

    home.run([CALL], until=lambda stage: stage.get("question") == "menu")
    for kind in ("computer", "go_on"):
        choose(kind)
        assert home.dialogue.controlling
    choose("back")
    assert not home.dialogue.controlling and home.dialogue.stage()["text"] == "Menu"


def test_each_round_is_spoken_and_one_that_is_interrupted_begins_again(home):
    home.run([CALL], until=lambda stage: stage.get("question") == "menu" and stage["doing"])
    stage = home.dialogue.stage()
    (call,) = (each for each in stage["options"] if each["kind"] == "call")
    assert f": {call['task']}." in stage["speech"]["text"] and stage["beep"]
    home.dialogue.hold(1)
    again = home.dialogue.stage()
    assert again["options"] == stage["options"] and not again["doing"]
    assert again["speech"]["number"] != stage["speech"]["number"]
    home.dialogue.hold(60)
    assert home.dialogue.asleep


@settings(max_examples=6)
@given(hostile_probabilities(3))
def test_hostile_probabilities_wake_it_no_more_often_than_is_set(learner, rows):
    rows = np.repeat(rows, 30, axis=0)
    always = np.zeros(len(rows), int)
    decisions = geobci.Decisions(rows, always, 0.0 * always, always)
    wakings, *_ = left_alone(learner, decisions, hours=3, false_wakings=1.0)
    assert wakings <= stats.poisson.ppf(0.999, 3)


def test_the_text_is_there_after_a_restart_and_own_words_are_offered_sooner(learner, tmp_path):
    home = Home(learner, geobci.SimulatedUser(TASKS, day=2), notebook=Notebook(tmp_path / "n.json"))
    home.notebook.say("written", "CALL ZOFIA")
    home.notebook.write("CALL ")
    again = Home(learner, home.user, notebook=Notebook(tmp_path / "n.json"))
    assert again.dialogue.asleep and again.dialogue.stage()["written"] == "CALL "
    again.run([("written", "CALL ZOFIA")], until=lambda stage: stage.get("question") == "write")
    assert "ZOFIA" in [each["label"] for each in again.dialogue.stage()["options"]]


@pytest.mark.parametrize(
    ("language", "begun", "word"),
    [("en", "WAT", "WATER "), ("fr", "MERC", "MERCI "), ("de", "WASS", "WASSER ")],
)
def test_each_language_completes_its_words_and_can_spell_any(language, begun, word):
    words = Words(language, BoardSettings().letters_in(language))
    assert words.following(begun)[word] > 0.1
    for text in ("", begun, "XQZ", "A. "):
        chances = words.following(text)
        assert sum(chances.values()) == pytest.approx(1)
        assert all(chances[letter] > 0 for letter in words.letters)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_menu_is_in_the_screens_language(learner, language):
    dialogue = dialogue_of(learner, Notebook(), language=language)
    dialogue.ask()
    dialogue.advance(60)
    labels = [each["label"] for each in dialogue.stage()["options"]]
    assert labels[0] == {"en": "Yes", "fr": "Oui", "de": "Ja"}[language]
