"""Reading and writing files."""

from collections.abc import Mapping
from typing import Any, get_args

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._io.atomic import write_text
from .._io.columns import Library
from .._io.graphs import view_of
from .._io.graphs.marks import explicit_flags
from .._io.options import Options, Roles, Values, check_choice
from .._io.read import read_files
from .._io.text import PathLike, as_path
from .._io.write import check_graph_target, graph_text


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
    where: Mapping[str, Any] | None = None,
    blank: str | None = None,
) -> Graph:
    """Read a graph file, an edge list or an adjacency matrix, with its ``observed`` flags.

    Parameters
    ----------
    path : str, path or pandas.DataFrame
        GraphML, GML, GEXF, Pajek, UCINET's DL, SIF, an adjacency list, a workbook, Stata's
        ``.dta`` or a table of text, gzipped or not. The extension gives the format.
    library : {"networkx", "igraph"}
        The kind of graph to return. A NetworkX graph is a multigraph only if it has to be.
    nodes : str, path or pandas.DataFrame, optional
        A table with a row for each node. Its ``observed`` column says who was interviewed, and
        its other columns become attributes.
    directed : bool, optional
        By default what the file declares, and undirected if it declares nothing. An undirected
        graph keeps who named whom in the edge attribute ``reporter``, where its nodes disagree.
    columns : mapping, optional
        The names, or numbers from 1, of the columns that are not recognised by their headings.
        The keys are ``"source"``, ``"target"``, ``"reporter"``, ``"observed"``, ``"missing"``,
        ``"present"``, ``"weight"`` and ``"score"`` for pairs, and ``"node"``, ``"node_observed"``
        and ``"node_missing"`` for nodes. None says that no column has the role. A list as the
        ``"target"`` is one question of a sheet of nominations.
    encoding : str, optional
        For a file that is not Unicode and does not declare its encoding.
    layout : {"edges", "matrix", "nominations", "bipartite"}, optional
        What a table's row is: a pair, a row of the adjacency matrix, a node and those that it
        named, or nodes of two kinds, in a matrix or a list. The first two are recognised.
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
    return _read(by=None, **locals())[None]


def read_graphs(
    path: PathLike | Any,
    by: str,
    *,
    library: Library = "networkx",
    nodes: PathLike | Any | None = None,
    **options: Any,
) -> dict[Any, Graph]:
    """Read a graph for each village, class or wave of one table of pairs.

    Parameters
    ----------
    path, library, nodes, **options
        As in `read_graph`.
    by : str
        A column of either table. If both have it, the nodes' names may start again in each graph.

    Returns
    -------
    dict
        For each value of the column, the graph that ``where={by: value}`` gives.

    Examples
    --------
    >>> import pandas as pd, nx_misssbm as ms
    >>> ties = pd.DataFrame({"village": ["north", "south"], "from": [1, 1], "to": [2, 3]})
    >>> {name: list(G.edges) for name, G in ms.read_graphs(ties, by="village").items()}
    {'north': [(1, 2)], 'south': [(1, 3)]}
    """
    if not isinstance(by, str) or not by:
        raise InputError(f"by is {by!r}. Give the name of one column.")
    return _read(path, by, library, nodes, **options)


def _read(path: Any, by: Any, library: Library, nodes: Any, **options: Any) -> dict[Any, Graph]:
    check_choice("library", library, get_args(Library))
    given = Options(**{name: value for name, value in options.items() if value is not None})
    readings = read_files(path, nodes, given, by)
    graphs = {key: reading.columns.build(library) for key, reading in readings.items()}
    if library == "igraph":  # whose own writer would turn each absent flag into false
        for view in map(view_of, graphs.values()):
            for (scope, flag), values in explicit_flags(view).items():
                view.put(scope, flag, values)
    return graphs


def write_graph(G: Graph, path: PathLike) -> None:
    """Write a graph so that NetworkX, igraph and `read_graph` all see what was observed.

    The flags are written on every node and edge, because igraph reads an absent one as false.
    An existing file is replaced only once the new one is complete.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        It is not changed.
    path : str or path
        Ends in ``.graphml``, ``.gml`` or ``.gexf``, with ``.gz`` after it to compress. GraphML
        holds the most.

    Warns
    -----
    DataWarning
        For each attribute that the format cannot hold as it is.

    Examples
    --------
    >>> import pathlib, tempfile, networkx as nx, nx_misssbm as ms
    >>> G = nx.star_graph(2)
    >>> G.nodes[0]["observed"] = True
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "survey.graphml")
    ...     ms.write_graph(G, path)
    ...     dict(ms.read_graph(path).nodes(data="observed"))
    {0: True, 1: False, 2: False}
    """
    path = as_path(path)
    check_graph_target(path)
    text, losses = graph_text(G, path)
    for loss in losses:
        warn(loss)
    write_text(path, text)
