"""What a file holds, as plain columns, and how it was read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, compress, islice
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from .._base.pairs import pair_keys
from .._base.types import Bools, Graph, Ints
from .graphs import view_of
from .graphs.igraph_view import NX_NAME
from .graphs.view import Scope
from .limits import require_items

Library: TypeAlias = Literal["networkx", "igraph"]
#: Attributes by name, with None for the elements that lack one.
Attributes: TypeAlias = dict[str, list[Any]]


@dataclass
class Columns:
    """A graph that belongs to no library yet. `directed` is None while nothing has said."""

    nodes: list[Any]
    source: Ints
    target: Ints
    directed: bool | None
    graph: dict[str, Any] = field(default_factory=dict)
    node: Attributes = field(default_factory=dict)
    edge: Attributes = field(default_factory=dict)

    def pair_keys(self) -> Ints:
        return pair_keys(self.source, self.target, len(self.nodes), bool(self.directed))

    def keeping_edges(self, keep: Bools) -> Self:
        chosen = keep.tolist()
        edge = {name: list(compress(values, chosen)) for name, values in self.edge.items()}
        return replace(self, source=self.source[keep], target=self.target[keep], edge=edge)

    def keeping_nodes(self, keep: Bools) -> Self:
        """Without the other nodes, which must have no edge."""
        chosen = keep.tolist()
        position = np.cumsum(keep, dtype=np.int32) - 1
        node = {name: list(compress(values, chosen)) for name, values in self.node.items()}
        return replace(
            self,
            graph=dict(self.graph),
            nodes=list(compress(self.nodes, chosen)),
            source=position[self.source],
            target=position[self.target],
            node=filled(node),
        )

    def put_on_nodes(self, name: str, nodes: Iterable[int], values: Iterable[Any]) -> list[Any]:
        """Give `nodes` their `values`, but for None, and return the attribute for every node."""
        column = self.node.setdefault(name, [])
        column += [None] * (len(self.nodes) - len(column))
        for i, value in zip(nodes, values, strict=False):
            if value is not None:
                column[i] = value
        return column

    def build(self, library: Library) -> Graph:
        require_items(len(self.source), "A graph of {} listed pairs", "List fewer pairs")
        return self._networkx() if library == "networkx" else self._igraph()

    def _networkx(self) -> Graph:
        import networkx as nx

        parallel = (np.diff(np.sort(self.pair_keys())) == 0).any()
        classes = (nx.MultiGraph, nx.MultiDiGraph) if parallel else (nx.Graph, nx.DiGraph)
        G = classes[bool(self.directed)]()
        G.graph.update(self.graph)
        G.add_nodes_from(zip(self.nodes, _rows(self.node, len(self.nodes)), strict=True))
        nodes = np.fromiter(self.nodes, object)
        rows = _rows(self.edge, len(self.source))
        if parallel:  # each edge then stands for all those of its pair, by their keys
            distinct, pair = np.unique(self.pair_keys(), return_inverse=True)
            keyed: list[dict[int, Any]] = [{} for _ in distinct]
            for k, row in zip(pair.tolist(), rows, strict=True):
                keyed[k][len(keyed[k])] = row
            data = np.fromiter(keyed, object)[pair]
        else:
            data = np.fromiter(rows, object)
        # A node at a time, this gives what add_edges_from would in half the time.
        if self.directed:
            _link(G._succ, nodes, self.source, self.target, data)
            _link(G._pred, nodes, self.target, self.source, data)
        else:
            both = np.column_stack([self.source, self.target])
            _link(G._adj, nodes, both.ravel(), both[:, ::-1].ravel(), data.repeat(2))
        return G

    def _igraph(self) -> Graph:
        import igraph

        node = dict(self.node)
        if all(isinstance(name, str) for name in self.nodes):
            node.setdefault("name", self.nodes)
        indices = None if node.keys() & {"id", "label"} else list(range(len(self.nodes)))
        if node.get("name", indices) != self.nodes:
            node[NX_NAME] = self.nodes
        edges = np.column_stack([self.source, self.target]).astype(np.int64)
        return igraph.Graph(
            len(self.nodes), edges, bool(self.directed), self.graph, node, self.edge
        )


def columns_of(G: Graph) -> Columns:
    """A graph of either library, with its attributes in a stable order and defaults applied."""
    view = view_of(G)

    def attributes(scope: Scope, size: int) -> Attributes:
        found = {name: [value] * size for name, value in view.defaults(scope).items()}
        found |= {name: view.get_or_default(scope, name) for name in view.names(scope)}
        return {name: found[name] for name in sorted(found, key=str)}

    graph = {name: value for name, (value,) in attributes("graph", 1).items()}
    for name in ("node_default", "edge_default"):
        if isinstance(graph.get(name), Mapping):
            del graph[name]
    node = attributes("node", len(view.nodes))
    edge = attributes("edge", len(view.ends[0]))
    return Columns(view.nodes, *view.ends, view.directed, graph, node, edge)


def two_sided(rows: list[Any], columns: list[Any], row: Ints, column: Ints) -> Columns:
    """Pairs of a row and a column, with NetworkX's attribute for the two sides."""
    while not set(rows).isdisjoint(columns):
        columns = [f"column {name}" for name in columns]
    graph = {"bipartite": "bipartite"}
    sides = {"bipartite": [0] * len(rows) + [1] * len(columns)}
    return Columns(rows + columns, row, len(rows) + column, False, graph, sides)


