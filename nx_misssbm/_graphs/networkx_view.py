"""A NetworkX graph as columns."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain, compress, repeat
from typing import Any

import numpy as np

from .._base.types import Bools, Graph, Ints
from .view import ABSENT, GraphView, Scope


class NetworkxView(GraphView):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._names: dict[Scope, set[Any]] = {}  # finding them visits every dictionary

    def _nodes(self) -> list[Hashable]:
        return list(self.graph)

    def _ends(self) -> tuple[Ints, Ints]:
        return self._edges[:2]

    @cached_property
    def _edges(self) -> tuple[Ints, Ints, list[dict[Any, Any]]]:
        """Sources, targets and attribute dictionaries, with no Python loop over the edges."""
        adjacency = dict(self.graph.adjacency())
        rows = [adjacency[node] for node in self.nodes]
        source = np.repeat(np.arange(len(rows), dtype=np.int32), [len(row) for row in rows])
        target = np.fromiter(self._positions(chain.from_iterable(rows)), np.int32, len(source))
        once = (source <= target) | self.directed
        source, target = source[once], target[once]
        data = list(compress(chain.from_iterable(row.values() for row in rows), once.tobytes()))
        if self.graph.is_multigraph():
            copies = np.fromiter(map(len, data), np.intp, len(data))
            source, target = source.repeat(copies), target.repeat(copies)
            data = [attributes for keyed in data for attributes in keyed.values()]
        return source, target, data

    def _positions(self, nodes: Iterable[Any]) -> Iterable[int]:
        if all(type(node) is int and node == i for i, node in enumerate(self.nodes)):
            return nodes  # looking them up would take as long as all the rest of `_edges`
        return map({node: i for i, node in enumerate(self.nodes)}.__getitem__, nodes)

    def _dictionaries(self, scope: Scope) -> list[dict[Any, Any]]:
        if scope == "edge":
            return self._edges[2]
        return list(self.graph.nodes.values()) if scope == "node" else [self.graph.graph]

    def names(self, scope: Scope) -> set[Any]:
        if scope not in self._names:
            self._names[scope] = set().union(*self._dictionaries(scope))
        return self._names[scope]

    def get(self, scope: Scope, name: str, default: Any = None) -> list[Any]:
        return list(map(dict.get, self._dictionaries(scope), repeat(name), repeat(default)))

    def put(self, scope: Scope, name: str, values: Sequence[Any]) -> None:
        self._names.pop(scope, None)
        for attributes, value in zip(self._dictionaries(scope), values, strict=True):
            if value is ABSENT:
                attributes.pop(name, None)
            else:
                attributes[name] = value

    def delete(self, scope: Scope, name: str) -> None:
        self._names.pop(scope, None)
        for attributes in self._dictionaries(scope):
            attributes.pop(name, None)

    def rewired(self, keep: Bools, source: Ints, target: Ints) -> Graph:
        G = self.graph
        copy = G.__class__()
        copy.graph.update(G.graph)
        copy.add_nodes_from(G.nodes(data=True))
        edges = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
        copy.add_edges_from(compress(edges, keep.tolist()))
        ends = (map(self.nodes.__getitem__, end.tolist()) for end in (source, target))
        copy.add_edges_from(zip(*ends, strict=True))
        return copy
