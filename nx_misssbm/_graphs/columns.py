"""A graph as plain columns, from which either library's graph is built."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from .._base.errors import InputError
from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.types import Bools, Graph, Ints
from .._observation import pair_keys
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
        ends = (map(self.nodes.__getitem__, end.tolist()) for end in (self.source, self.target))
        G.add_edges_from(zip(*ends, _rows(self.edge), strict=False))
        return G

    def _igraph(self) -> Graph:
        import igraph

        node = dict(self.node)
        if all(isinstance(name, str) for name in self.nodes):
            node.setdefault("name", self.nodes)
        indices = None if node.keys() & {"id", "label"} else list(range(len(self.nodes)))
        if node.get("name", indices) != self.nodes:
            node[NX_NAME] = self.nodes
        edges = list(zip(self.source.tolist(), self.target.tolist(), strict=True))
        return igraph.Graph(
            len(self.nodes), edges, bool(self.directed), self.graph, node, self.edge
        )


def _rows(attributes: Attributes) -> Iterator[dict[str, Any]]:
    if not attributes:
        return repeat({})
    return (
        {name: value for name, value in zip(attributes, row, strict=True) if value is not None}
        for row in zip(*attributes.values(), strict=True)
    )


def check_library(library: str) -> None:
    if library not in ("networkx", "igraph"):
        raise InputError(f"library is {library!r}. Use 'networkx' or 'igraph'.")
