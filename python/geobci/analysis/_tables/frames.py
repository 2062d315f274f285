"""Tables with one row for each subject or day, read as people save them."""

import math
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..._readers import find_header, is_missing
from ..._support import Floats, PathLike, import_extra, notice
from .cell_numbers import certain_marks, certain_number, looks_numeric
from .csv_writer import write_csv
from .sheets import Cell, Rows, read_rows

DataFrame: TypeAlias = Any  # pandas is an extra, so it loads on first use

_KEYS = ("subject", "participant", "participant_id", "id", "day", "date")
_MOST_TITLES = 20  # rows
_TOTALS = {"total", "totals", "sum", "mean", "average", "median", "sd", "std"}


def frame(*arguments: Any, **options: Any) -> DataFrame:
    return import_extra("pandas", "A table").DataFrame(*arguments, **options)


def read_table(path: PathLike, key: str | None = None, *, encoding: str | None = None) -> DataFrame:
    """Reads a table of subjects or days as people save it: CSV, TSV or the first sheet of xlsx.

    The delimiter and decimal mark are detected, and titles, empty rows and totals are skipped.
    geobci puts an apostrophe before exported text that a spreadsheet would run as a formula, and
    this takes it off again. A fit refuses empty cells, and leaves out columns with no numbers.

    Args:
        path: The file.
        key: The column that names the rows, which becomes the index. By default one called
            subject, participant, id, day or date, or else the first.
        encoding: That of text which is not Unicode, such as ``"gbk"``. By default it is guessed.

    Returns:
        A pandas ``DataFrame``. Numbers become floats, with ``80,6 %`` as 80.6, and empty cells NaN.
        Any other cell stays text, including a number that could be read in two ways.

    Raises:
        FileNotFoundError: If there is no such file.
        ValueError: If it holds no table, lacks the ``key``, or repeats a row's or column's name.

    Examples:
        >>> with open("scores.csv", "w") as file:
        ...     for line in ("subject;accuracy", "ada;80,6 %", "bo;71,5 %"):
        ...         print(line, file=file)
        >>> read_table("scores.csv")["accuracy"].to_dict()
        {'ada': 80.6, 'bo': 71.5}
    """
    source = Path(path)
    header, rows = _header_and_body(read_rows(source, encoding), source)
    place = _key_place(header, key, source)
    rows = _named_rows(rows, place, header[place], source)
    columns = {name: [cells[i] for _, cells in rows] for i, name in enumerate(header)}
    names = [_as_name(cell) for cell in columns.pop(header[place])]
    marks = certain_marks(c for cells in columns.values() for c in cells if isinstance(c, str))
    values = {name: _parse_column(name, cells, marks) for name, cells in columns.items()}
    return frame(values, index=names).rename_axis(header[place])


def as_table(table: DataFrame | PathLike, encoding: str | None = None) -> DataFrame:
    """From a path, a ``DataFrame``, or a mapping of columns."""
    if isinstance(table, str | os.PathLike):
        return read_table(table, encoding=encoding)
    converted = frame(table).rename(columns=str)
    if converted.index.name is None and (keys := [c for c in converted if c.casefold() in _KEYS]):
        converted = converted.set_index(keys[0])
    return converted.rename(index=str)


def write_table(path: PathLike, table: DataFrame) -> None:
    """As CSV, with the index if it has a name, and NaN as an empty cell."""
    flat = table.reset_index() if table.index.name is not None else table
    rows = flat.astype(object).where(flat.notna(), "").itertuples(index=False)
    write_csv(path, list(flat.columns), rows)


def join_tables(tables: Sequence[DataFrame]) -> DataFrame:
    """Side by side. A subject that one table lacks has NaN there, and is named."""
    if repeated := _repeated([name for table in tables for name in table.columns]):
        raise ValueError(f"Two tables have a column {repeated[0]}. Rename it in one of them.")
    joined = import_extra("pandas", "A table").concat(tables, axis=1, sort=False)
    for table in tables:
        if absent := [name for name in joined.index if name not in table.index]:
            notice(f"The table with {listed(table.columns, 2)} has no row for {listed(absent)}.")
    return joined.rename_axis("subject")


def find_column(table: DataFrame, name: str) -> str:
    """Its own spelling, which may differ in case."""
    alike = [column for column in table.columns if column.casefold() == name.casefold()]
    if name not in alike and len(alike) != 1:
        raise ValueError(f"The table has no column {name}. It has: {listed(table.columns, 80)}.")
    return name if name in alike else str(alike[0])


def numeric_columns(table: DataFrame) -> list[str]:
    """All but those that hold no number at all, which are named."""
    numeric = [
        name
        for name in table.columns
        if any(not isinstance(v, str) or looks_numeric(v) for v in table[name].dropna())
    ]
    if others := [name for name in table.columns if name not in numeric]:
        notice(f"Left out {listed(others)}, with no numbers. To use categories, code them 0 and 1.")
    return numeric


