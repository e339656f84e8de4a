"""A rectangle of cells that remembers where each row stood in its file."""

from dataclasses import dataclass, field, replace
from itertools import compress, islice
from typing import NoReturn, TypeAlias

from ..._base.errors import InputError

Row: TypeAlias = tuple[str, ...]


class Quoted(str):
    """A cell that stood in quotation marks, by which R and others tell text from values."""

    __slots__ = ()


@dataclass
class Table:
    """Trimmed rows of one length, each with its line in the file. The first may be a header."""

    rows: list[Row]
    lines: list[int]
    separator: str
    #: The rows above the table that were skipped.
    titles: list[Row] = field(default_factory=list)
    #: What was done to the cells, for the account of the reading.
    notes: list[str] = field(default_factory=list)

    def column(self, position: int, start: int = 0) -> list[str]:
        return [row[position] for row in islice(self.rows, start, None)]

    def header(self, start: int) -> Row:
        """The first row if the data `start` below it, and else as many blanks."""
        return self.rows[0] if start else ("",) * len(self.rows[0])

    def keeping(self, rows: list[bool]) -> "Table":
        kept, lines = list(compress(self.rows, rows)), list(compress(self.lines, rows))
        return replace(self, rows=kept, lines=lines)

    def fail(self, row: int, message: str) -> NoReturn:
        raise InputError(f"Line {self.lines[row]}: {message}")

    def account(self) -> list[str]:
        skipped = f"skipped {len(self.titles):,} line(s) above the table"
        return [skipped] * bool(self.titles) + self.notes
