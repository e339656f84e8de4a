"""Names, numbers and tables, laid out for a terminal and for a notebook."""

from collections.abc import Iterable
from decimal import Decimal
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

#: The digits of a smaller chance are seldom worth reading.
SMALL = 0.001


class Table(NamedTuple):
    title: str
    rows: list[list[str]]  # the first is the header
    #: So many of the last columns hold words, and are set flush left.
    n_worded: int = 0


#: A table, or the lines of a paragraph.
Part: TypeAlias = Table | list[str]


def plain(value: Any, longest: int = 20) -> str:
    """A name on one short line, without the control characters that terminals and SVG act on."""
    if isinstance(value, float):  # igraph reads whole numbers back as floats
        value = str(value).removesuffix(".0")
    name = "".join(c if c.isprintable() else " " for c in str(value))
    return name if len(name) <= longest else name[: longest - 1] + "…"


def decimal(value: float, digits: int = 3, zeros: bool = False) -> str:
    """So many significant digits, with no exponent. Trailing `zeros` keep a column even."""
    return format(Decimal(f"{value:z{'#' * zeros}.{digits}g}"), ",f")


def as_text(parts: Iterable[Part]) -> str:
    return "\n\n".join("\n".join(_lines(part)) for part in parts if part)


def _lines(part: Part) -> list[str]:
    if not isinstance(part, Table):
        return part
    widths = [max(map(len, column)) for column in zip_longest(*part.rows, fillvalue="")]
    n_numeric = len(widths) - 1 - part.n_worded
    pads = [str.ljust, *[str.rjust] * n_numeric, *[str.ljust] * part.n_worded]
    lines = (
        "  ".join(["", *(pad(x, n) for pad, x, n in zip(pads, row, widths, strict=False))]).rstrip()
        for row in part.rows
    )
    return [part.title, *lines]


def as_html(parts: Iterable[Part]) -> str:
    return f"<div>{''.join(_html(part) for part in parts if part)}</div>"


def _html(part: Part) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    if not isinstance(part, Table):
        return f"<p>{'<br>'.join(map(escape, part))}</p>"
    header, *rows = part.rows
    body = "".join(row("td", cells) for cells in rows)
    return f"<p><b>{escape(part.title)}</b></p><table>{row('th', header)}{body}</table>"
