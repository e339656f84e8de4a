"""Names, numbers and tables, laid out for a terminal and for a notebook."""

from collections.abc import Iterable
from decimal import Decimal
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

#: The digits of a smaller chance are seldom worth reading.
SMALL = 0.001
#: The characters in a line, and the pairs, blocks or networks that a summary lists.
WIDTH, MOST_SHOWN = 99, 20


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
    return "\n\n".join("\n".join(_lines(x) if isinstance(x, Table) else x) for x in parts if x)


def _lines(table: Table) -> list[str]:
    frame, n_columns = _frame(table.rows), len(table.rows[0])
    for k in (0, *range(n_columns - table.n_worded, n_columns)):
        frame[k] = frame[k].str.ljust(frame[k].str.len().max())
    text = (" " + frame).to_string(index=False, header=False)
    return [table.title, *(f" {line}".rstrip() for line in text.split("\n"))]


def as_html(parts: Iterable[Part]) -> str:
    return f"<div>{''.join(_html(part) for part in parts if part)}</div>"


def _html(part: Part) -> str:
    if not isinstance(part, Table):
        return f"<p>{'<br>'.join(map(escape, part))}</p>"
    frame = _frame(part.rows).iloc[1:].set_axis(part.rows[0], axis="columns")
    return f"<p><b>{escape(part.title)}</b></p>{frame.to_html(index=False, border=0)}"


def _frame(rows: list[list[str]]) -> Any:
    import pandas as pd  # which a fit alone need not wait for

    return pd.DataFrame(list(zip_longest(*rows, fillvalue=""))).T
