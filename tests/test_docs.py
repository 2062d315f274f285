"""The manual's examples run, its links lead somewhere, and it leaves no public name out."""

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
from geobci._training.screen.texts import texts_in
from geobci.analysis._comparison.study_file import read_study
from geobci.cli._app import app
from support.common import altered
from support.live import Amplifier, stored_recording

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted(DOCS.glob("*.md"))]
#: So that a page whose examples are no longer found fails, and does not pass with nothing run.
WITH_COMMANDS = {
    DOCS / "outputs.md",
    ROOT / "README.md",
    *(DOCS / f"{name}.md" for name in ("amplifier", "comparison", "learning", "prediction")),
    DOCS / "tutorial.md",
    *(DOCS / f"{name}.md" for name in ("commands", "electrodes", "pools", "settings", "training")),
    DOCS / "embedding.md",
    DOCS / "home.md",
}
WITH_PYTHON = {
    ROOT / "README.md",
    *(DOCS / f"{name}.md" for name in ("amplifier", "embedding", "learning", "numerics")),
    *(DOCS / f"{name}.md" for name in ("prediction", "pyriemann", "recordings", "settings")),
    *(DOCS / f"{name}.md" for name in ("commands", "electrodes", "pools", "training")),
    DOCS / "choices.md",
}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def blocks(name, language):
    text = (DOCS / name).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def lab(tmp_path, monkeypatch, model):
    """The files that the examples take for granted."""
    monkeypatch.chdir(tmp_path)
    (day := Path("users/ada/2025-03-03")).mkdir(parents=True)
    model.save("pilot.geobci")
    model.save(day / "model-1.geobci")
    model.decoder().save_state(day / "race-1.geobci-state")
    Path(stored_recording(day)).rename(day / "race-1.xdf")


@each_page
def test_python_examples_run(page, lab, day2, tmp_path):
    names, examples = {"__name__": "example"}, blocks(page, "python")
    assert bool(examples) == (page in WITH_PYTHON)
    for code in examples:
        with contextlib.ExitStack() as needs, warnings.catch_warnings(action="ignore"):
            if "run_live" in code:
                needs.enter_context(Amplifier(day2, tmp_path, name="my amplifier"))
            exec(compile(code, page.name, "exec"), names)


@each_page
def test_commands_take_the_options_that_are_shown(page):
    group = typer.main.get_command(app)
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("geobci ")]
    assert bool(commands) == (page in WITH_COMMANDS)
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
    (settings,), (training,), (study,) = (
        [tomllib.loads(block) for block in blocks(name, "toml")]
        for name in ("settings.md", "training.md", "comparison.md")
    )
    markers = {name: marker for marker, name in settings["events"].items()}
    numbered = altered(day1, events=[(sample, markers[name]) for sample, name in day1.events])
    assert geobci.calibrate(numbered, settings=settings).settings["notch"] == 60
    assert DaySettings.read(training).protocol == DaySettings().protocol  # it shows the defaults
    (home,) = map(tomllib.loads, blocks("home.md", "toml"))
    assert home["home"] == dataclasses.asdict(DaySettings.read(home).home)
    assert DaySettings.read(home) == DaySettings()
    Path("ada").mkdir()
    for name in ("day1_run1", "day2_a", "day2_b", "rest1", "rest2"):
        Path("ada", f"{name}.xdf").touch()
    (subject,) = read_study(study, None, {}).subjects
    assert [len(day.runs) for day in subject.days] == [1, 2]


def test_the_pages_on_outputs_and_the_screen_are_true_and_whole():
    (outputs,), (screen,) = (blocks(name, "toml") for name in ("outputs.md", "screen.md"))
    assert OutputSettings.read(tomllib.loads(outputs)).keys["right"].hold is True
    assert DaySettings.read(tomllib.loads(screen)).screen.language == "fr"
    text = "".join((DOCS / name).read_text("utf-8") for name in ("outputs.md", "screen.md"))
    names = [*CUES, *texts_in("en"), *(name for name in KEY_NAMES if not name[-1].isdigit())]
    assert not [name for name in names if f"`{name}`" not in text]


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_reference_has_every_public_name():
    text = (DOCS / "api.md").read_text("utf-8")
    modules = (geobci, geobci.geometry, geobci.covariance, geobci.filters, geobci.analysis)
    names = {name for module in modules for name in module.__all__}
    names |= {
        name for cls in (geobci.Model, geobci.Decoder) for name in vars(cls) if name[0] != "_"
    }
    assert not {name for name in names if not re.search(rf"[`.]{name}\b", text)}


def test_the_settings_page_has_every_setting():
    text = (DOCS / "settings.md").read_text("utf-8")
    names = {
        f.name
        for cls in (Settings, *GATES.values(), *RULES.values())
        for f in dataclasses.fields(cls)
        if f.metadata
    }
    assert not {name for name in names | {*GATES, *RULES} if f"`{name}`" not in text}
