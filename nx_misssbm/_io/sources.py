"""Opening what a user passes: a graph file, a table, a sheet of a workbook, or a data frame."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.errors import InputError
from .codes import Codes
from .columns import with_two_sides
from .formats import gexf, gml, graphml, lists, pajek, ucinet
from .formats.repairs import repaired
from .layouts import edges, ends, margins, matrix, nominations
from .options import END_ROLES, Options, how_to_say
from .paths import as_path, extension
from .reading import Reading
from .tables.cells import heading
from .tables.delimited import read_text
from .tables.frames import is_unlabelled, read_frame, read_stata
from .tables.names import refuse_rounded
from .tables.outline import Shape
from .tables.table import Table
from .tables.workbook import Workbook
from .text import is_archive, read_bytes, text_of

_GRAPHS: dict[str, Callable[[str, Options], Reading]] = {
    ".graphml": graphml.read,
    ".gml": gml.read,
    ".gexf": gexf.read,
    ".net": pajek.read,
    ".paj": pajek.read,
    ".dl": ucinet.read,
}
_LISTS = {".sif": lists.read_sif, ".adjlist": lists.read_adjacency_list}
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


@dataclass
class Source:
    """A file of pairs. If it is a list with rows to choose from, `read` is given some of them."""

    read: Callable[[Any], Reading]
    table: Table | None = None
    #: The table's columns that name nodes.
    ends: list[int] = field(default_factory=list)
    #: The workbook's sheet or the DL file's matrix, if the file has such.
    sheet: str | int | None = None


def open_pairs(given: Any, options: Options) -> Source:
    if isinstance(given, pd.DataFrame):
        is_matrix = options.layout in ("matrix", "bipartite") and not is_unlabelled(given.index)
        return _laid_out(read_frame(given, is_matrix), options)
    path = as_path(given)
    if (suffix := extension(path)) not in (*_TABLES, *_LISTS, *_GRAPHS):
        raise InputError(
            f"The format {suffix!r} is unknown. Save the graph as .graphml, .gml, .gexf, .net or "
            ".dl, or as a table in .csv, .tsv, .txt, .xlsx or .dta."
        )
    data, is_ragged = read_bytes(path), _is_ragged(options)
    is_header = nominations.is_header if is_ragged else ends.is_header
    shape = Shape(partial(is_header, options=options), is_ragged)
    if suffix == ".dta":
        return _laid_out(read_stata(data), options)
    if suffix in _WORKBOOKS and is_archive(data):  # some programs call text .xls
        book = Workbook(data)
        sheet = options.sheet or book.sheet_of_pairs()
        return replace(_laid_out(book.table(sheet, shape), options), sheet=sheet)
    return _from_text(text_of(data, options.encoding), suffix, shape, options)


def _from_text(text: str, suffix: str, shape: Shape, options: Options) -> Source:
    if suffix in _TABLES and not options.layout:
        signed = (kind for kind, start in _SIGNATURES.items() if re.match(rf"\s*+{start}", text))
        suffix = next(signed, suffix)
    if suffix in _GRAPHS and options.layout:
        raise InputError("Only a table has a layout. Leave out layout= (--layout).")
    if suffix in _GRAPHS or (suffix in _LISTS and not options.layout):
        reading = repaired((_GRAPHS | _LISTS)[suffix](text, options), options)
        return Source(lambda _: reading, sheet=1 if suffix == ".dl" else None)
    for name, start in _NO_TABLES.items():
        if re.match(rf"\s*+(?:{start})", text):
            raise InputError(f"This is {name}, not a table. Save it as .graphml, .gml or .gexf.")
    if table := lists.with_dictionaries(text, options):
        options = replace(options, columns={"source": 1, "target": 2, **options.columns})
        return _laid_out(table, options, is_bare=True)
    table = read_text(text, shape)
    if not (konect := _KONECT.match(text)):
        return _laid_out(table, options, is_bare=suffix in _EDGE_LISTS)
    options = replace(options, layout="edges")
    return _laid_out(table, options, True, konect[1] == "bip", konect[1] == "asym")


def _is_ragged(options: Options) -> bool:
    target = options.columns.get("target")
    return options.layout == "nominations" or not isinstance(target, str | int | None)


def _laid_out(
    table: Table,
    options: Options,
    is_bare: bool = False,
    has_two_sides: bool = False,
    is_directed: bool = False,
) -> Source:
    """Hand the table to its layout: the user's, or the one that fits."""
    options, codes = _with_targets(table, options), Codes(options)
    layout, names_ends = options.layout, bool(options.columns.keys() & set(END_ROLES))
    first = table.header or (table.row(0) if len(table) else [])
    is_headed = ends.is_header(first, options)
    if layout == "bipartite":
        if names_ends or (is_headed and table.width < 4) or margins.lists_pairs(table, codes):
            layout, has_two_sides = "edges", True
    elif not (layout or is_bare or any(options.columns.values())):
        layout = "matrix" if margins.is_matrix(table, codes, is_headed) else None
    if layout in ("matrix", "bipartite"):
        return Source(lambda _: matrix.read(table, options))
    if layout == "nominations":
        table, named = nominations.find_ends(table, options)
    else:
        table, named = ends.find_ends(table, options, is_bare)
    refuse_rounded(table, named)

    def read(rows: Table) -> Reading:
        reading = (nominations if layout == "nominations" else edges).read(rows, named, options)
        reading.may_hold_codes &= not is_bare
        if is_directed:
            reading.columns.directed = True
        if has_two_sides:
            reading.columns, n_sources = with_two_sides(reading.columns)
            reading.respondents = set(range(n_sources))
        return reading

    return Source(read, table, named)


def _with_targets(table: Table, options: Options) -> Options:
    """Several targets make a sheet of nominations. Commas separate them, unless in a heading."""
    target = options.columns.get("target")
    headings = map(heading, table.header or table.row(0))
    if isinstance(target, str) and "," in target and heading(target) not in headings:
        target = [name.strip() for name in target.split(",")]
    if isinstance(target, str | int | None):
        return options
    if options.layout not in (None, "nominations"):
        raise InputError(f"Several targets need {how_to_say('layout', 'nominations')}. Name one.")
    return replace(options, layout="nominations", columns={**options.columns, "target": [*target]})


def open_nodes(given: Any, shape: Shape, sheet: Any, taken: Any, options: Options) -> Table:
    """The table of nodes. In a workbook it is `sheet`, or the one besides that which is `taken`."""
    if isinstance(given, pd.DataFrame):
        is_whole = all(str(label) in shape.names for label in given.index)
        may_name = "node" not in options.columns and (is_whole or not is_unlabelled(given.index))
        return read_frame(given, may_name)
    path: Path = as_path(given)
    data, suffix = read_bytes(path), extension(path)
    if suffix in _WORKBOOKS and is_archive(data):
        book = Workbook(data)
        return book.table(sheet or book.sheet_of_nodes(taken), shape)
    if sheet is not None:
        raise InputError("Only a workbook has sheets. Leave out sheet= (--sheet).")
    return (
        read_stata(data) if suffix == ".dta" else read_text(text_of(data, options.encoding), shape)
    )
