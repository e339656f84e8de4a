"""From a file to a graph."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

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
from .observed import mark_nodes, who_was_observed
from .options import Options
from .paths import PathLike, as_path, extension
from .reading import Reading
from .roles import NODE_ROLES
from .tables import layouts, sif, ucinet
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
#: The last two say how their rows are laid out, unless the user names another layout.
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".edges", ".edgelist", "", ".adjlist", ".sif")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


def read_graph(
    path: PathLike,
    *,
    library: Library = "networkx",
    nodes: PathLike | None = None,
    directed: bool | None = None,
    columns: Mapping[str, str | int] | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    missing_codes: Values | None = None,
    edge_codes: Values | None = None,
    unlisted: str = "absent",
    observed_nodes: str | None = None,
    count_from: int | None = None,
    sheet: str | int | None = None,
) -> Graph:
    """Read a graph file, an edge list or an adjacency matrix, with its ``observed`` flags.

    Parameters
    ----------
    path : str or path
        GraphML, GML, GEXF, Pajek, UCINET's DL, SIF, an adjacency list, a workbook or a table
        (``.csv``, ``.tsv``, ``.txt``), gzipped or not. The extension gives the format.
    library : {"networkx", "igraph"}
        The kind of graph to return. A NetworkX graph is a multigraph only if it has to be.
    nodes : str or path, optional
        A table with a row for each node. Its ``observed`` column says who was interviewed, and
        its other columns become attributes.
    directed : bool, optional
        By default what the file declares, and undirected if it declares nothing. False reads a
        directed file as undirected.
    columns : mapping, optional
        The names, or numbers from 1, of the columns that are not recognised by their headings.
        The keys are ``"source"``, ``"target"``, ``"observed"``, ``"missing"``, ``"present"``,
        ``"weight"`` and ``"score"`` for pairs, and ``"node"``, ``"node_observed"`` and
        ``"node_missing"`` for nodes.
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
    observed_nodes : {"sources", "listed"}, optional
        The observed nodes are the first ends of the pairs (egos, baits), or all the nodes in
        `path`. The others are unobserved.
    count_from : {0, 1}, optional
        The number of a matrix's first row, 0 by default. It names the nodes of a matrix without
        names, and lets `nodes` give rows by number.
    sheet : str or int, optional
        A workbook's sheet or a DL file's matrix, by name or by number from 1.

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
        codes=Codes.of(missing_codes, edge_codes),
        directed=directed,
        encoding=encoding,
        layout=layout,
        unlisted=unlisted,
        observed_nodes=observed_nodes,
        count_from=count_from,
        sheet=sheet,
    )
    G = read_files(path, nodes, options).columns.build(library)
    if library == "igraph":  # whose own writer would turn each absent flag into false
        view = view_of(G)
        for (scope, flag), values in explicit_flags(view).items():
            view.put(scope, flag, values)
    return G


def read_files(path: PathLike, nodes: PathLike | None, options: Options) -> Reading:
    """The file of pairs, joined to the table of `nodes` and marked as the user says."""
    path, nodes = as_path(path), None if nodes is None else as_path(nodes)
    of_nodes = {role: name for role, name in options.roles.items() if nodes and role in NODE_ROLES}
    of_pairs = {role: name for role, name in options.roles.items() if role not in of_nodes}
    is_weighted = options.is_weighted or "weight" in options.roles
    with blaming(path):
        reading, sheet = _read_pairs(path, replace(options, roles=of_pairs), nodes is not None)
        observed = who_was_observed(reading, options)
        declared, listed = reading.columns.directed, len(reading.columns.source)
        reading.columns = settle_direction(reading.columns, options.directed, is_weighted)
        reading.is_changed |= bool(declared) and not reading.columns.directed
        reading.say("directed" if reading.columns.directed else "undirected")
        if repeats := listed - len(reading.columns.source):
            reading.say(f"{repeats:,} row(s) repeat a pair with its values, and count once")
            reading.asides.append("its repeated edges")
    wanted = None if sheet else options.sheet
    if nodes is not None:
        with blaming(nodes):
            taken = sheet if nodes.exists() and nodes.samefile(path) else None
            text, node_sheet = _text(
                nodes, options.encoding, lambda b: b.sheet_of_nodes(wanted, taken)
            )
            add_nodes(reading, text, replace(options, roles=of_nodes))
            if node_sheet:
                reading.say(f"sheet {node_sheet!r}")
                wanted = None
    if wanted is not None:
        raise InputError("Only a workbook has sheets. Leave out sheet= (--sheet).")
    mark_nodes(reading, observed, options)
    warn_of_unread_marks(reading, options)
    if reading.left_out:
        warn(
            f"Left out of {path.name}: {'; '.join(dict.fromkeys(reading.left_out))}. "
            "Keep that file, since one that is written from this graph will hold less."
        )
    return reading


def _read_pairs(path: Path, options: Options, has_node_table: bool) -> tuple[Reading, str | None]:
    """What the file holds, and the sheet or matrix that was chosen among several."""
    suffix = extension(path)
    if suffix not in (*_TABLES, *_WORKBOOKS, *_GRAPH_READERS, ".dl"):
        raise InputError(
            f"The format {suffix!r} is unknown. Save the graph as .graphml, .gml, .gexf, .net or "
            ".dl, or as a table in .csv, .tsv, .txt or .xlsx."
        )
    text, sheet = _text(path, options.encoding, lambda book: book.sheet_of_pairs(options.sheet))
    if suffix in _TABLES and not options.layout:
        if ucinet.SIGNATURE.match(text):  # DL and Pajek are often saved as .txt or .dat
            suffix = ".dl"
        elif pajek.SIGNATURE.match(text):
            suffix = ".net"
        elif suffix == ".adjlist":
            options = replace(options, layout="nominations")
    if suffix in (*_TABLES, *_WORKBOOKS) and (options.layout or suffix not in _GRAPH_READERS):
        reading = layouts.read(text, options, has_node_table)
        if sheet:
            reading.say(f"sheet {sheet!r}")
    elif options.layout:
        raise InputError("Only a table has a layout to choose. Leave out layout= (--layout).")
    elif suffix == ".dl":
        reading, sheet = ucinet.read(text, options), str(options.sheet or "") or None
    else:
        reading = _GRAPH_READERS[suffix](text, options.directed)
        tidy(reading, options)
    if options.count_from and reading.layout not in ("matrix", "bipartite"):
        raise InputError(
            "Only a matrix has rows to count, and this file names its nodes. "
            "Leave out count_from= (--count-from)."
        )
    return reading, sheet


def _text(
    path: Path, encoding: str | None, sheet_of: Callable[[Workbook], str]
) -> tuple[str, str | None]:
    """A file's text, or that of one sheet with the sheet's name."""
    data = read_bytes(path)
    if extension(path) in _WORKBOOKS and is_archive(data):  # some programs call text .xls
        book = Workbook(data)
        sheet = sheet_of(book)
        return book.text(sheet), sheet
    return text_of(data, encoding, path.name), None
