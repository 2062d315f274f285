"""MkDocs' hooks: they add the reference, and the files outside docs/ that pages link to."""

import re
import runpy
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
_REFERENCE = runpy.run_path(str(Path(__file__).with_name("reference.py")))
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)\)")


def on_files(files: Any, config: Any) -> Any:
    text = "".join(page.content_string for page in files.documentation_pages())
    for path in set(_OUTSIDE.findall(text)):  # as text, which a browser shows and does not download
        content = (ROOT / path).read_text("utf-8").encode("utf-8-sig")
        files.append(File.generated(config, f"source/{path}.txt", content=content))
    for name, text in _REFERENCE["api_pages"]().items():
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    markdown = _OUTSIDE.sub(r"](source/\1.txt)", markdown)
    return re.sub("<!-- generated: (.*) -->", lambda mark: _REFERENCE["PARTS"][mark[1]](), markdown)
