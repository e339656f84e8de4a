"""Handing a table to the parser of its layout: the user's, the format's, or the one that fits."""

import re
from dataclasses import replace
from functools import partial

from ..._base.errors import InputError, warn
from ..._graphs.levels import near_twins
from ..options import Options, how_to_say
from ..reading import Reading
from ..roles import NODE_ROLES, heading
from . import edge_list, ends, margins, matrix, networkx_lists, nominations
from .grid import Grid
from .outline import Shape, samples, table_in

#: The extensions that say how their rows are laid out.
LAYOUTS = {".edges": "edges", ".edgelist": "edges", ".adjlist": "nominations"}

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w*(weighted|positive|signed|dynamic)\b")
_NO_TABLES = {
    "XML": r"<(\?xml|graphml|gexf)",
    "GML": r"(Creator \".*\s+(Version.*\s+)?)?graph\s*\[",
    "Graphviz's DOT": r"(/\*.*\*/\s*)?(strict\s+)?(di)?graph\b[^\r\n{]*\{",
    "JSON": r"\{\s*\"|\[\s*\{",
    "graph6": r">>(graph|sparse)6<<",
    "LEDA": r"LEDA\.GRAPH",
    "DIMACS": r"(c\b.*+\s++)*+p (max|min|edge|sp) \d+ \d+",
    "Matrix Market": r"%%MatrixMarket",
    "a list whose names are Python tuples": r"(#.*+\s++)*+\([^(),\t\r\n]*+, [^()\r\n]*+\)[ ,]\(",
}


def read(source: str | Grid, suffix: str, options: Options, has_node_table: bool) -> Reading:
    text, options = source if isinstance(source, str) else "", _with_targets(source, options)
    _refuse_other_formats(text)
    layout = options.layout or LAYOUTS.get(suffix)
    is_bare = suffix in LAYOUTS and layout == LAYOUTS[suffix]
    if konect := layout != "nominations" and _KONECT.match(text):
        layout, is_bare = "edges", True
    if (is_signed := networkx_lists.SIGNATURE.match(text)) and not layout and not options.roles:
        layout, is_bare = "nominations", True
    if dictionaries := networkx_lists.DICTIONARIES.match(text):
        if layout not in (None, "edges") or (not layout and suffix == ".csv" and "{'" in text):
            raise InputError(
                "The rows hold Python dictionaries. If they are NetworkX's edge list, pass "
                f"{how_to_say('layout', 'edges')}."
            )
        source = networkx_lists.edge_grid(text, dictionaries[1])
        options = replace(options, roles={"source": 1, "target": 2, **options.roles})

    is_ragged = layout == "nominations"
    is_header = partial(nominations.is_header if is_ragged else ends.is_header, options=options)
    grid = table_in(source, Shape(is_header, is_ragged, is_bare))
    if is_ragged and is_bare and is_signed:
        networkx_lists.check_adjacency_list(grid)
    if not layout and not options.roles and margins.fits(grid, is_header(grid.rows[0]), options):
        layout = "matrix"
    reading = _parsed(grid, layout, options, has_node_table, is_bare)
    if konect and konect[1] == "bip":
        matrix.tell_sides_apart(reading, options)
    elif konect and konect[1] == "asym":
        reading.columns.directed = True
    close(reading, grid)
    if reading.layout in ("edges", "nominations") and (twins := near_twins(reading.columns.nodes)):
        first, second = twins
        warn(f"{first!r} and {second!r} were read as two nodes. If they are one, spell it alike.")
    return reading


def _parsed(
    grid: Grid, layout: str | None, options: Options, has_node_table: bool, is_bare: bool
) -> Reading:
    if layout == "nominations":
        return nominations.read(grid, options, is_bare)
    if options.roles.keys() & NODE_ROLES:
        raise InputError("A column of nodes is named, but no table. Pass nodes= (--nodes).")
    if layout in (None, "edges"):
        return edge_list.read(grid, options, has_node_table, is_bare)
    if options.roles:
        raise InputError("A matrix has no columns to name. Leave out columns= (--column).")
    return matrix.read(grid, options, two_kinds=layout == "bipartite")


def _refuse_other_formats(text: str) -> None:
    for name, signature in _NO_TABLES.items():
        if re.match(rf"\s*+(?:{signature})", text):
            raise InputError(
                f"This is {name}, not a table. Save the graph as .graphml, .gml or .gexf, and "
                "give it that extension."
            )


def close(reading: Reading, grid: Grid) -> None:
    """Account for all of a table that was not used, and warn of the parts that could be data."""
    reading.say(*grid.notes, *(f"skipped {part}" for part in grid.unused))
    reading.selected_by |= grid.selected_by.keys()
    reading.headings += grid.header
    if grid.unused:
        warn(
            f"Skipped {'; '.join(grid.unused)}. Delete what is no data, and write the rest as the "
            "other rows and columns are written."
        )


def _with_targets(source: str | Grid, options: Options) -> Options:
    """Several targets make a sheet of nominations. Commas separate them, unless in a heading."""
    target = options.roles.get("target", 0)
    if isinstance(target, str) and "," in target:
        found = (heading(cell) for grid in samples(source) for row in grid.rows for cell in row)
        if heading(target) not in found or heading(target).isdecimal():
            target = [name.strip() for name in target.split(",")]
    if isinstance(target, str | int):
        return options
    if options.layout not in (None, "nominations"):
        raise InputError(f"Several targets need {how_to_say('layout', 'nominations')}. Name one.")
    return replace(options, layout="nominations", roles={**options.roles, "target": list(target)})
