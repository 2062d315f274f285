"""Which of a program's calls geobci served."""

from collections import Counter
from typing import Any

from .patch import SERVED

#: The number of calls by function and by reason, which is ``SERVED`` for those that we took.
Counts = Counter[tuple[str, str]]


class Report(dict[str, dict[str, Any]]):
    """A dict that prints as a table."""

    @classmethod
    def of(cls, counts: Counts) -> "Report":
        report = cls()
        for (name, reason), calls in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
            row = report.setdefault(name, {"served": 0, "passed": 0, "reasons": {}})
            row["served" if reason == SERVED else "passed"] += calls
            if reason != SERVED:
                row["reasons"][reason] = calls
        return report

    def __str__(self) -> str:
        if not self:
            return "geobci saw no call of the pyRiemann functions that it accelerates."
        served, passed = (sum(row[key] for row in self.values()) for key in ("served", "passed"))
        total, width = served + passed, max(map(len, ["Function", *self]))
        lines = [
            f"geobci served {served} of {total} calls ({served / total:.1%}).",
            f"{'Function':{width}} {'geobci':>8} {'pyRiemann':>10}  Why pyRiemann",
        ]
        for name, row in self.items():
            why = ", ".join(f"{reason} ({calls})" for reason, calls in row["reasons"].items())
            lines.append(f"{name:{width}} {row['served']:8} {row['passed']:10}  {why}".rstrip())
        return "\n".join(lines)

    __repr__ = __str__
