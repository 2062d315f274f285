"""A self-contained HTML page, with the figures behind it as CSV. All text is escaped here."""

import base64
import io
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from ... import _core
from ..._support import PathLike, import_extra, replacing, require_writable
from .._tables import DataFrame, write_table

_VERSIONS = {"report": 2, "prediction": 1}  # of the CSV files' names and columns
COLOURS = ("#1f2937", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#999933")
_DPI = 130
_PLOTS: dict[str, Any] = {
    "text.parse_math": False,  # a dollar in a user's label is a dollar
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2937; background: #fff; margin: 0 auto;
       max-width: 62rem; padding: 1.5rem; overflow-wrap: break-word }
h1 { margin: 0 0 1rem } h2 { margin: 2.2rem 0 .4rem; border-bottom: 1px solid #d1d5db }
.summary { background: #eff6ff; border-left: 4px solid #0072b2; padding: .4rem 1.1rem }
.summary p { margin: .5rem 0 } .summary p:first-child { font-weight: 600 }
.note { white-space: pre-wrap }
figure { margin: 1.2rem 0; break-inside: avoid } img { max-width: 100%; height: auto }
figcaption, footer { color: #4b5563; font-size: .875rem } footer { margin-top: 2.5rem }
.table { overflow-x: auto; margin: .8rem 0 } summary { cursor: pointer; color: #0072b2 }
table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #e5e7eb; text-align: left }
.number { text-align: right }
"""


def data_folder(page: PathLike) -> Path:
    return Path(page).with_name(f"{Path(page).stem}-data")


def require_page_path(path: PathLike) -> None:
    """The suffix keeps a slip from overwriting a recording or a table."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"The report is a web page, so {path} must end in .html.")
    require_writable(path)
    if (folder := data_folder(path)).exists() and not folder.is_dir():
        raise FileExistsError(f"{folder} is in the way of the report's CSV folder. Rename it.")


class Page:
    def __init__(self, kind: str, title: str, summary: Sequence[str]) -> None:
        self._kind, self._title = kind, escape(title)
        self._tables: dict[str, DataFrame] = {}
        sentences = "".join(f"<p>{escape(sentence)}</p>" for sentence in summary)
        self._parts = [f"<h1>{self._title}</h1>", f'<div class="summary">{sentences}</div>']

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def note(self, label: str, text: str) -> None:
        """Its line breaks are kept."""
        self._parts.append(f'<p class="note"><strong>{escape(label)}</strong> {escape(text)}</p>')

    def export(self, name: str, table: DataFrame) -> None:
        self._tables[name] = table

    def table(self, table: DataFrame, folded: str | None = None) -> None:
        """``folded`` is the label that the reader clicks to see it."""
        flat = table.reset_index() if table.index.name is not None else table
        kinds = [' class="number"' if dtype.kind in "fi" else "" for dtype in flat.dtypes]

        def row(tag: str, cells: Sequence[object]) -> str:
            pairs = zip(kinds, cells, strict=True)
            return "".join(f"<{tag}{kind}>{escape(shown(cell))}</{tag}>" for kind, cell in pairs)

        rows = [row("th", flat.columns), *(row("td", r) for r in flat.itertuples(index=False))]
        html = f'<div class="table"><table><tr>{"</tr><tr>".join(rows)}</tr></table></div>'
        self._parts.append(
            f"<details><summary>{escape(folded)}</summary>{html}</details>" if folded else html
        )

    @contextmanager
    def figure(self, caption: str, width: float, height: float) -> Iterator[Any]:
        """Gives a matplotlib figure of so many inches to draw on. It needs no display."""
        matplotlib = import_extra("matplotlib", "A report")
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        image = io.BytesIO()
        with matplotlib.rc_context(_PLOTS):
            figure = Figure((width, height), dpi=_DPI, layout="constrained")
            yield figure
            canvas: Any = FigureCanvasAgg(figure)
            canvas.print_png(image)  # savefig would lay it out twice
        self._parts.append(
            f'<figure><img alt="{escape(caption)}" width="{round(96 * width)}" '
            f'src="data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def save(self, path: PathLike) -> None:
        require_page_path(path)
        folder = data_folder(path)
        folder.mkdir(exist_ok=True)
        for name, table in self._tables.items():
            write_table(folder / f"{name}.csv", table)
        files = [f"{name}.csv" for name in self._tables]
        index = {
            "format": f"geobci-{self._kind}",
            "version": _VERSIONS[self._kind],
            "tables": files,
        }
        with replacing(folder / "index.json") as file:
            file.write(json.dumps(index, indent=1).encode())
        footer = f"Made by geobci {_core.version}. The figures are in {folder.name} as CSV."
        lines = [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<meta http-equiv="Content-Security-Policy" '
            "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">",
            f"<title>{self._title}</title><style>{_STYLE}</style></head><body>",
            *self._parts,
            f"<footer>{escape(footer)}</footer></body></html>",
        ]
        with replacing(path) as file:
            file.write("\n".join(lines).encode(errors="replace"))


def shown(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return ""
    if 0 < abs(value) < 0.001:
        return f"{value:.1g}"
    return f"{value:.{3 if abs(value) < 10 else 1}f}"
