"""The lists that programs write: Cytoscape's SIF, and NetworkX's of neighbours and of edges."""

import ast
import re
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..columns import Columns, Reading
from ..limits import require_items, require_lines
from ..options import Options, how_to_say
from ..tables.delimited import words_of
from ..tables.frames import read_frame
from ..tables.table import Table

#: A first line of data that ends in an edge's attributes, and the separator before them.
_DICTIONARY = re.compile(r"(?:\s*+#.*+)*+\s*+[^\n{]*([\t;,| ])\{(?:\}|['\"\d].*\})[ \t]*(?![^\n])")
_NUMPY = re.compile(r"np\.(?:u?int|float|str_)\d*\(([^()]*)\)|np\.(True|False)_")
_IF_A_TABLE = f"If the file is a table of pairs, pass {how_to_say('layout', 'edges')}."
_DELIMITER = "Write it with a delimiter that no name holds, or save the graph as GraphML."


def read_sif(text: str, options: Options) -> Reading:
    """A line is a node, and then a kind of interaction and the partners in it."""
    rows = _rows(text, "\t" if re.search(r"\t *\S", text) else " ")
    for k, row in enumerate(rows):
        is_header = k == 0 and re.fullmatch("(?i)interaction|relation|type", "".join(row[1:2]))
        if len(row) == 2 or "" in row or is_header or (len(row) == 1 and "," in row[0]):
            raise InputError(
                f"The line {' '.join(row)[:40]!r} is not a node, alone or with an interaction and "
                f"its partners, as in 'A pp B'. {_IF_A_TABLE}"
            )
    ties = dict.fromkeys((row[0], name, row[1]) for row in rows for name in row[2:])
    reading = _listed([name for row in rows for name in (row[0], *row[2:])], list(ties))
    reading.columns.edge["interaction"] = [kind for *_, kind in ties]
    return reading


def read_adjacency_list(text: str, options: Options) -> Reading:
    """A line is a node, and then its neighbours."""
    if re.search(r"\{('|\})", text):
        raise InputError("The rows hold Python dictionaries. Save the graph as GraphML.")
    body = re.sub(r"(?m)^#.*", "", text)
    rows = [
        [*filter(None, row)] for row in _rows(body, next((x for x in "\t;," if x in body), " "))
    ]
    heads = [row[0] for row in rows]
    names = [name for row in rows for name in row]
    if "# GMT " in text and (strays := set(names) - set(heads)):
        problem = f"{min(strays)!r} has no line, as each node of NetworkX's list has"
        raise InputError(f"{problem}. {_DELIMITER}")
    ties = dict.fromkeys((row[0], name) for row in rows for name in row[1:])
    reading = _listed(heads + names, list(ties))
    reading.respondents = set(range(len(set(heads))))
    return reading


def _rows(text: str, separator: str) -> list[list[str]]:
    require_lines(text)
    lines = (line.rstrip() for line in text.split("\n") if not line.startswith("# "))
    rows = list(filter(any, words_of(lines, separator)))
    require_items(sum(map(len, rows)), "A list of {} names")
    return rows


def _listed(names: list[str], ties: list[Any]) -> Reading:
    place = {name: i for i, name in enumerate(dict.fromkeys(names))}
    ends = np.array([(place[tie[0]], place[tie[1]]) for tie in ties], np.int32).reshape(-1, 2)
    return Reading(Columns(list(place), ends[:, 0], ends[:, 1], None), ids=list(place))


def with_dictionaries(text: str, options: Options) -> Table | None:
    """NetworkX's edge list: two columns of names, and one for each key of its dictionaries."""
    if not (first := _DICTIONARY.match(text)):
        return None
    if options.layout not in (None, "edges"):
        raise InputError(f"The rows hold Python dictionaries. {_IF_A_TABLE}")
    require_lines(text)
    separator = first[1]
    ends = []
    attributes = []
    parse = cache(_dictionary)
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        names, brace, rest = line.partition(separator + "{")
        if line and not line.startswith("# " if brace else "#"):
            ends.append(names.split(separator.strip(" ") or None))
            attributes.append(parse("{" + rest))
            if len(ends[-1]) != 2 or attributes[-1] is None:
                raise InputError(f"Line {number} is not two names and a dictionary. {_DELIMITER}")
    parts = [pd.DataFrame(ends, columns=["", ""]), pd.DataFrame(attributes, dtype=object)]
    return read_frame(pd.concat(parts, axis=1))


def _dictionary(text: str) -> dict[Any, Any] | None:
    """The entries are parsed, and never run."""
    text = re.sub(r"(?<=: )nan\b", "None", _NUMPY.sub(lambda match: match[1] or match[2], text))
    try:
        found = ast.literal_eval(text)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None
    return found if isinstance(found, dict) else None
