"""What a lab can change about the user's screen, and how a page is told."""

import base64
import random
import weakref
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._support import existing_file, one_of, option, require_known, table, text
from .texts import LANGUAGES, texts_in

#: Those that cues.js draws. Any other cue is shown as it is written.
CUES = ("left", "right", "up", "down", "circle", "diamond", "square", "triangle", "star", "sum")

_LONGEST_TEXT, _LONGEST_CUE = 200, 12  # characters
_LARGEST_PICTURE = 2  # MB
_PICTURES = {
    ".png": "png",
    ".jpg": "jpeg",
    ".jpeg": "jpeg",
    ".gif": "gif",
    ".webp": "webp",
    ".svg": "svg+xml",
}


@dataclass(frozen=True)
class ScreenSettings:
    """``texts`` replaces the language's own. The other tables go by task."""

    language: str = option("en", one_of(*LANGUAGES))
    texts: Mapping[str, str] = option({}, table(text))
    names: Mapping[str, str] = option({}, table(text))
    cues: Mapping[str, str] = option({}, table(text))
    pictures: Mapping[str, str] = option({}, table(text))

    def __post_init__(self) -> None:
        for key in self.texts:
            require_known("text in screen.texts:", key, texts_in(self.language))
        limits = {"texts": _LONGEST_TEXT, "names": _LONGEST_TEXT, "cues": _LONGEST_CUE}
        for name, longest in limits.items():
            for key, words in getattr(self, name).items():
                if len(words) > longest:
                    raise ValueError(
                        f"screen.{name}.{key} would not fit. Shorten it to {longest} characters."
                    )


class Look:
    """Pictures are large, so each page gets the look only once."""

    def __init__(self, settings: ScreenSettings) -> None:
        self.language = settings.language
        self._texts = texts_in(settings.language) | dict(settings.texts)
        self._names = settings.names
        self._view = {
            "language": settings.language,
            "texts": self._texts,
            "names": dict(settings.names),
            "cues": dict(settings.cues),
            "pictures": {task: _embedded(file) for task, file in settings.pictures.items()},
            "seed": random.getrandbits(31),  # so that all pages show the same sums
        }
        self._told: weakref.WeakSet[Any] = weakref.WeakSet()

    def text(self, key: str, **values: object) -> str:
        text = self._texts[key]
        for name, value in values.items():
            text = text.replace(f"{{{name}}}", str(value))
        return text

    def name_of(self, task: str) -> str:
        return self._names.get(task) or self._texts.get(f"task_{task}", task)

    def view(self, page: object, stage: dict[str, Any]) -> dict[str, Any]:
        """A stage as the page gets it, with the words of what it says."""
        words = {"text": self._texts[stage["say"]]} if "say" in stage else {}
        look = {} if page in self._told else {"look": self._view}
        self._told.add(page)
        return {"stage": stage | words} | look


def _embedded(file: str) -> str:
    if (kind := _PICTURES.get(Path(file).suffix.lower())) is None:
        raise ValueError(f"Cannot show {file}. A picture ends in one of {', '.join(_PICTURES)}.")
    path = existing_file(Path(file).expanduser())
    if path.stat().st_size > _LARGEST_PICTURE * 2**20:
        raise ValueError(f"The picture {file} is over {_LARGEST_PICTURE} MB. Scale it down.")
    return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
