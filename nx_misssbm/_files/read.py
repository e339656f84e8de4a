"""From a file to a graph."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._graphs import view_of
from .._graphs.columns import Library, check_library
from .codes import Codes, Values
from .direction import settle_direction
from .flags import explicit_flags
from .formats import gexf, gml, graphml, pajek
from .formats.tidy import tidy
from .marks import warn_of_unread_marks
from .observed import mark_nodes, mark_silent_rows, who_was_observed
from .options import Options, Where, how_to_say
from .paths import PathLike
from .reading import Reading, listing
from .roles import NODE_ROLES, Roles
from .sources import Source, open_nodes, open_pairs
from .tables import frames, layouts, sif, ucinet
from .tables.grid import Grid
from .tables.node_table import add_nodes
from .text import blaming

_GRAPH_READERS: dict[str, Callable[[str, bool | None], Reading]] = {
    ".graphml": graphml.read,
    ".gml": gml.read,
    ".gexf": gexf.read,
    ".net": pajek.read,
    ".paj": pajek.read,
    ".sif": sif.read,
}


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
    has_nodes = nodes is not None
    if options.observed_nodes == "table" and not has_nodes:
        raise InputError(f"{how_to_say('observed_nodes', 'table')} needs nodes= (--nodes). Add it.")
    of_nodes = {r: name for r, name in options.roles.items() if has_nodes and r in NODE_ROLES}
    of_pairs = {r: name for r, name in options.roles.items() if r not in of_nodes}
    pairs = table = open_pairs(path, options)
    with blaming(pairs.name):
        reading = _read_pairs(pairs, replace(options, roles=of_pairs), has_nodes)
        observed = who_was_observed(reading, options)
        _settle_direction(reading, options)
    if has_nodes:
        table = open_nodes(nodes, pairs, reading.columns.nodes, options)
        with blaming(table.name):
            in_table = add_nodes(reading, table.content, replace(options, roles=of_nodes))
        reading.say(*[f"sheet {table.sheet!r}"] * bool(table.sheet))
        if options.observed_nodes == "table":
            observed = set(in_table)
            reading.say(f"its {len(in_table):,} nodes are the observed ones")
    if options.sheet is not None and not (pairs.sheet or table.sheet or pairs.suffix == ".dl"):
        raise InputError("Only a workbook has sheets. Leave out sheet= (--sheet).")
    if unknown := options.where.keys() - reading.selected_by:
        choices = listing(filter(None, dict.fromkeys(reading.headings)))
        remedy = f"Choose among {choices}" if choices else "Give the table a header"
        raise InputError(f"No table has the column {min(unknown)!r} of where= (--where). {remedy}.")
    mark_nodes(reading, observed, options)
    warn_of_unread_marks(reading, options)
    mark_silent_rows(reading)
    if isinstance(pairs.content, Grid) and not pairs.sheet:
        reading.columns.nodes = frames.with_integers(reading.columns.nodes, pairs.content)
    if reading.left_out:
        warn(
            f"Left out of {Path(pairs.name).name}: {'; '.join(dict.fromkeys(reading.left_out))}. "
            "Keep that file, since one that is written from this graph will hold less."
        )
    return reading


def _read_pairs(source: Source, options: Options, has_nodes: bool) -> Reading:
    content, suffix = source.content, source.suffix
    if isinstance(content, str) and suffix == ".dl":
        reading = ucinet.read(content, options)
    elif isinstance(content, str) and suffix in _GRAPH_READERS:
        reading = _GRAPH_READERS[suffix](content, options.directed)
        tidy(reading, options)
    else:
        reading = layouts.read(content, suffix, options, has_nodes)
        reading.say(*[f"sheet {source.sheet!r}"] * bool(source.sheet))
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
