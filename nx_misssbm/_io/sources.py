"""Opening what a user passes: a graph file, a table, a sheet of a workbook, or a data frame."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from .._base.errors import InputError
from .columns import Reading
from .formats import gexf, gml, graphml, lists, pajek, ucinet
from .formats.repairs import repaired
from .layouts import edges, margins, matrix, nominations, people
from .options import Options, check_choice
from .tables.cells import heading
from .tables.delimited import read_text
from .tables.frames import is_unlabelled, read_frame, read_stata
from .tables.names import refuse_rounded
from .tables.outline import Shape
from .tables.table import Table
from .tables.workbook import read_sheet, sheet_of_nodes, sheet_of_pairs
from .text import as_path, extension, is_archive, read_bytes, text_of


class Layout(NamedTuple):
    read: Callable[[Table, Options], Reading]
    #: Sets any header apart, and finds the table's `ends`. Without it, no rows can be chosen.
    find_ends: Callable[[Table, Options], Table] | None = None
    is_header: Callable[[list[str], Options], bool] = edges.is_header
    is_ragged: bool = False


class Source(NamedTuple):
    """A file of pairs. `read` is given the chosen rows of `table`, which only a list has."""

    read: Callable[[Table], Reading]
    table: Table
    #: The workbook's sheet or the DL file's matrix, if the file has such.
    sheet: str | int | None = None


_LAYOUTS = {
    "edges": Layout(edges.read, edges.find_ends),
    "matrix": Layout(matrix.read),
    "nominations": Layout(nominations.read, nominations.find_ends, nominations.is_header, True),
    "bipartite": Layout(matrix.read),
}
_GRAPHS: dict[str, Callable[[str, Options], Reading]] = {
    ".graphml": graphml.read,
    ".gml": gml.read,
    ".gexf": gexf.read,
    ".net": pajek.read,
    ".paj": pajek.read,
    ".dl": ucinet.read,
    ".sif": lists.read_sif,
    ".adjlist": lists.read_adjacency_list,
}
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
_EDGE_LISTS = (".edges", ".edgelist")
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", "", ".dta", *_EDGE_LISTS, *_WORKBOOKS)
#: How the formats start that are often saved under the extension of a table.
_SIGNATURES = {
    ".dl": r"(?is:dl[\s,]+(n[rcm]?|format)\s*[=\s].*data\s*:)",
    ".net": r"(%.*+\s*+)*+\*(?i:vertices|network)\s",
    ".adjlist": r"#.*+\s++# GMT ",
}
_NO_TABLES = {
    "XML": r"<(\?xml|graphml|gexf)",
    "GML": r"(Creator \".*\s+(Version.*\s+)?)?graph\s*\[",
    "Graphviz's DOT": r"(/\*.*\*/\s*)?(strict\s+)?(di)?graph\b[^\n{]*\{",
    "JSON": r"\{\s*\"|\[\s*\{",
    "graph6": r">>(graph|sparse)6<<",
    "LEDA": r"LEDA\.GRAPH",
    "DIMACS": r"(c\b.*+\s++)*+p (max|min|edge|sp) \d+ \d+",
    "Matrix Market": r"%%MatrixMarket",
    "a list whose names are Python tuples": r"(#.*+\s++)*+\([^(),\t\n]*+, [^()\n]*+\)[ ,]\(",
}
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w*(weighted|positive|signed|dynamic)\b")
NO_SHEETS = "Only a workbook has sheets. Leave out sheet= (--sheet)."


def open_pairs(given: Any, options: Options) -> Source:
    check_choice("layout", options.layout, [*_LAYOUTS, None])
    if isinstance(given, pd.DataFrame):
        is_matrix = options.layout in ("matrix", "bipartite") and not is_unlabelled(given.index)
        return _laid_out(read_frame(given, is_matrix), options)
    path = as_path(given)
    suffix = extension(path)
    if suffix not in (*_TABLES, *_GRAPHS):
        raise InputError(
            f"The format {suffix!r} is unknown. Save the graph as .graphml, .gml, .gexf, .net or "
            ".dl, or as a table in .csv, .tsv, .txt, .xlsx or .dta."
        )
    data = read_bytes(path)
    layout = _LAYOUTS[options.layout or "edges"]
    shape = Shape(lambda row: layout.is_header(row, options), layout.is_ragged)
    if suffix == ".dta":
        return _laid_out(read_stata(data), options)
    if suffix in _WORKBOOKS and is_archive(data):  # some programs call text .xls
        table, sheet = read_sheet(data, options.sheet, sheet_of_pairs, shape)
        return _laid_out(table, options)._replace(sheet=sheet)
    return _from_text(text_of(data, options.encoding), suffix, shape, options)


def _from_text(text: str, suffix: str, shape: Shape, options: Options) -> Source:
    if suffix in _TABLES and not options.layout:
        suffix = _starts_as(_SIGNATURES, text) or suffix
    if suffix in _GRAPHS and not options.layout:
        reading = repaired(_GRAPHS[suffix](text, options), options)
        return Source(lambda _: reading, Table(), sheet=1 if suffix == ".dl" else None)
    if suffix not in (*_TABLES, ".sif", ".adjlist"):
        raise InputError("Only a table has a layout. Leave out layout= (--layout).")
    if name := _starts_as(_NO_TABLES, text):
        raise InputError(f"This is {name}, not a table. Save it as .graphml, .gml or .gexf.")
    if table := lists.with_dictionaries(text, options):
        options = replace(options, columns={"source": 1, "target": 2, **options.columns})
        return _laid_out(replace(table, is_bare=True), options)
    table = replace(read_text(text, shape), is_bare=suffix in _EDGE_LISTS)
    if konect := _KONECT.match(text):
        table = replace(table, is_bare=True, is_directed=konect[1] == "asym")
        options = replace(options, layout="bipartite" if konect[1] == "bip" else "edges")
    return _laid_out(table, options)


def _starts_as(starts: dict[str, str], text: str) -> str | None:
    for kind, start in starts.items():
        if re.match(rf"\s*+(?:{start})", text):
            return kind
    return None


def _laid_out(table: Table, options: Options) -> Source:
    """Hand the table to its layout: the user's, or the one that fits."""
    target = options.columns.get("target")
    headings = map(heading, table.first_row())
    if isinstance(target, str) and "," in target and heading(target) not in headings:
        targets = [name.strip() for name in target.split(",")]
        options = replace(options, columns={**options.columns, "target": targets})
    is_headed = edges.is_header(table.first_row(), options)
    layout = _LAYOUTS[margins.layout_of(table, is_headed, options)]
    if layout.find_ends is None:
        return Source(lambda _: layout.read(table, options), Table())
    table = layout.find_ends(table, options)
    refuse_rounded(table)
    return Source(lambda rows: layout.read(rows, options), table)


def open_nodes(given: Any, names: set[str], sheet: Any, taken: Any, options: Options) -> Table:
    """The table of nodes. In a workbook it is `sheet`, or the one besides that which is `taken`."""
    if isinstance(given, pd.DataFrame):
        may_name = names.issuperset(map(str, given.index)) or not is_unlabelled(given.index)
        return read_frame(given, may_name and "node" not in options.columns)
    path = as_path(given)
    data, suffix = read_bytes(path), extension(path)
    shape = Shape(lambda row: people.is_header(row, options), names=names)
    if suffix in _WORKBOOKS and is_archive(data):
        return read_sheet(data, sheet, lambda names: sheet_of_nodes(names, taken), shape)[0]
    if sheet is not None:
        raise InputError(NO_SHEETS)
    if suffix == ".dta":
        return read_stata(data)
    return read_text(text_of(data, options.encoding), shape)