def numbers(table: DataFrame, columns: Sequence[str], *, complete: bool = True) -> Floats:
    """``(rows, columns)``. Text is an error, and so is a missing value if ``complete``."""
    chosen = table[[find_column(table, name) for name in columns]]
    for column, cells in chosen.items():
        for row, value in cells.dropna().items():
            if isinstance(value, str) or not isinstance(value, int | float) or math.isinf(value):
                raise ValueError(
                    f"{column} is {value!r} for {row}, which is not one clear number. Write it "
                    "with a decimal point, and no unit or thousands separator."
                )
    values: Floats = chosen.to_numpy(dtype=float, na_value=np.nan, copy=True)
    if complete and np.isnan(values).any():
        raise ValueError(
            f"No value is given for {missing_cells(chosen)}. Fill in the table, or leave out "
            "those subjects or columns."
        )
    return values


def missing_cells(table: DataFrame) -> str:
    return listed([f"{table.columns[j]} of {table.index[i]}" for i, j in np.argwhere(table.isna())])


def listed(names: Sequence[object], most: int = 12) -> str:
    shown = ", ".join(str(name) for name in list(names)[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def _repeated(names: Sequence[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _as_name(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_numeric(cell)


def _header_and_body(rows: Rows, path: Path) -> tuple[list[str], Rows]:
    rows = [(line, cells) for line, cells in rows if not str(cells[0]).startswith("# ")]
    filled = [sum(cell != "" for cell in cells) for _, cells in rows]
    if len(rows) < 2 or max(filled) < 2:
        raise ValueError(f"{path} holds no table. It needs a header, rows and two columns.")
    # Values may be words too, so only a row that is wider than all above it cannot be values.
    wordy = [
        0 < i < _MOST_TITLES and filled[i] > max(filled[:i]) and not any(map(_is_number, cells))
        for i, (_, cells) in enumerate(rows)
    ]
    start = find_header(filled, wordy, max(2, 0.6 * max(filled))) or 0
    width = max(len(cells) for _, cells in rows)
    (top, titles), *body = [(n, c + [""] * (width - len(c))) for n, c in rows[start:]]
    keyed = any(str(title).casefold() in _KEYS for title in titles)
    if not body or (not keyed and 2 * sum(map(_is_number, titles)) >= filled[start]):
        raise ValueError(f"{path} needs a row of column names above its values (line {top}).")
    used = [i for i in range(width) if titles[i] != "" or any(c[i] != "" for _, c in body)]
    for i in used[1:]:  # the first may be nameless, as pandas and R write it
        if titles[i] == "":
            line, cells = next((line, cells) for line, cells in body if cells[i] != "")
            raise ValueError(
                f"Line {line} of {path} has {cells[i]!r} in a column with no name. Name the "
                "column; or, if commas are decimal marks, separate the cells with semicolons."
            )
    header = [_as_name(titles[i]) or "subject" for i in used]
    if repeated := _repeated(header):
        raise ValueError(f"{path} has two columns named {repeated[0]}. Rename one.")
    return header, [(line, [cells[i] for i in used]) for line, cells in body if cells != titles]


def _key_place(header: list[str], key: str | None, path: Path) -> int:
    folded = [name.casefold() for name in header]
    if key is None:
        return next((folded.index(name) for name in _KEYS if name in folded), 0)
    if key.casefold() not in folded:
        raise ValueError(f"{path} has no column {key}. It has: {listed(header, 80)}.")
    return folded.index(key.casefold())


def _named_rows(rows: Rows, place: int, key: str, path: Path) -> Rows:
    kept: Rows = []
    lines: dict[str, int] = {}
    for line, cells in rows:
        name = _as_name(cells[place])
        if name.casefold().rstrip(":") in _TOTALS and line > rows[max(0, len(rows) - 4)][0]:
            notice(f"Left out line {line} of {path.name}, {name}, as a summary of the others.")
            continue
        if not name:
            raise ValueError(f"Line {line} of {path} has no {key}. Fill it in, or delete the row.")
        if lines.setdefault(name, line) != line:
            raise ValueError(
                f"Lines {lines[name]} and {line} of {path} both have the {key} {name}. Give each "
                "row its own name, in a first column called subject or day."
            )
        kept.append((line, cells))
    return kept


def _parse_column(name: str, cells: list[Cell], table_marks: set[str]) -> list[Cell]:
    texts = [cell for cell in cells if isinstance(cell, str)]
    marks = certain_marks(texts) or table_marks
    percentages = any(text.endswith("%") for text in texts)

    def parse(cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        if is_missing(cell):
            return math.nan
        number = certain_number(cell, marks)
        if number is not None and percentages and 0 < number <= 1 and not cell.endswith("%"):
            raise ValueError(
                f"The column {name} has {cell} among percentages. Write them all in one way."
            )
        return cell if number is None else number

    return [parse(cell) for cell in cells]
