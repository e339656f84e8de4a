"""From a file to a graph."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._graphs import view_of
from .._graphs.adjacency import is_frame, is_unlabelled
from .._graphs.columns import Library, check_library
from .codes import Codes, Values
from .direction import settle_direction
from .flags import explicit_flags
from .formats import gexf, gml, graphml, pajek
from .formats.tidy import tidy
from .marks import warn_of_unread_marks
from .observed import mark_nodes, mark_silent_rows, who_was_observed
from .options import Options, Where, how_to_say
from .paths import PathLike, as_path, extension
from .reading import Reading, listing
from .roles import NODE_ROLES, Roles
from .tables import frames, layouts, sif, ucinet
from .tables.grid import Grid
from .tables.node_table import add_nodes
from .tables.workbook import Workbook
from .text import blaming, is_archive, read_bytes, text_of

_GRAPH_READERS: dict[str, Callable[[str, bool | None], Reading]] = {
    ".graphml": graphml.read,
    ".gml": gml.read,
    ".gexf": gexf.read,
    ".net": pajek.read,
    ".paj": pajek.read,
    ".sif": sif.read,
}
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", "", ".sif", *layouts.LAYOUTS, *_WORKBOOKS)


def read_graph(
    path: PathLike | Any,
    *,
    library: Library = "networkx",
    nodes: PathLike | Any | None = None,
    directed: bool | None = None,
    columns: Roles | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    missing_codes: Values | None = None,
    edge_codes: Values | None = None,
    unlisted: str = "absent",
    observed_nodes: str | None = None,
    count_from: int | None = None,
    sheet: str | int | None = None,
    where: Where | None = None,
    blank: str | None = None,
) -> Graph:
    """Read a graph file, an edge list or an adjacency matrix, with its ``observed`` flags.

    Parameters
    ----------
    path : str, path or pandas.DataFrame
        GraphML, GML, GEXF, Pajek, UCINET's DL, SIF, an adjacency list, a workbook or a table
        (``.csv``, ``.tsv``, ``.txt``), gzipped or not. The extension gives the format.
        A data frame is read as a table.
    library : {"networkx", "igraph"}
        The kind of graph to return. A NetworkX graph is a multigraph only if it has to be.
    nodes : str, path or pandas.DataFrame, optional
        A table with a row for each node. Its ``observed`` column says who was interviewed, and
        its other columns become attributes.
    directed : bool, optional
        By default what the file declares, and undirected if it declares nothing. False reads a
        directed file as undirected.
    columns : mapping, optional
        The names, or numbers from 1, of the columns that are not recognised by their headings.
        The keys are ``"source"``, ``"target"``, ``"observed"``, ``"missing"``, ``"present"``,
        ``"weight"`` and ``"score"`` for pairs, and ``"node"``, ``"node_observed"`` and
        ``"node_missing"`` for nodes. A list as the ``"target"`` is one question of a sheet of
        nominations.
    encoding : str, optional
        For a file that is not Unicode and does not declare its encoding.
    layout : {"edges", "matrix", "nominations", "bipartite"}, optional
        What a table's row is: a pair, a row of the adjacency matrix, a node and those that it
        named, or a node against the nodes of another kind. The first two are recognised.
    missing_codes, edge_codes : value or iterable, optional
        The values that mean a missing pair, and those that mean an edge. Given `edge_codes`, any
        other value is a non-edge. Without them, any positive number is an edge.
    unlisted : {"absent", "missing"}
        Whether a pair that the file does not list is a non-edge, or was not observed.
    observed_nodes : {"sources", "listed", "table"}, optional
        The observed nodes are the first ends of the pairs (egos, baits), all the nodes in
        `path`, or those in the table of `nodes`. The others are unobserved.
    count_from : {0, 1}, optional
        The number of a matrix's first row, 0 by default. It names the nodes of a matrix without
        names, and lets `nodes` give rows by number.
    sheet : str or int, optional
        A workbook's sheet or a DL file's matrix, by name or by number from 1.
    where : mapping, optional
        From a column's name to a value or a list. Only those rows are read, from whichever of the
        two tables has the column.
    blank : {"missing", "absent"}, optional
        What an empty cell of a matrix is. By default it is missing, and refused where the other
        cells leave a doubt.

    Returns
    -------
    networkx.Graph or igraph.Graph
        Scores are in the edge attribute ``score``: pass such a graph to `from_scores`. A
        matrix's counts are in ``weight``.

    Raises
    ------
    InputError
        If the file is unreadable, malformed or ambiguous. The message gives the place.

    Warns
    -----
    DataWarning
        If a second reading is plausible, or the graph lacks part of the file.

    Examples
    --------
    >>> import pathlib, tempfile, nx_misssbm as ms
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ties.csv")
    ...     _ = path.write_text("From;To;Observed\\nAna;007;yes\\n007;NA;no\\n")
    ...     G = ms.read_graph(path)
    >>> list(G.edges(data="observed"))
    [('Ana', '007', True), ('007', 'NA', False)]
    """
    check_library(library)
    options = Options(
        roles={} if columns is None else columns,
        codes=Codes.of(missing_codes, edge_codes, blank),
        directed=directed,
        encoding=encoding,
        layout=layout,
        unlisted=unlisted,
        observed_nodes=observed_nodes,
        count_from=count_from,
        sheet=sheet,
        where={} if where is None else where,
    )
    G = read_files(path, nodes, options).columns.build(library)
    if library == "igraph":  # whose own writer would turn each absent flag into false
        view = view_of(G)
        for (scope, flag), values in explicit_flags(view).items():
            view.put(scope, flag, values)
    return G


def read_files(path: Any, nodes: Any, options: Options) -> Reading:
    """The file or frame of pairs, joined to the table of `nodes` and marked as the user says."""
    path = path if is_frame(path) else as_path(path)
    has_nodes = nodes is not None
    if options.observed_nodes == "table" and not has_nodes:
        raise InputError(f"{how_to_say('observed_nodes', 'table')} needs nodes= (--nodes). Add it.")
    of_nodes = {r: name for r, name in options.roles.items() if has_nodes and r in NODE_ROLES}
    of_pairs = {role: name for role, name in options.roles.items() if role not in of_nodes}
    name = path.name if isinstance(path, Path) else "the data frame"
    with blaming(path if isinstance(path, Path) else "The data frame"):
        source, sheet = _source_of_pairs(path, options)
        suffix = _format(path, source, options)
        reading = _read_pairs(source, suffix, replace(options, roles=of_pairs), has_nodes)
        if sheet:
            reading.say(f"sheet {sheet!r}")
        observed = who_was_observed(reading, options)
        _settle_direction(reading, options)
    wanted = None if sheet or suffix == ".dl" else options.sheet
    if has_nodes:
        nodes = nodes if is_frame(nodes) else as_path(nodes)
        with blaming(nodes if isinstance(nodes, Path) else "The data frame of nodes"):
            taken = sheet if sheet and not is_frame(nodes) and _is_same(nodes, path) else None
            table, node_sheet = _source_of_nodes(nodes, reading, options, wanted, taken)
            in_table = add_nodes(reading, table, replace(options, roles=of_nodes))
        if node_sheet:
            reading.say(f"sheet {node_sheet!r}")
            wanted = None
        if options.observed_nodes == "table":
            observed = np.isin(np.arange(len(reading.columns.nodes)), in_table)
            reading.say(f"its {len(in_table):,} nodes are the observed ones")
    if wanted is not None:
        raise InputError("Only a workbook has sheets. Leave out sheet= (--sheet).")
    if unknown := options.where.keys() - reading.selected_by:
        choices = listing(filter(None, dict.fromkeys(reading.headings)))
        remedy = f"Choose among {choices}" if choices else "Give the table a header"
        raise InputError(f"No table has the column {min(unknown)!r} of where= (--where). {remedy}.")
    mark_nodes(reading, observed, options)
    warn_of_unread_marks(reading, options)
    mark_silent_rows(reading)
    if is_frame(path) and isinstance(source, Grid):
        reading.columns.nodes = frames.with_integers(reading.columns.nodes, source)
    if reading.left_out:
        warn(
            f"Left out of {name}: {'; '.join(dict.fromkeys(reading.left_out))}. "
            "Keep that file, since one that is written from this graph will hold less."
        )
    return reading


def _source_of_pairs(path: Any, options: Options) -> tuple[str | Grid, str | None]:
    if is_frame(path):
        is_matrix = options.layout in ("matrix", "bipartite") and not is_unlabelled(path.index)
        return frames.grid_of(path, index_may_name=is_matrix), None
    if (suffix := extension(path)) not in (*_TABLES, *_GRAPH_READERS, ".dl"):
        raise InputError(
            f"The format {suffix!r} is unknown. Save the graph as .graphml, .gml, .gexf, .net or "
            ".dl, or as a table in .csv, .tsv, .txt or .xlsx."
        )
    return _opened(path, options.encoding, lambda book: book.sheet_of_pairs(options.sheet))


def _source_of_nodes(
    nodes: Any, reading: Reading, options: Options, wanted: str | int | None, taken: str | None
) -> tuple[str | Grid, str | None]:
    if is_frame(nodes):
        is_whole = set(map(str, nodes.index)) == set(map(str, reading.columns.nodes))
        may_name = "node" not in options.roles and (is_whole or not is_unlabelled(nodes.index))
        return frames.grid_of(nodes, index_may_name=may_name), None
    return _opened(nodes, options.encoding, lambda book: book.sheet_of_nodes(wanted, taken))


def _opened(
    path: Path, encoding: str | None, sheet_of: Callable[[Workbook], str]
) -> tuple[str | Grid, str | None]:
    """A file's text, or the cells of one sheet with the sheet's name."""
    data = read_bytes(path)
    if extension(path) in _WORKBOOKS and is_archive(data):  # some programs call text .xls
        book = Workbook(data)
        sheet = sheet_of(book)
        return book.grid(sheet), sheet
    return text_of(data, encoding, path.name), None


def _is_same(one: Path, other: Path) -> bool:
    return one.exists() and one.samefile(other)


def _format(path: Any, source: str | Grid, options: Options) -> str:
    """The extension that the source deserves. DL and Pajek are often saved as .txt or .dat."""
    if isinstance(source, Grid):
        return ""
    suffix = extension(path)
    if suffix in _TABLES and not options.layout:
        if ucinet.is_dl(source):
            return ".dl"
        if pajek.SIGNATURE.match(source):
            return ".net"
    if options.layout and suffix not in _TABLES:
        raise InputError("Only a table has a layout to choose. Leave out layout= (--layout).")
    return "" if options.layout and suffix == ".sif" else suffix


def _read_pairs(source: str | Grid, suffix: str, options: Options, has_nodes: bool) -> Reading:
    if isinstance(source, str) and suffix == ".dl":
        reading = ucinet.read(source, options)
    elif isinstance(source, str) and suffix in _GRAPH_READERS:
        reading = _GRAPH_READERS[suffix](source, options.directed)
        tidy(reading, options)
    else:
        reading = layouts.read(source, suffix, options, has_nodes)
    if options.count_from and reading.layout not in ("matrix", "bipartite"):
        raise InputError(
            "Only a matrix has rows to count, and this file names its nodes. "
            "Leave out count_from= (--count-from)."
        )
    return reading


def _settle_direction(reading: Reading, options: Options) -> None:
    declared, listed = reading.columns.directed, len(reading.columns.source)
    is_weighted = options.is_weighted or "weight" in options.roles
    reading.columns = settle_direction(reading.columns, options.directed, is_weighted)
    reading.is_changed |= bool(declared) and not reading.columns.directed
    reading.say("directed" if reading.columns.directed else "undirected")
    if repeats := listed - len(reading.columns.source):
        reading.say(f"{repeats:,} row(s) repeat a pair with its values, and count once")
        reading.asides.append("its repeated edges")
