"""Cells that remember where they stood, and what was done with those that were not used."""

import re
from dataclasses import dataclass, field
from datetime import date, time
from itertools import compress
from typing import Any, NoReturn, TypeAlias

from ..._base.errors import InputError, warn
from ..._graphs.levels import near_twins
from .. import cells
from ..options import Where
from ..reading import listing
from ..roles import Roles, attribute_names, find_column, position_of, values_of

Row: TypeAlias = tuple[str, ...]

_FEW = 10


class Quoted(str):
    """A cell that is known to be text, as by the quotation marks of R and others."""

    __slots__ = ()


def cell_of(value: Any) -> str:
    """The cell for a value that has a type."""
    if value is None or isinstance(value, str):
        return Quoted(cells.composed(value).strip()) if value else ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return value.isoformat() if isinstance(value, date | time) else str(value)


@dataclass
class Grid:
    """Rows of trimmed cells, each with its number in the source. They may differ in length."""

    rows: list[Row]
    lines: list[int]
    separator: str = "\t"
    #: Whether the first row is a header, if the source says. Such a grid has nothing around it.
    is_headed: bool | None = None
    #: What the source calls the place of a row.
    unit: str = "Line"
    #: The header, once a parser has taken it out of the rows.
    header: Row = ()
    #: The title that stood right above the first row.
    above: Row = ()
    #: What was skipped or changed, for the account, and those of the parts that could be data.
    notes: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    #: The position of each key of `where` that is a column here.
    selected_by: dict[str, int] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return max(map(len, [self.header, *self.rows]))

    def names(self) -> list[str]:
        return attribute_names(self.header + ("",) * (self.width - len(self.header)))

    def label(self, position: int) -> str:
        """A column, as a message names it."""
        name = "".join(self.header[position : position + 1])
        return repr(name) if name else f"column {position + 1}"

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}" if self.lines[row] else "Header"

    def fail(self, row: int, message: str) -> NoReturn:
        raise InputError(f"{self.place(row)}: {message}" if self.rows else message)

    def column(self, position: int) -> list[str]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def find(self, role: str, roles: Roles) -> int | None:
        """The position of the column for `role`, by the user's word or by its heading."""
        if not self.header and role not in roles:
            return None
        first = self.header or self.rows[0]
        return find_column(first + ("",) * (self.width - len(first)), role, roles, any(self.header))

    def keep(self, rows: list[bool]) -> None:
        self.rows, self.lines = list(compress(self.rows, rows)), list(compress(self.lines, rows))

    def take_header(self, is_likely: bool) -> None:
        """Set the header apart, if the source has one or else if it `is_likely`."""
        if is_likely if self.is_headed is None else self.is_headed:
            self.header, self.rows, self.lines = self.rows[0], self.rows[1:], self.lines[1:]
        self.keep(list(map(any, self.rows)))

    def select(self, where: Where, besides: tuple[int, ...] = ()) -> None:
        """Keep the rows that `where` asks for, by those of its columns that are here."""
        for name, given in where.items():
            names, wanted = self.names(), [cell_of(value) for value in values_of(given)]
            j = names.index(name) if name in names else position_of(names, name)
            if j is None or (j in besides and not self.header):
                continue
            if not (texts := self.column(j)):
                raise InputError("The table has only its header. Save or export it again.")
            key = {text: _comparable(text) for text in dict.fromkeys(texts)}
            keys, found = set(map(_comparable, wanted)), set(key.values())
            if absent := [text for text in wanted if _comparable(text) not in found]:
                problem = f"No row{' that is left' * bool(self.selected_by)} has {name}="
                problem += f"{listing(absent)}. In where= (--where), choose among {listing(key)}."
                if keys.isdisjoint(found):
                    raise InputError(problem)
                warn(problem)
            # Each value is tried against the few that are wanted, and not against the others.
            others = (text for text in key if key[text] not in keys)
            twins = (near_twins([one, text]) for text in others for one in wanted[:_FEW])
            if slips := [pair[1] for pair in twins if pair]:
                warn(f"Rows with {name}={listing(slips)} were left out. Respell any that belong.")
            self.keep([key[text] in keys for text in texts])
            self.selected_by[name] = j
            self.notes.append(f"only the {len(self.rows):,} row(s) with {name}={listing(wanted)}")


def _comparable(cell: str) -> str | float:
    """Numbers match by their value, and true and false in any case."""
    if cells.REAL.fullmatch(cell):
        return int(cell) if cells.INTEGER.fullmatch(cell) else cells.number(cell)
    return cell.lower() == "true" if re.fullmatch("(?i)true|false", cell) else cell
