"""Turns the docstrings' Sphinx roles, and their names of pages, into links."""

import re
from typing import Any

import griffe

import geobci
import geobci.analysis

_MODULES = (geobci, geobci.geometry, geobci.covariance, geobci.filters, geobci.analysis)
_PATHS = {
    name: f"{module.__name__}.{name}"
    for module in _MODULES[::-1]
    for name in module.__all__
    if callable(getattr(module, name))
}


def _link(role: re.Match[str]) -> str:
    name = role[1].removeprefix("geobci.")
    first, dot, member = name.partition(".")
    return f"[`{name}`][{_PATHS[first]}{dot}{member}]" if first in _PATHS else f"`{name}`"


class Links(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            text = re.sub(r":(?:func|meth|class|attr|mod):`~?([\w.]+)`", _link, obj.docstring.value)
            obj.docstring.value = re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", text)
