"""Plain-text tables and their figures, in English, for the command line."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any


def one_line(text: str) -> str:
    return " ".join(text.split())


def figure(value: Any, places: int = 0) -> str:
    return "" if value is None else f"{Decimal(str(value)):z,.{places}f}"


def exact(value: Any) -> str:
    return "" if value is None else f"{Decimal(str(value)).normalize():,f}"


def percent(value: float | None, sign: str = "") -> str:
    return "" if value is None else f"{value:{sign}z.2%}"


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column is text; the rest are aligned as figures."""
    cells = [headings, *([one_line(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    ]
    rule = "  ".join("-" * width for width in widths)
    return "\n".join([title, lines[0], rule, *lines[1:]]) if len(cells) > 1 else ""
