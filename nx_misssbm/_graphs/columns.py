"""A graph as plain columns, from which either library's graph is built."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress, islice, repeat
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from .._base.errors import InputError
from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.types import Bools, Graph, Ints
from .._observations.observation import pair_keys
from .igraph_view import NX_NAME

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
        chosen, position = keep.tolist(), np.cumsum(keep, dtype=np.int32) - 1
        node = {name: list(compress(values, chosen)) for name, values in self.node.items()}
        return replace(
            self,
            nodes=list(compress(self.nodes, chosen)),
            source=position[self.source],
            target=position[self.target],
            node=filled(node),
        )

    def build(self, library: Library) -> Graph:
        check_library(library)
        m = len(self.source)
        require_memory(m * BYTES_AN_EDGE, f"A graph of {m:,} listed pairs", "List fewer pairs")
        return self._networkx() if library == "networkx" else self._igraph()

    def _networkx(self) -> Graph:
        import networkx as nx

        parallel = (np.diff(np.sort(self.pair_keys())) == 0).any()
        classes = (nx.MultiGraph, nx.MultiDiGraph) if parallel else (nx.Graph, nx.DiGraph)
        G = classes[bool(self.directed)]()
        G.graph.update(self.graph)
        G.add_nodes_from(zip(self.nodes, _rows(self.node), strict=False))
        nodes = np.fromiter(self.nodes, object, len(self.nodes))
        if parallel:
            ends = nodes[self.source], nodes[self.target]
            G.add_edges_from(zip(*ends, _rows(self.edge), strict=False))
            return G
        # A node at a time, this gives what add_edges_from would in half the time.
        data = np.fromiter(_rows(self.edge), object, len(self.source))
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


def filled(attributes: Attributes) -> Attributes:
    """The attributes that at least one element has."""
    return {name: values for name, values in attributes.items() if values.count(None) < len(values)}


def _link(adjacency: Any, nodes: Any, source: Ints, target: Ints, data: Any) -> None:
    """Enter each pair, with its attributes, among the neighbours of its source."""
    order = np.argsort(source.astype(np.int64) * len(source) + np.arange(len(source)))
    entries = zip(nodes[target[order]], data[order], strict=True)
    for node, degree in zip(nodes, np.bincount(source).tolist(), strict=False):
        adjacency[node].update(islice(entries, degree))


def _rows(attributes: Attributes) -> Iterator[dict[str, Any]]:
    if not attributes:
        return iter(dict, None)
    if not any(type(None) in map(type, values) for values in attributes.values()):
        return map(dict, map(zip, repeat(attributes), zip(*attributes.values(), strict=True)))
    return (
        {name: value for name, value in zip(attributes, row, strict=True) if value is not None}
        for row in zip(*attributes.values(), strict=True)
    )


def check_library(library: str) -> None:
    if library not in ("networkx", "igraph"):
        raise InputError(f"library is {library!r}. Use 'networkx' or 'igraph'.")
