"""Cytoscape's SIF: each line is a node, and then a kind of interaction and the partners in it."""

import re
from collections import defaultdict
from itertools import count

import numpy as np

from ..._base.errors import InputError
from ..._graphs.columns import Columns
from ..options import how_to_say
from ..reading import Reading
from .rows import is_comment, prepared, split_rows
from .table import Row

_HEADING = re.compile(r"interaction|relation|type", re.IGNORECASE)
_IF_A_TABLE = f"If the file is a table of pairs, pass {how_to_say('layout', 'edges')}."


def read(text: str, directed: bool | None) -> Reading:
    rows = _rows(text)
    if _starts_with_a_header(list(rows.values())):
        raise InputError(f"Line {min(rows)} is a header, and SIF has none. {_IF_A_TABLE}")
    position: dict[str, int] = defaultdict(count().__next__)
    ties: dict[tuple[int, int, str], None] = {}
    for line, (node, *rest) in rows.items():
        if len(rest) == 1 or "" in (node, *rest):
            raise InputError(
                f"Line {line}: expected a node, alone or with an interaction and its partners, "
                f"as in 'A pp B'. Complete the line. {_IF_A_TABLE}"
            )
        own = position[node]
        ties |= dict.fromkeys((own, position[partner], rest[0]) for partner in rest[1:])
    source, target = np.array([tie[:2] for tie in ties], np.int32).reshape(-1, 2).T
    edge = {"interaction": [kind for *_, kind in ties]}
    return Reading(Columns(list(position), source, target, None, edge=edge))


def _rows(text: str) -> dict[int, list[str]]:
    """The cells of each line. In a file that has tabs, a name may hold spaces."""
    text, _ = prepared(text)
    separator = "\t" if re.search(r"\t *\S", text) else " "
    rows = {
        line: _without_padding(row)
        for line, row in split_rows(text, separator, 1)
        if not is_comment(row)
    }
    if all(len(row) == 1 for row in rows.values()):
        raise InputError(f"No line has an interaction between tabs or spaces. {_IF_A_TABLE}")
    return rows


def _without_padding(row: Row) -> list[str]:
    last = max(j for j, cell in enumerate(row) if cell)
    return list(map(str, row[: last + 1]))


def _starts_with_a_header(rows: list[list[str]]) -> bool:
    first, *others = rows
    is_apart = bool(others) and all(map(set(first).isdisjoint, others))
    return is_apart and len(first) > 2 and bool(_HEADING.search(first[1]))
