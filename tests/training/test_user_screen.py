"""The user's screen in a real browser, shown one stage after another."""

import re

import pytest

from geobci._race import Race
from geobci._support import build
from geobci._training.screen import CUES, LANGUAGES, Look, ScreenSettings
from geobci._training.screen.texts import texts_in
from geobci._training.web import serving
from support.pages import browser_pages

MARKUP = "<img src=x>"


class Stagehand:
    """A host that shows whatever it is given."""

    def __init__(self):
        self.look, self.stage, self.frames = Look(ScreenSettings()), {"show": "pause"}, 0

    def answer(self, screen, message):
        self.frames += 1
        return self.look.view(screen, self.stage) | {"clock": 0.0}

    def leave(self, screen):
        pass


@pytest.fixture(scope="module")
def show():
    host = Stagehand()
    with serving(host, 0) as address, browser_pages(address) as (page,):
        page.set_viewport_size({"width": 1366, "height": 768})

        def draw(stage, **settings):
            host.look = Look(build(ScreenSettings, settings)) if settings else host.look
            host.stage, due = stage, host.frames + 3
            while host.frames < due:
                page.wait_for_timeout(20)
            return page

        yield draw


def cue(task, number=1, **more):
    return {"show": "cue", "task": task, "cue": number} | more


def test_bars_grow_the_way_their_cues_point(show):
    tasks = {"droite": (1, 0), "pieds": (0, 1), "linke Hand": (-1, 0), "song": (0, -1)}
    bars = [{"name": task, "length": 0.25, "cued": task == "droite"} for task in tasks]
    page = show(cue("droite", bars=bars), language="fr")
    page.wait_for_function("document.getAnimations().length === 0")

    def middle(locator):
        box = locator.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def way(start, end):
        return tuple((b - a > 5) - (b - a < -5) for a, b in zip(start, end, strict=True))

    for trough, direction in zip(page.locator(".arm .trough").all(), tasks.values(), strict=True):
        assert way(middle(page.locator("#symbol")), middle(trough)) == direction
        assert way(middle(trough.locator("div")), middle(trough)) == direction
    shape = page.get_attribute("#shape", "d")
    assert show(cue("right")).get_attribute("#shape", "d") == shape
    assert page.inner_text("#words") == "droite"


def test_a_task_takes_any_cue_or_a_picture(show, tmp_path):
    shapes = {name: name for name in CUES if name != "sum"}
    (file := tmp_path / "palm.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="12" height="9"/>'
    )
    cues, names = shapes | {"song": MARKUP}, {"song": MARKUP}
    page = show(cue("rest"), cues=cues, names=names, pictures={"rest": str(file)})
    page.wait_for_function("document.getElementById('picture').naturalWidth === 12")
    assert page.is_visible("#picture") and not page.get_attribute("#shape", "d")
    assert len({show(cue(name)).get_attribute("#shape", "d") for name in shapes} - {""}) == 9
    assert show(cue("song")).inner_text("#glyph") == page.inner_text("#words") == MARKUP
    assert show(cue("constructor")).inner_text("#words") == "constructor"
    assert page.locator("#stage img:visible").count() == 0


def test_each_trial_of_subtraction_has_a_sum_of_its_own(show):
    sums = [show(cue("mental subtraction", n)).inner_text("#glyph") for n in (1, 2, 3, 4, 5, 1)]
    assert all(re.fullmatch(r"\d{3} \u2212 \d{2}", each) for each in sums)
    assert len(set(sums)) == 5 and sums[0] == sums[-1]


def test_the_race_says_which_task_does_what_and_runs_end_with_their_score(show):
    race, tasks = Race(["dark", "left"]), {"left": "left", "dark": "feet", "straight": None}
    page = show(race.view() | {"tasks": tasks}, language="de", texts={"nothing": "warten"})
    assert page.locator("#legend span").all_inner_texts() == ["links", "Füße", "warten"]
    assert page.inner_text("#legend .now small") == "Licht"
    score = {"show": "score", "right": 7, "trials": 10}
    assert show(score).inner_text("#words") == "7 von 10 erkannt"


def test_every_language_has_the_same_blanks_to_fill():
    blanks = [
        {key: set(re.findall(r"{\w+}", words)) for key, words in texts_in(language).items()}
        for language in LANGUAGES
    ]
    assert blanks[0] == blanks[1] == blanks[2]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"language": "es"}, "one of 'en', 'fr', 'de'"),
        ({"texts": {"welcom": "Hola"}}, "Did you mean 'welcome'"),
        ({"cues": {"left": "far too long a cue"}}, "Shorten it to 12"),
        ({"pictures": {"left": "notes.txt"}}, "A picture ends in"),
        ({"pictures": {"left": "missing.png"}}, "missing.png"),
    ],
)
def test_wrong_settings_are_explained(settings, message):
    with pytest.raises((ValueError, FileNotFoundError), match=message):
        Look(build(ScreenSettings, settings))
