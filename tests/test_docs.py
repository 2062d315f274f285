"""The manual's examples run, its links lead somewhere, and it leaves no public name out."""

import dataclasses
import re
import warnings
from pathlib import Path

import pytest

import geobci
import geobci.analysis
from geobci.pipelines._gates import GATES
from geobci.pipelines._rules import RULES
from geobci.pipelines._settings import Settings

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run -->\s*)?^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    text, names = page.read_text(), {"__name__": "example"}
    monkeypatch.chdir(tmp_path)
    for needs_more, code in BLOCK.findall(text):
        compiled = compile(code, page.name, "exec")
        if not needs_more:
            with warnings.catch_warnings(action="ignore"):
                exec(compiled, names)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text()
    modules = (geobci, geobci.geometry, geobci.covariance, geobci.filters, geobci.analysis)
    names = {name for module in modules for name in module.__all__}
    names |= {
        name for cls in (geobci.Model, geobci.Decoder) for name in vars(cls) if name[0] != "_"
    }
    assert not {name for name in names if not re.search(rf"[`.]{name}\b", text)}


def test_the_settings_page_has_every_setting():
    text = (ROOT / "docs" / "settings.md").read_text()
    names = {
        f.name
        for cls in (Settings, *GATES.values(), *RULES.values())
        for f in dataclasses.fields(cls)
    }
    assert not {name for name in names | {*GATES, *RULES} if f"`{name}`" not in text}
