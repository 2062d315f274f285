"""The borders between packages. import-linter holds their order; see pyproject.toml."""

import ast
import functools
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "python" / "geobci"
MODULES = sorted(PACKAGE.rglob("*.py"))
PUBLIC = [PACKAGE / name for name in ("analysis", "classifiers", "cli")]
#: Those of named tuples, and where MNE keeps what a header says.
FOREIGN = {"_asdict", "_fields", "_make", "_replace", "_raw_extras"}
CORE_LAYERS = [
    *("simd", "approximation", "linalg", "logarithms", "geometry", "signal", "whole_cap"),
    *("channels", "linear", "centering", "learning", "classify", "features", "cap", "commands"),
    *("online", "stored", "analysis"),
]


def imports_of(path):
    """Each relative import: the file or folder that it names, and what it takes from there."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            yield source, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom | ast.Import):
            assert not re.match(r"(from|import) geobci", ast.unparse(node)), path


@functools.cache
def offered_by(package):
    listing = max(package.glob("__init__.py*"))  # the stub, if there is one
    return {name for _, names in imports_of(listing) for name in names}


def test_neighbours_use_only_what_a_packages_init_offers():
    for path in MODULES:
        for source, names in imports_of(path):
            assert not any(name[0] == "_" for name in names) or source == PACKAGE, (path, names)
            entered = [p for p in (source, *source.parents) if p.is_dir() and p not in path.parents]
            walls = [package for package in entered if package not in PUBLIC]
            if walls or source.parent in entered:
                assert source.is_dir() and walls in ([], [source]), f"{path} reaches into {source}"
                assert set(names) <= offered_by(source), (path, names)


def test_private_members_stay_in_their_file():
    for path in MODULES:
        nodes = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if is_private_member(n)]
        on_self = {node.attr for node in nodes if ast.unparse(node.value) == "self"}
        assert {node.attr for node in nodes} - on_self - FOREIGN == set(), path


def is_private_member(node):
    return isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*", node.attr)


def test_no_folder_of_the_source_holds_more_than_sixteen_files():
    files = (path for top in (PACKAGE, ROOT / "cpp") for path in top.rglob("*") if path.is_file())
    counts = Counter(path.parent for path in files if path.suffix != ".pyc")
    assert {folder: count for folder, count in counts.items() if count > 16} == {}


def test_a_part_of_the_core_includes_only_those_before_it():
    for path in (ROOT / "cpp" / "src").rglob("*.[ch]pp"):
        later = CORE_LAYERS[CORE_LAYERS.index(path.parent.name) + 1 :]
        assert not set(re.findall(r'#include "(\w+)/', path.read_text())) & set(later), path.name
