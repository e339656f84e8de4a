"""A data frame of cells that remembers where its rows stood, and what was done with it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._base.errors import InputError, warn
from ..options import Roles
from . import cells
from .cells import heading

Cells = NDArray[Any]


@dataclass
class Table:
    """The frame's columns count from 0, and its index holds each row's place. A blank is ``""``."""

    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: A heading for each column, or nothing if the table has none or it is still the first row.
    header: list[str] = field(default_factory=list)
    #: Whether the user made the frame, so that its header and its types are what they seem.
    is_typed: bool = False
    #: Whether a program wrote it in a format that has no codes, and seldom a header.
    is_bare: bool = False
    is_directed: bool = False
    separator: str = "\t"
    #: What the source calls the place of a row.
    unit: str = "Line"
    #: What was skipped or chosen, for the account of the reading.
    notes: list[str] = field(default_factory=list)
    #: The columns that name nodes, once a layout has found them.
    ends: list[int] = field(default_factory=list)
    #: The headings of the columns by which the rows were chosen.
    chosen_by: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def width(self) -> int:
        return self.frame.shape[1]

    def column(self, j: int) -> Cells:
        return self.frame[j].to_numpy(object)

    def block(self, positions: Iterable[int]) -> Cells:
        return np.column_stack([self.column(j) for j in positions])

    def distinct(self, j: int) -> list[Any]:
        return pd.unique(self.column(j)).tolist()

    def row(self, k: int) -> list[str]:
        return [cells.text_of(cell) for cell in self.frame.iloc[k]]

    def first_row(self) -> list[str]:
        return self.header or (self.row(0) if len(self) else [])

    def keeping(self, rows: Any) -> Self:
        return replace(self, frame=self.frame.iloc[rows], notes=list(self.notes))

    def heading(self, j: int) -> str:
        return heading(self.header[j]) if self.header else ""

    def label(self, j: int) -> str:
        """A column, as a message names it."""
        return repr(self.header[j]) if self.header and self.header[j] else f"column {j + 1}"

    def name(self, j: int) -> str:
        """A column, as an attribute. A heading that is blank or repeated gets a number."""
        name = self.header[j] if self.header else ""
        return name if name and self.header.index(name) == j else f"{name or 'column'}_{j + 1}"

    def place(self, row: Any) -> str:
        return f"{self.unit} {self.frame.index[row]}"

    def fail(self, row: Any, message: str) -> NoReturn:
        raise InputError(f"{self.place(row)}: {message}" if len(self) else message)

    def position(self, name: str) -> int | None:
        """The column that is called `name`, in any case and spacing."""
        found = [j for j in range(self.width) if self.name(j) == name]
        found = found or [j for j in range(self.width) if self.heading(j) == heading(name) != ""]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are called {name!r}. Rename all but one.")
        return found[0] if found else None

    def find(self, role: str, roles: Roles) -> int | None:
        """The column that the user names for `role`, if any."""
        return None if roles.get(role) is None else self.named(roles[role], role)

    def named(self, name: Any, role: str) -> int:
        """A column by its heading, or by its number from 1."""
        if isinstance(name, str) and (j := self.position(name)) is not None:
            return j
        if str(name).isdecimal() and 1 <= int(str(name)) <= self.width:
            return int(str(name)) - 1
        raise InputError(
            f"There is no column {name!r} for the {role}. Choose among "
            f"{self.first_row()[:20]}, or give a number from 1."
        )

    def others(self, *used: int | None) -> list[int]:
        """The columns that are not `used`, ends, or the row names that R and pandas write."""
        rest = [j for j in range(self.width) if j not in used and j not in self.ends]
        if 0 in rest and self.header[:1] == [""] and self.frame[0].is_unique:
            return rest[1:]
        return rest

    def values(self) -> list[int]:
        """The other columns, but for those by which the rows were chosen."""
        return [j for j in self.others() if heading(self.name(j)) not in self.chosen_by]

    def parse(self, j: int, parse: Callable[[Any], Any], remedy: str = "") -> list[Any]:
        """Parse each distinct cell of a column once, and blame a failure on its row."""

        def parsed(cell: Any) -> Any:
            try:
                return parse(cell)
            except ValueError:
                row = self.column(j).tolist().index(cell)
                self.fail(row, f"cannot read {str(cell)!r} in {self.label(j)}. {remedy}")

        return mapped(self.column(j), parsed).tolist()

    def flags(self, j: int) -> list[bool | None]:
        remedy = "Use true or false (also 1/0, yes/no, T/F), or leave it empty."
        return self.parse(j, cells.flag, remedy)

    def attribute(self, j: int) -> list[Any]:
        """Numbers or booleans if every cell is one, and else text. A category is always text."""
        kind = self.frame[j].dtype
        if isinstance(kind, np.dtype) and kind.kind in "biuf":
            return self.frame[j].tolist()
        filled = [cell for cell in self.distinct(j) if not cells.is_gap(str(cell))]
        if all(str(cell).lower() in ("true", "false") for cell in filled):
            return self.flags(j)
        is_text = isinstance(kind, pd.CategoricalDtype) or cells.Text in map(type, filled)
        if not is_text and (numbers := cells.numbers(filled, self.separator)):
            if float in map(type, numbers):
                numbers = list(map(float, numbers))
            return self.parse(j, dict(zip(filled, numbers, strict=True)).get)
        if not is_text:
            self._question_text(j, filled)
        no_values = cells.ERRORS | {"", "<NA>"}
        return self.parse(j, lambda cell: None if cell in no_values else cells.text_of(cell))

    def _question_text(self, j: int, filled: list[Any]) -> None:
        """As a covariate, text is a category, where the user may have meant a quantity or a gap."""
        words = [str(cell) for cell in filled if not cells.is_number(str(cell).strip("$€£% "))]
        if len(words) <= len(filled) / 3 and not any(re.fullmatch("[0-9]+", x) for x in words):
            warn(
                f"{self.label(j)} was read as text because of {(words or filled)[0]!r}. "
                "If it holds numbers, write them plainly, as in 1234.5."
            )
        elif gaps := sorted((cells.NOT_AVAILABLE - {"None"}).intersection(self.distinct(j))):
            warn(
                f"{gaps[0]!r} was read as text in {self.label(j)}. Leave the cell blank if it "
                "means no value, and put it in quotation marks if it is text."
            )


def mapped(values: Cells, function: Callable[[Any], Any]) -> Cells:
    """`function` of each of `values`, which is called once for each distinct one."""
    codes, distinct = pd.factorize(values.ravel())
    return np.fromiter(map(function, distinct), object, len(distinct))[codes].reshape(values.shape)