def transposed(rows: list[dict[str, Any]]) -> Attributes:
    names = dict.fromkeys(chain.from_iterable(rows))
    return filled({name: [row.get(name) for row in rows] for name in names})


def filled(attributes: Attributes) -> Attributes:
    """The attributes that at least one element has."""
    return {name: values for name, values in attributes.items() if values.count(None) < len(values)}


def _link(adjacency: Any, nodes: Any, source: Ints, target: Ints, data: Any) -> None:
    """Enter each pair, with its attributes, among the neighbours of its source."""
    order = np.argsort(source.astype(np.int64) * len(source) + np.arange(len(source)))
    entries = zip(nodes[target[order]], data[order], strict=True)
    for node, degree in zip(nodes, np.bincount(source).tolist(), strict=False):
        adjacency[node].update(islice(entries, degree))


def _rows(attributes: Attributes, size: int) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(size)]
    for name, values in attributes.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[name] = value
    return rows


@dataclass
class Reading:
    """What every layout and format returns. Its columns have a row for each report, not pair."""

    columns: Columns
    #: How the table was laid out, or None for a graph file.
    layout: str | None = None
    #: Phrases that say how the table of pairs was taken, and how that of nodes was.
    account: list[str] = field(default_factory=list)
    account_of_nodes: list[str] = field(default_factory=list)
    #: What the file holds and the graph does not.
    left_out: list[str] = field(default_factory=list)
    #: The same for remarks and numbering, which matter only if the file is to be replaced.
    asides: list[str] = field(default_factory=list)
    #: The file's own id for each node, where that may differ from its name.
    ids: list[Any] | None = None
    #: The nodes that answered, if the sources of the reports do not tell.
    respondents: set[int] | None = None
    #: Whether each row is known to be one end's word, with which the other end may disagree.
    is_survey: bool = False

    @property
    def is_matrix(self) -> bool:
        return self.layout in ("matrix", "bipartite")

    def flags(self) -> list[bool | None]:
        """Whether each node is marked as observed."""
        return self.columns.node.get("observed", [None] * len(self.columns.nodes))

    def note_answers(self, sources: Ints, answered: Bools) -> None:
        """The sources are the respondents, but one who never `answered` is unobserved."""
        self.respondents = set(np.flatnonzero(np.bincount(sources[answered])).tolist())
        if silent := set(sources[~answered].tolist()) - self.respondents:
            self.columns.put_on_nodes("observed", silent, [False] * len(silent))
