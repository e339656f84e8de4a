"""Choosing a table's rows by the values in its columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError, warn
from ..graphs.levels import near_twins
from ..options import listing, values_of
from . import cells
from .table import Table, mapped


def where(table: Table, conditions: Mapping[str, Any]) -> Table:
    """The rows that meet those of the `conditions` whose columns are here."""
    for name, given in conditions.items():
        if (j := table.position(name)) is None:
            continue
        wanted = [cells.text_of(cells.cell_of(value)) for value in values_of(given)]
        keys, texts = set(map(cells.comparable, wanted)), list(map(str, table.distinct(j)))
        found = set(map(cells.comparable, texts))
        if absent := [text for text in wanted if cells.comparable(text) not in found]:
            problem = f"No row has {name}={listing(absent)}. "
            problem += f"In where= (--where), choose among {listing(texts) or 'no rows'}."
            if keys.isdisjoint(found):
                raise InputError(problem)
            warn(problem)
        others = (text for text in texts if cells.comparable(text) not in keys)
        if slips := [text for text in others if near_twins([*wanted[:10], text])]:
            warn(f"Rows with {name}={listing(slips)} were left out. Respell any that belong.")
        is_wanted = mapped(table.column(j), cells.comparable)
        table = chosen(table, pd.Series(is_wanted, dtype=object).isin(keys).to_numpy(), j)
        table.notes.append(f"only the {len(table):,} row(s) with {name}={listing(wanted)}")
    return table


def groups(table: Table, j: int) -> dict[Any, Table]:
    """The rows for each value of a column, in the order that the values first come."""
    values = table.parse(j, _group, "Say which network the row belongs to.")
    codes, distinct = pd.factorize(np.array(values, object))
    if twins := near_twins(distinct.tolist()):
        warn("{!r} and {!r} were read as two networks. If one, spell it alike.".format(*twins))
    rows = pd.Series(codes).groupby(codes).indices
    return {value: chosen(table, rows[k], j) for k, value in enumerate(distinct)}


def _group(cell: Any) -> Any:
    if cell in cells.BLANKS | cells.ERRORS | {"<NA>"}:
        raise ValueError(cell)
    text = cells.text_of(cell)
    return (
        int(float(text)) if cells.is_number(text) and text.removesuffix(".0").isdecimal() else text
    )


def chosen(table: Table, rows: Any, j: int) -> Table:
    table = table.keeping(rows)
    table.chosen_by |= {j}
    return table
