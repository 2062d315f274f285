"""Markdown tables, as publish.py looks for them."""


def print_row(*cells: object, digits: int = 1) -> None:
    text = (f"{cell:.{digits}f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(text)} |", flush=True)


def print_header(*cells: str, text_columns: int = 1) -> None:
    print()
    print_row(*cells)
    print(f"|{'---|' * text_columns}{'--:|' * (len(cells) - text_columns)}")
