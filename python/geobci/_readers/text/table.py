"""A table of samples in a text file, however it was saved. It knows nothing of EEG."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._support import (
    TEXT_COLUMNS,
    TEXT_LINE,
    TEXT_VALUES,
    Floats,
    notice,
    open_text,
    require_within,
)
from . import cells as spelling
from .detection import find_decimal_mark, find_separator
from .encodings import file_encoding
from .header import TooFewNames, header_in

Texts = NDArray[np.object_]

_BLOCK = 2**21  # characters
_HEAD = 200  # lines
_EMPTY = ' \t,;|"\x1a\xa0\ufeff'


class Table:
    """Looks at the start of the file when made; :meth:`read` goes through all of it.

    Attributes:
        preamble: The lines above the samples.
        header: One name a column, or nothing.
        rows: The cells of the first rows of samples.
        numeric: The columns that hold numbers there.
        widest: The most cells in a row, of those that have been read.
    """

    def __init__(self, path: Path, name: str, encoding: str | None) -> None:
        self.name = name
        self._path, self._encoding = path, file_encoding(path, encoding, name)
        lines = list(islice((line for block in self._blocks() for line in block), _HEAD))
        body = [line for line in lines if not spelling.is_comment(line) and re.search(r"\d", line)]
        if not body:
            raise self._no_samples()
        self._separator = find_separator(body[-20:])
        last = [self._split(line) for line in body[-40:]]
        # Of two widths that are as common, the narrower is a title or a row that was cut.
        self._usual_width = max((n, width) for width, n in Counter(map(len, last)).items())[1]
        require_within(
            f"{self.name}: the number of columns",
            self._usual_width,
            TEXT_COLUMNS,
            "Save one row a sample and one column a channel.",
        )
        self.numeric = [i for i in range(self._usual_width) if _mostly_numbers(column_of(last, i))]
        self._start = next((i for i, line in enumerate(lines) if self._is_samples(line)), -1)
        if self._start < 0:
            raise self._no_samples()
        if self._start == 0 and _numbers_the_columns(self._split(lines[0]), last[-1]):
            self._start = 1
        self.preamble = lines[: self._start]
        self._lines = [line for line in lines[self._start :] if not spelling.is_comment(line)]
        self.rows = [self._split(line) for line in self._lines]
        filled = max(
            len(spelling.trimmed(row)) for row in self.rows if len(row) <= self._usual_width
        )
        self.widest = self._usual_width
        self.header = self._find_header(filled)
        self.width = len(self.header) or filled
        if not self.header and filled < self._usual_width:  # perhaps markers, which come later
            counts = (self._count_cells(line) for block in self._blocks() for line in block)
            self.width = max([filled, *{n for n in counts if n <= self._usual_width}])
        self.numeric = [i for i in self.numeric if i < self.width]
        self._decimal: str | None = None
        self._learn_decimal_mark(self._lines[:40])

    def number(self, cell: str) -> float | None:
        try:
            return spelling.parse_number(cell, self._decimal or ".")
        except ValueError:
            return None

    def read(
        self, numbers: Sequence[int], texts: Sequence[int], ragged: bool = False
    ) -> tuple[Floats, Texts]:
        """Those columns of every row. With ``ragged``, a row may have more cells than usual."""
        line_length = sum(map(len, self._lines)) / len(self._lines) + 1
        require_within(
            f"{self.name}: the number of values",
            self._path.stat().st_size / line_length * (len(numbers) + len(texts)),
            TEXT_VALUES,
            "Split the file, or save it as EDF or FIF.",
        )
        values, words = [], []
        for lines in self._sample_blocks(numbers):
            longest = "" if ragged else max(lines, key=self._count_cells)
            if (count := self._count_cells(longest)) > self.width:
                raise self._flaw(longest, f"has {count} cells where {self.width} are expected")
            self.widest = max(self.widest, count)
            self._learn_decimal_mark(lines[:: len(lines) // 40 + 1])
            values.append(self._numbers(lines, numbers))
            words.append(self._texts(lines, texts))
        if not values:
            raise self._no_samples()
        return np.concatenate(values), np.concatenate(words)

    def late_markers(self, candidates: Sequence[int]) -> list[int]:
        """Those that hold words among zeros, and a last one that only a few rows fill."""
        words, zeros, extra, count = Counter[int](), Counter[int](), list[list[str]](), 0
        lines = islice((line for block in self._blocks() for line in block), self._start, None)
        for row in (self._split(line) for line in lines if not spelling.is_comment(line)):
            count += 1
            for i in (i for i in candidates if i < len(row)):
                words[i] += (value := self.number(row[i])) is None
                zeros[i] += value == 0
            if len(filled := spelling.trimmed(row)) > self.width:
                extra.append(filled[self.width :])
        late = [i for i in candidates if words[i] and zeros[i] > count / 4]
        # One row that is too long is a flaw, unless all rows leave room for its cell.
        if extra and (extra[1:] or self._usual_width > self.width) and len(extra) < count / 2:
            are_codes = all(
                len(cells) == 1 and not (self.number(cells[0]) or 0) % 1 for cells in extra
            )
            late += [self.width] * are_codes
            self.width += are_codes
        return late

    def _blocks(self) -> Iterator[list[str]]:
        """The lines that are not empty."""
        with open_text(self._path, self._encoding) as file:
            while text := file.read(_BLOCK):
                text += file.readline(TEXT_LINE + 1)
                # A crash can leave the end of a file filled with zero bytes.
                lines = text.replace("\0", "").split("\n")
                require_within(
                    f"{self.name}: the length of a line",
                    max(map(len, lines)),
                    TEXT_LINE,
                    "Save it as text, with one row a sample and one column a channel.",
                )
                yield [line for line in lines if line.strip(_EMPTY)]

    def _sample_blocks(self, numbers: Sequence[int]) -> Iterator[list[str]]:
        skip, held = self._start, list[str]()
        for block in self._blocks():
            lines = held + [line for line in block[skip:] if not spelling.is_comment(line)]
            skip, held = max(0, skip - len(block)), lines[-1:]
            if lines[:-1]:
                yield lines[:-1]
        if held and self._is_cut(self._split(held[0]), numbers):
            notice(f"The last row of {self.name} is cut short, or is no sample. The rest is used.")
        elif held:
            yield held

    def _is_cut(self, row: list[str], numbers: Sequence[int]) -> bool:
        others = self.rows[:-1] or self.rows
        if len(row) <= max(numbers) or len(row) < min(map(len, others)):
            return True
        if any(self.number(row[i]) is None for i in numbers):
            return True
        end, above = row[-1], column_of(others, len(row) - 1)
        if len(row) - 1 not in self.numeric:
            return all(map(spelling.is_clock, above)) and len(end) < min(map(len, above))
        if end in ("", "-"):
            return not any(map(spelling.is_missing, above))
        decimals = set(map(spelling.count_decimals, above))
        return self.number(end) is None or (
            len(above) > 9 and len(decimals) == 1 and spelling.count_decimals(end) < min(decimals)
        )

    def _split(self, line: str) -> list[str]:
        return spelling.split_cells(line, self._separator)

    def _is_samples(self, line: str) -> bool:
        row = self._split(line)
        if spelling.is_comment(line) or not self.numeric or len(row) <= self.numeric[-1] / 2:
            return False
        cells = [row[i] for i in self.numeric if i < len(row) and not spelling.is_missing(row[i])]
        if not cells and len(row) >= self._usual_width and spelling.is_clock(row[0]):
            return True  # an event that came before the first sample
        numbers = list(filter(spelling.is_number, cells))
        # Channels may be named 10 and 14, but not 1.5: that is a row of samples with a flaw.
        return bool(numbers) and (
            len(numbers) == len(cells)
            or (len(numbers) >= len(cells) / 2 and any(map(spelling.count_decimals, numbers)))
        )

    def _find_header(self, filled: int) -> list[str]:
        least = min(filled, max(2, self.numeric[-1] + 1))
        try:
            return header_in(self.preamble, self._separator, filled, least)
        except TooFewNames as short:
            raise ValueError(
                f"{self.name} names {short.count} columns in line {self._line_number(short.line)}, "
                f"but its rows have {filled}. Name each column, and if the decimal mark is a "
                "comma, separate the columns by semicolons."
            ) from None

    def _learn_decimal_mark(self, lines: list[str]) -> None:
        if self._decimal is not None:
            return
        rows = list(map(self._split, lines))
        try:
            self._decimal = find_decimal_mark(
                [cell for i in self.numeric for cell in column_of(rows, i)]
            )
        except ValueError as error:
            raise ValueError(
                f"{self.name} has no clear decimal mark: {error}. Save it with one mark, and "
                "without thousands separators."
            ) from None

    def _count_cells(self, line: str) -> int:
        """Up to the last that is not empty."""
        if '"' in line or self._separator == spelling.BLANKS:
            return len(spelling.trimmed(self._split(line)))
        return line.rstrip(_EMPTY).count(self._separator) + 1

    def _load(self, lines: list[str], columns: Sequence[int], dtype: type) -> NDArray[Any]:
        """The quick way, which raises a ValueError on anything unusual."""
        if any(' "' in line for line in lines):
            raise ValueError("NumPy does not see a quote after a space")
        if self._separator == spelling.COMMA_AND_SPACE:
            lines = [line.replace(", ", ";") for line in lines]
        separator = {spelling.COMMA_AND_SPACE: ";", spelling.BLANKS: None}.get(
            self._separator, self._separator
        )
        if dtype is float and "," in (self._decimal or ""):
            if separator == ",":
                lines, separator = [";".join(self._split(line)) for line in lines], ";"
            point = "?" if self._decimal == "," else "."  # one that groups thousands must fail
            lines = [line.replace(".", point).replace(",", ".") for line in lines]
        values: NDArray[Any] = np.loadtxt(
            lines, dtype, None, separator, usecols=columns, ndmin=2, quotechar='"'
        )
        if len(values) != len(lines):
            raise ValueError("an open quote joined lines")
        return values

    def _numbers(self, lines: list[str], columns: Sequence[int]) -> Floats:
        try:
            return self._load(lines, columns, float)
        except ValueError:
            if len(lines) > 64:  # so that one odd cell does not slow a whole block
                size = len(lines) // 8 + 1
                parts = (lines[i : i + size] for i in range(0, len(lines), size))
                return np.concatenate([self._numbers(part, columns) for part in parts])
        self._learn_decimal_mark(lines)
        return np.array([self._numbers_in(line, columns) for line in lines])

    def _numbers_in(self, line: str, columns: Sequence[int]) -> list[float | None]:
        row = self._split(line)
        if len(row) <= max(columns):
            raise self._flaw(line, f"has {len(row)} cells where {self.width} are expected")
        values = [self.number(row[i]) for i in columns]
        if None in values:
            column = columns[values.index(None)]
            raise self._flaw(line, f"has {row[column][:40]!r} for a number in column {column + 1}")
        return values

    def _texts(self, lines: list[str], columns: Sequence[int]) -> Texts:
        if not columns:
            return np.empty((len(lines), 0), object)
        try:
            return self._load(lines, columns, object)
        except ValueError:
            rows = list(map(self._split, lines))
            return np.array([column_of(rows, i) for i in columns], object).T

    def _line_number(self, line: str) -> int:
        with open_text(self._path, self._encoding) as file:
            texts = (text.replace("\0", "").rstrip("\n") for text in file)
            # A header that comes again, where files were joined, is a flaw the second time.
            places = list(islice((i for i, text in enumerate(texts, 1) if text == line), 2))
        return places[-1 if line in self.preamble else 0]

    def _flaw(self, line: str, problem: str) -> ValueError:
        return ValueError(
            f"{self.name}, line {self._line_number(line)}, {problem}. Correct or remove that line."
        )

    def _no_samples(self) -> ValueError:
        return ValueError(
            f"{self.name} holds no rows of numbers. A text recording has one row a sample and one "
            "column a channel."
        )


def column_of(rows: Sequence[Sequence[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def _mostly_numbers(cells: list[str]) -> bool:
    present = [cell for cell in cells if not spelling.is_missing(cell)]
    return bool(present) and sum(map(spelling.is_number, present)) >= len(present) / 2


def _numbers_the_columns(row: list[str], samples: list[str]) -> bool:
    """As the header does that pandas writes for an array."""
    names = spelling.trimmed(row if row[0] else row[1:])
    counting = [str(i) for i in range(len(names) + 1)]
    return (
        names in (counting[:-1], counting[1:])
        and len(names) > 1
        and any(map(spelling.count_decimals, samples))
    )
