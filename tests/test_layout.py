"""Imports point one way."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PYTHON_LAYERS = ["", "classifiers", "pipelines", "io", "training", "analysis", "cli"]
CORE_LAYERS = ["simd", "linalg", "geometry", "signal", "classify", "online", "analysis"]


def test_a_package_imports_only_from_those_before_it():
    package = ROOT / "python" / "geobci"
    for path in package.rglob("*.py"):
        if path.parent == package and path.name.startswith("__"):
            continue  # these gather the public names
        folders = path.relative_to(package).parts[:-1]
        own = PYTHON_LAYERS.index(folders[0] if folders else "")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(folders) + 1:
                first = (node.module or node.names[0].name).split(".")[0]
                assert first not in PYTHON_LAYERS[own + 1 :], f"{path.name} imports {first}"


def test_a_part_of_the_core_includes_only_those_before_it():
    for path in (ROOT / "cpp" / "src").rglob("*.[ch]pp"):
        later = CORE_LAYERS[CORE_LAYERS.index(path.parent.name) + 1 :]
        assert not set(re.findall(r'#include "(\w+)/', path.read_text())) & set(later), path.name
