"""The parts of the manual that are made from the code, as Markdown."""

import ast
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import typer

import geobci
import geobci.analysis
from geobci._training.screen.texts import texts_in
from geobci.cli._app import app

ROOT = Path(__file__).parents[2]
_KERNELS = ("accelerate", "covariances", "set_num_threads", "build_info")


def _public_names() -> dict[str, list[str]]:
    """By the title of their page."""
    pages: dict[str, list[str]] = {"Decoding": [], "Estimators": [], "Kernels": [], "Analysis": []}
    for name in sorted(geobci.__all__, key=str.lower):
        if callable(thing := getattr(geobci, name)):
            other = "Estimators" if "classifiers" in thing.__module__ else "Decoding"
            pages["Kernels" if name in _KERNELS else other].append(f"geobci.{name}")
    for module in (geobci.geometry, geobci.covariance, geobci.filters, geobci.analysis):
        names = sorted(set(module.__all__) - set(geobci.__all__), key=str.lower)
        page = pages["Analysis" if module is geobci.analysis else "Kernels"]
        page += [f"{module.__name__}.{name}" for name in names]
    return pages


def api_pages() -> dict[str, str]:
    return {
        f"api-{title.lower()}.md": "\n\n".join([f"# {title}", *(f"::: {name}" for name in names)])
        for title, names in _public_names().items()
    }


def _index() -> str:
    return "\n".join(
        f"- **{title}:** " + ", ".join(f"[`{name.rpartition('.')[2]}`][{name}]" for name in names)
        for title, names in _public_names().items()
    )


def _fenced(text: str, language: str = "text") -> str:
    return f"```{language}\n{text.strip()}\n```"


def _c_header() -> str:
    """Each comment at the margin becomes the text above the declarations that follow it."""
    text = (ROOT / "cpp/include/geobci.h").read_text("utf-8").replace("GEOBCI_API ", "")
    text = re.sub(r'^(#.*|extern "C" \{|\})\n', "", text, flags=re.MULTILINE)
    text = re.sub(r"^ {11}( +\w)", r"\1", text, flags=re.MULTILINE)  # as wide as the macro was
    parts = re.split(r"^/\* (.*?) \*/$", text, flags=re.MULTILINE | re.DOTALL)
    return "\n\n".join(
        re.sub(r"\n \* ?", "\n", part) if i % 2 else _fenced(part, "c")
        for i, part in enumerate(parts)
        if part.strip()
    )


def _commands() -> str:
    return "\n\n".join(
        f"## {name}\n\n" + _fenced(each.get_help(each.context_class(each, None, f"geobci {name}")))
        for name, each in typer.main.get_command(app).commands.items()
    )


def _examples() -> str:
    """One that fails, warns of its data, prints nothing or leaves a file fails the build."""
    sections = []
    for script in sorted((ROOT / "examples").glob("[0-9]*.py")):
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(
                [sys.executable, script], cwd=folder, capture_output=True, text=True
            )
            left = list(Path(folder).iterdir())
        if done.returncode or "DataWarning" in done.stderr or not done.stdout or left:
            raise RuntimeError(f"{script.name} failed, and left {left}:\n{done.stderr}")
        title = script.stem[3:].replace("_", " ").capitalize()
        code = _fenced(script.read_text("utf-8"), "python")
        sections += [f"## {title}", code, "It prints:", _fenced(done.stdout)]
    return "\n\n".join(sections)


def _screen_texts() -> str:
    rows = (f"| `{key}` | {text} |" for key, text in texts_in("en").items())
    return "\n".join(["| Key | In English |", "|---|---|", *rows])


def _packages() -> str:
    top, rows = ROOT / "python/geobci", ["| Package | Job |", "|---|---|"]
    for file in sorted(top.glob("*/**/__init__.py"), key=lambda file: file.parent.parts):
        if not (job := ast.get_docstring(ast.parse(file.read_text("utf-8")))):
            raise RuntimeError(f"{file} does not say what its package is for.")
        rows.append(f"| `{file.parent.relative_to(top).as_posix()}` | {job.splitlines()[0]} |")
    return "\n".join(rows)


PARTS = {
    "public names": _index,
    "C header": _c_header,
    "commands": _commands,
    "examples": _examples,
    "screen texts": _screen_texts,
    "packages": _packages,
}
