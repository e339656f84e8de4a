"""Cytoscape's SIF: each line is a node, and then a kind of interaction and the partners in it."""

import re
from collections import defaultdict
from itertools import count

import numpy as np

from ..._base.errors import InputError
from ..._graphs.columns import Columns
from ..limits import require_items
from ..options import how_to_say
from ..reading import Reading
from .delimited import prepared, split
from .outline import is_comment, unpadded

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
    grid = split(text, "\t" if re.search(r"\t *\S", text) else " ")
    require_items(sum(len(row[2:]) for row in grid.rows), "A list of {} interactions")
    numbered = zip(grid.lines, grid.rows, strict=True)
    rows = {line: list(map(str, unpadded(row))) for line, row in numbered if not is_comment(row)}
    if all(len(row) == 1 and re.search("[,;|]", row[0]) for row in rows.values()):
        raise InputError(f"No line has an interaction between tabs or spaces. {_IF_A_TABLE}")
    return rows


def _starts_with_a_header(rows: list[list[str]]) -> bool:
    first, *others = rows
    is_apart = bool(others) and all(map(set(first).isdisjoint, others))
    return is_apart and len(first) > 2 and bool(_HEADING.search(first[1]))
