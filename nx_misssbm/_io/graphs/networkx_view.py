"""A NetworkX graph as columns."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, compress
from typing import Any, get_args

import numpy as np

from ..._base.types import Bools, Graph, Ints
from .view import ABSENT, GraphView, Scope


class NetworkxView(GraphView):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._names: dict[Scope, set[Any]] = {}  # finding them visits every dictionary

    def _nodes(self) -> list[Hashable]:
        return list(self.graph)

    def stable(self) -> tuple[GraphView, Ints | None]:
        """A small subgraph lists its nodes as a set does, which changes with PYTHONHASHSEED."""
        if self._root is self.graph:
            return self, None
        place = {node: i for i, node in enumerate(self.nodes)}
        view = NetworkxView(self.graph)
        view.nodes = [node for node in self._root if node in place]
        if view.nodes == self.nodes:
            return self, None
        return view, np.array([*map(place.get, view.nodes)])

    def in_order(self, nodes: list[Hashable]) -> GraphView | None:
        if len(nodes) != len(self.nodes) or not all(map(self.graph.__contains__, nodes)):
            return None
        view = NetworkxView(self.graph)
        view.nodes = nodes
        return view

    def detach(self) -> GraphView | None:
        if self._root is self.graph:
            return None
        self.graph.graph = dict(self.graph.graph)
        return NetworkxView(self._root)

    @property
    def _root(self) -> Graph:
        """The graph that this one is a view of, through any others, or else itself."""
        root = self.graph
        while hasattr(root, "_graph"):
            root = root._graph
        return root

    def shares_attributes(self, scope: Scope) -> bool:
        """As in the thin graph of NetworkX's manual, or in a directed view of an undirected one."""
        if not (hasattr(self.graph, "_graph") or self._makes_one_dictionary(scope)):
            return False
        dictionaries = self._dictionaries(scope)
        return len(set(map(id, dictionaries))) < len(dictionaries)

    def _makes_one_dictionary(self, scope: Scope) -> bool:
        make = getattr(self.graph, f"{scope}_attr_dict_factory")
        return make() is make()

    def _changed(self, scope: Scope) -> None:
        self._names.pop(scope, None)
        graph = self.graph
        while graph is not None:  # backends keep their conversions of the graph here
            getattr(graph, "__networkx_cache__", {}).clear()
            graph = getattr(graph, "_graph", None)

    def _ends(self) -> tuple[Ints, Ints]:
        return self._edges[:2]

    @cached_property
    def _edges(self) -> tuple[Ints, Ints, list[dict[Any, Any]]]:
        """Sources, targets and attribute dictionaries, with no Python loop over the edges."""
        adjacency = dict(self.graph.adjacency())
        rows = [_as_dict(adjacency[node]) for node in self.nodes]
        source = np.repeat(np.arange(len(rows), dtype=np.int32), [len(row) for row in rows])
        target = np.fromiter(self._positions(chain.from_iterable(rows)), np.int32, len(source))
        once = (source <= target) | self.directed
        source, target = source[once], target[once]
        data = list(compress(chain.from_iterable(row.values() for row in rows), once.tobytes()))
        if self.graph.is_multigraph():
            data = list(map(_as_dict, data))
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
        if scope == "node":
            return [*map(self.graph.nodes.__getitem__, self.nodes)]
        return [self.graph.graph]

    def names(self, scope: Scope) -> set[Any]:
        if scope not in self._names:
            self._names[scope] = set().union(*self._dictionaries(scope))
        return self._names[scope]

    def get(self, scope: Scope, name: str, default: Any = None) -> list[Any]:
        return [attributes.get(name, default) for attributes in self._dictionaries(scope)]

    def put(self, scope: Scope, name: str, values: Sequence[Any]) -> None:
        self._changed(scope)
        for attributes, value in zip(self._dictionaries(scope), values, strict=True):
            if value is ABSENT:
                attributes.pop(name, None)
            else:
                attributes[name] = value

    def delete(self, scope: Scope, name: str) -> None:
        self._changed(scope)
        for attributes in self._dictionaries(scope):
            attributes.pop(name, None)

    def add_nodes(self, names: list[str]) -> None:
        self.graph.add_nodes_from(names)

    def undirected(self) -> Graph:
        import networkx as nx

        return nx.Graph(self.graph)

    def rewired(self, keep: Bools, source: Ints, target: Ints) -> Graph:
        G, kind = self.graph, type(self.graph)
        if any(map(self._makes_one_dictionary, get_args(Scope))):  # a copy would write into G
            kind = next(base for base in kind.__mro__ if base.__module__.startswith("networkx."))
        copy = kind()
        copy.graph.update(G.graph)
        copy.add_nodes_from(zip(self.nodes, map(_as_dict, self._dictionaries("node")), strict=True))
        columns: list[Iterable[Any]] = [
            map(self.nodes.__getitem__, end.tolist()) for end in self.ends
        ]
        if G.is_multigraph():
            pairs = dict.fromkeys(zip(*(end.tolist() for end in self.ends), strict=True))
            columns.append(key for u, v in pairs for key in G[self.nodes[u]][self.nodes[v]])
        columns.append(map(_as_dict, self._edges[2]))
        copy.add_edges_from(compress(zip(*columns, strict=True), keep.tolist()))
        ends = (map(self.nodes.__getitem__, end.tolist()) for end in (source, target))
        copy.add_edges_from(zip(*ends, strict=True))
        return copy


def _as_dict(mapping: Mapping[Any, Any]) -> dict[Any, Any]:
    """The length of a view's mapping need not be that of its items."""
    return mapping if type(mapping) is dict else {key: mapping[key] for key in mapping}
