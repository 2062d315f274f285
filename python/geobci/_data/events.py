"""Event labels, and the trials that they start."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal

EventNames = Mapping[str, str] | Mapping[int, str] | Iterable[str]

_DECIMAL = re.compile(r"[+-]?\d{1,30}(\.\d*)?")


def canonical_label(label: object) -> str:
    """The same for ``2``, ``"2"`` and ``"2.000000000000000"``."""
    text = (label.decode(errors="replace") if isinstance(label, bytes) else str(label)).strip()
    return format(Decimal(text).normalize(), "f") if _DECIMAL.fullmatch(text) else text


def class_of_label(events: EventNames) -> dict[str, str]:
    """Marker label to class name. Several labels may share a class."""
    if isinstance(events, str):
        raise ValueError('events must map markers to classes, as in {"2": "left", "3": "right"}.')
    pairs = events.items() if isinstance(events, Mapping) else ((name, name) for name in events)
    names: dict[str, str] = {}
    for label, name in pairs:
        if name is None or not str(name).strip():
            raise ValueError(f"The class of the marker {label!r} has no name. Give it one.")
        if names.setdefault(canonical_label(label), str(name)) != str(name):
            raise ValueError(f"The marker {label} is given two classes. Give each marker one.")
    if len(set(names.values())) < 2:
        raise ValueError(
            'events must name at least two classes, as in {"2": "left", "3": "right"}.'
        )
    return names


def classes_of(events: Mapping[str, str]) -> list[str]:
    """In the order of their first markers, which is that of the probabilities."""
    return list(dict.fromkeys(events.values()))


def describe_labels(counts: Counter[str], most: int = 30) -> str:
    """A comma in a label is escaped, as ``--events`` takes it."""
    if not counts:
        return "none"
    shown = sorted((label.replace(",", "\\,"), n) for label, n in counts.most_common(most))
    text = ", ".join(f"{label[:40]} ({count}x)" for label, count in shown)
    return text + (f", and {len(counts) - most} more" if len(counts) > most else "")
