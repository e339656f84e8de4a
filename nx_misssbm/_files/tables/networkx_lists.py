"""What is peculiar to the lists that NetworkX writes."""

import ast
import re
import warnings
from collections.abc import Iterable
from itertools import chain
from typing import Any

from ..._base.errors import InputError
from ..limits import require_cells
from .delimited import lines_of, prepared
from .grid import Grid, cell_of

#: A first line of data that ends in an edge's attributes, and the separator before them.
DICTIONARIES = re.compile(
    r"(?:\s*+#.*+)*+\s*+[^\r\n{]*([\t;,| ])\{(?:\}|['\"\d].*\})[ \t]*(?![^\r\n])"
)
#: The comments with which an adjacency list starts.
SIGNATURE = re.compile(r"#.*+\s++# GMT ")

_NUMPY = re.compile(r"np\.(u?int|float|str_)\d*")
_REMEDY = "Write it with a delimiter that no name holds, or save the graph as GraphML."


def edge_grid(text: str, separator: str) -> Grid:
    """Two columns of names without headings, and one for each key of the dictionaries."""
    rows = {}
    known: dict[str, dict[str, str]] = {}
    for number, line in enumerate(map(str.strip, lines_of(prepared(text)[0])), 1):
        names, brace, rest = line.partition(separator + "{")
        ends = names.split(separator.strip(" ") or None)
        if not line or line.startswith("# " if brace else "#"):
            continue
        if len(ends) != 2 or not brace:
            raise InputError(f"Line {number} is not two names and a dictionary. {_REMEDY}")
        if rest not in known:
            known[rest] = _cells("{" + rest, number)
        rows[number] = tuple(map(cell_of, ends)), known[rest]
    keys = list(dict.fromkeys(chain.from_iterable(known.values())))
    require_cells(len(rows) * len(keys))
    body = [(*ends, *(found.get(key, "") for key in keys)) for ends, found in rows.values()]
    return Grid([("", "", *keys), *body], [0, *rows], is_headed=True)


def _cells(text: str, line: int) -> dict[str, str]:
    """The entries are parsed, and never run."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of odd escapes
            tree = ast.parse(text, mode="eval").body
        if isinstance(tree, ast.Dict) and all(tree.keys):
            return dict(zip(map(_cell, tree.keys), map(_cell, tree.values), strict=True))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    raise InputError(f"Line {line}: cannot read the dictionary. Save the graph as GraphML.")


def _cell(node: Any) -> str:
    if isinstance(node, ast.Call) and node.args and _NUMPY.fullmatch(ast.unparse(node.func)):
        node = node.args[0]
    if isinstance(node, ast.Constant):
        return cell_of(node.value)
    return {"np.True_": "True", "np.False_": "False"}.get(text := ast.unparse(node), text)


def refuse_dictionaries(texts: Iterable[str]) -> None:
    """Anywhere but in an edge list of NetworkX's own, their words would pass for cells."""
    if any(text.startswith("{'") or text == "{}" for text in texts):
        raise InputError("The rows hold Python dictionaries. Save the graph as GraphML.")


def check_adjacency_list(grid: Grid) -> None:
    """It has no header and a line for every node, so a name without one was cut in two."""
    refuse_dictionaries(chain(*grid.rows))
    heads, grid.is_headed = set(grid.column(0)), False
    for k, row in enumerate(grid.rows):
        if stray := next((name for name in row if name not in heads), None):
            grid.fail(k, f"{stray!r} has no line, as each node of NetworkX's list has. {_REMEDY}")
