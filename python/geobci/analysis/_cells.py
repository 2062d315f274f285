"""What the text in a table's cell stands for."""

import re
from collections.abc import Iterable

_MISSING = {"", "-", "--", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none"}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\u00a0\u2009\u202f\u2019](?=\d{3}(?!\d))")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_EXPORT_GUARD = re.compile(r"^'(?=\s*[=+\-@])")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def clean(text: str) -> str:
    """Without padding, invisible marks, or the apostrophe that keeps text from being a formula."""
    return _EXPORT_GUARD.sub("", " ".join(re.sub("[\u200b\ufeff]", "", text).split()))


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def looks_numeric(text: str) -> bool:
    return bool(_readings(text))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Those that some cell can only be read with."""
    return {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}


def parse_number(text: str, marks: set[str]) -> float | None:
    """None unless it is one number for certain. ``marks`` settles the likes of ``1,234``."""
    readings = _readings(text)
    if len(readings) == 2 and _AMBIGUOUS.fullmatch(_bare(text)):
        if len(marks) == 1:
            return readings[next(iter(marks))]
        return readings["."] if not marks and "." in text else None
    return next(iter(readings.values()), None)


def _bare(text: str) -> str:
    return _SPACED_THOUSANDS.sub("", text.removesuffix("%").strip()).replace("\u2212", "-")


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that fits."""
    bare = _bare(text)
    return {
        mark: float(bare.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(bare)
    }
