"""The manual's examples run, its links lead somewhere, and it stays short and whole."""

import contextlib
import dataclasses
import re
import shlex
import tomllib
import warnings
from pathlib import Path

import pytest
import typer

import geobci
import geobci.analysis
from geobci._live import KEY_NAMES, OutputSettings
from geobci._pipeline.stages.command_rules import RULES
from geobci._pipeline.stages.gates import GATES
from geobci._pipeline.stages.settings import Settings
from geobci._training.day.settings import DaySettings
from geobci._training.screen import CUES
from geobci.analysis._comparison.study_file import read_study
from geobci.cli._app import app
from support.common import altered
from support.live import Amplifier, stored_recording
from support.manual import DOCS, PAGES, ROOT, blocks, shell_lines

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


@pytest.fixture
def lab(tmp_path, monkeypatch, model):
    """The files that the examples take for granted."""
    monkeypatch.chdir(tmp_path)
    (day := Path("users/ada/2025-03-03")).mkdir(parents=True)
    model.save("pilot.geobci")
    model.save(day / "model-1.geobci")
    model.decoder().save_state(day / "race-1.geobci-state")
    Path(stored_recording(day)).rename(day / "race-1.xdf")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, lab, day2, tmp_path):
    names, examples = {"__name__": "example"}, blocks(page, "python")
    for code in examples:
        with contextlib.ExitStack() as needs, warnings.catch_warnings(action="ignore"):
            if "run_live" in code:
                needs.enter_context(Amplifier(day2, tmp_path, name="my amplifier"))
            exec(compile(code, page.name, "exec"), names)


@each_page
def test_commands_take_the_options_that_are_shown(page):
    group = typer.main.get_command(app)
    commands = [shlex.split(line) for line in shell_lines(page) if line.startswith("geobci ")]
    for _, name, *arguments in commands:
        assert group.commands[name].make_context(name, arguments).params


@each_page
def test_no_example_escapes_by_the_spelling_of_its_fence(page):
    openings = re.findall(r"^( *)(?:```|~~~)(.*)", page.read_text("utf-8"), re.MULTILINE)[::2]
    for indent, language in openings:
        assert language in ("", "text", "cmake", "cpp") or (
            language in ("python", "sh", "toml") and not indent
        )


def test_toml_examples_are_taken(day1, lab):
    (settings,), (training, screen), (study,), (outputs,) = (
        [tomllib.loads(block) for block in blocks(name, "toml")]
        for name in ("settings.md", "training.md", "comparison.md", "outputs.md")
    )
    markers = {name: marker for marker, name in settings["events"].items()}
    numbered = altered(day1, events=[(sample, markers[name]) for sample, name in day1.events])
    assert geobci.calibrate(numbered, settings=settings).settings["notch"] == 60
    shown, defaults = DaySettings.read(training), DaySettings()
    assert (shown.protocol, training["home"]) == (defaults.protocol, vars(defaults.home))
    assert DaySettings.read(screen).screen.language == "fr"
    assert OutputSettings.read(outputs).keys["right"].hold is True
    Path("ada").mkdir()
    for name in ("day1_run1", "day2_a", "day2_b", "rest1", "rest2"):
        Path("ada", f"{name}.xdf").touch()
    (subject,) = read_study(study, None, {}).subjects
    assert [len(day.runs) for day in subject.days] == [1, 2]


def test_what_a_user_must_read_stays_short():
    def words(pages):
        return sum(len(page.read_text("utf-8").split()) for page in pages)

    navigation = (ROOT / "mkdocs.yml").read_text("utf-8").partition("nav:")[2]
    first = re.findall(r"[\w-]+\.md", navigation.partition("- Reference:")[0])
    assert 0 < words(DOCS / name for name in first) < 10_000 and words(PAGES) < 25_000


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_settings_page_has_every_setting():
    text = "".join((DOCS / name).read_text("utf-8") for name in ("settings.md", "training.md"))
    names = {
        f.name
        for cls in (Settings, *GATES.values(), *RULES.values())
        for f in dataclasses.fields(cls)
        if f.metadata
    }
    names |= {*GATES, *RULES, *CUES, *(name for name in KEY_NAMES if not name[-1].isdigit())}
    assert not {name for name in names if f"`{name}`" not in text}
