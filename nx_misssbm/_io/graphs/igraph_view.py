"""An igraph graph as columns."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from ..._base.types import Bools, Graph, Ints
from .view import ABSENT, GraphView, Scope

#: Where igraph keeps the names of nodes that came from NetworkX.
NX_NAME = "_nx_name"


class IgraphView(GraphView):
    def _nodes(self) -> list[Hashable]:
        """The vertices' names where they tell the vertices apart, and else their indices."""
        for attribute in (NX_NAME, "name"):
            if attribute in self.names("node"):
                names = self.get("node", attribute)
                with suppress(TypeError):  # unhashable names
                    if len(set(names) - {None}) == len(names):
                        return names
        return list(range(self.graph.vcount()))

    @property
    def has_integer_names(self) -> bool:
        n = len(self.nodes)
        return any(
            isinstance(name, Real) and name != i and 0 <= name < n
            for i, name in enumerate(self.nodes)
        )

    def _ends(self) -> tuple[Ints, Ints]:
        flat = chain.from_iterable(self.graph.get_edgelist())
        ends = np.fromiter(flat, np.int32, 2 * self.graph.ecount())
        return ends[::2].copy(), ends[1::2].copy()

    def _holder(self, scope: Scope) -> Any:
        return {"graph": self.graph, "node": self.graph.vs, "edge": self.graph.es}[scope]

    def names(self, scope: Scope) -> set[Any]:
        return set(self._holder(scope).attributes())

    def get(self, scope: Scope, name: str, default: Any = None) -> list[Any]:
        # igraph has no absent values: it fills a column's gaps with None.
        values = self._holder(scope)[name]
        return [values] if scope == "graph" else values

    def put(self, scope: Scope, name: str, values: Sequence[Any]) -> None:
        values = [None if value is ABSENT else value for value in values]
        self._holder(scope)[name] = values[0] if scope == "graph" else values

    def delete(self, scope: Scope, name: str) -> None:
        if name in self.names(scope):
            del self._holder(scope)[name]

    def add_nodes(self, names: list[str]) -> None:
        has_names = self.names("node") & {NX_NAME, "name"}
        self.graph.add_vertices(len(names), dict.fromkeys(has_names, names))

    def undirected(self) -> Graph:
        return self.graph.as_undirected(combine_edges="first")

    def rewired(self, keep: Bools, source: Ints, target: Ints) -> Graph:
        copy = self.graph.copy()
        copy.delete_edges(np.flatnonzero(~keep).tolist())
        copy.add_edges(zip(source.tolist(), target.tolist(), strict=True))
        return copy
