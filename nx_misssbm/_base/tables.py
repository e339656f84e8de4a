"""Lines and tables, laid out for a terminal and for a notebook."""

from collections.abc import Iterable
from html import escape
from itertools import zip_longest
from typing import NamedTuple, TypeAlias


class Table(NamedTuple):
    title: str
    rows: list[list[str]]  # the first is the header


#: A table, or the lines of a paragraph.
Part: TypeAlias = Table | list[str]


def as_text(parts: Iterable[Part]) -> str:
    return "\n\n".join("\n".join(_lines(part)) for part in parts if part)


def _lines(part: Part) -> list[str]:
    if not isinstance(part, Table):
        return part
    widths = [max(map(len, column)) for column in zip_longest(*part.rows, fillvalue="")]
    lines = (
        "  ".join(["", first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in part.rows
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
