"""The little that the package needs from a graph library."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, TypeAlias

from ..._base.types import Bools, Graph, Ints

Scope: TypeAlias = Literal["graph", "node", "edge"]

#: Stands for an attribute that an element does not have, where None would be a value.
ABSENT: Any = object()


class GraphView(ABC):
    """A graph's nodes, edges and attributes as columns, in the graph's own order.

    The scope ``"graph"`` has columns of one value. A view is stale once the graph is changed
    other than through it.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.directed: bool = graph.is_directed()

    @cached_property
    def nodes(self) -> list[Hashable]:
        return self._nodes()

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """For each edge, the positions in `nodes` of its source and its target."""
        return self._ends()

    def stable(self) -> tuple["GraphView", Ints | None]:
        """A view whose order of nodes is the same in every process, and their places here."""
        return self, None

    def in_order(self, nodes: list[Hashable]) -> "GraphView | None":
        """A view with just these nodes in this order, if the graph can be read so."""
        return self if self.nodes == nodes else None

    @property
    def has_integer_names(self) -> bool:
        """Whether the library gives its users indices that could be taken for nodes' names."""
        return False

    def detach(self) -> "GraphView | None":
        """Give a view graph attributes of its own, and return its parent. Others have none."""
        return None

    def shares_attributes(self, scope: Scope) -> bool:
        """Whether several elements have one set of attributes, and so no values of their own."""
        return False

    def name_pair(self, source: int, target: int) -> str:
        return f"({self.nodes[source]!r}, {self.nodes[target]!r})"

    def name_element(self, scope: Scope, position: int) -> str:
        """A phrase that tells a user which element is meant."""
        if scope == "edge":
            return f"edge {self.name_pair(*(end[position] for end in self.ends))}"
        return f"node {self.nodes[position]!r}" if scope == "node" else "the graph"

    def defaults(self, scope: Scope) -> Mapping[Any, Any]:
        """GraphML's ``<default>`` values, which NetworkX keeps on the graph and never applies."""
        key = f"{scope}_default"
        defaults = self.get("graph", key)[0] if key in self.names("graph") else None
        return defaults if isinstance(defaults, Mapping) else {}

    def get_or_default(self, scope: Scope, name: str) -> list[Any]:
        """A column with its gaps filled from `defaults`. One of the edges must be in `names`."""
        default = self.defaults(scope).get(name)
        if scope != "edge" and name not in self.names(scope):
            return [None] * (len(self.nodes) if scope == "node" else 1)
        return [default if value is None else value for value in self.get(scope, name)]

    @abstractmethod
    def _nodes(self) -> list[Hashable]: ...

    @abstractmethod
    def _ends(self) -> tuple[Ints, Ints]: ...

    @abstractmethod
    def names(self, scope: Scope) -> set[Any]:
        """The names of the attributes that at least one element has."""

    @abstractmethod
    def get(self, scope: Scope, name: str, default: Any = None) -> list[Any]:
        """A column that is in `names`, with `default` for the elements that lack it."""

    @abstractmethod
    def put(self, scope: Scope, name: str, values: Sequence[Any]) -> None:
        """Set a column. The elements whose value is `ABSENT` lose the attribute."""

    @abstractmethod
    def delete(self, scope: Scope, name: str) -> None:
        """Remove a column, if it is there."""

    @abstractmethod
    def add_nodes(self, names: list[str]) -> None:
        """Add nodes that have no edges and no attributes. The view is then stale."""

    @abstractmethod
    def undirected(self) -> Graph:
        """A copy in which the edges of each pair are one, with the attributes of one of them."""

    @abstractmethod
    def rewired(self, keep: Bools, source: Ints, target: Ints) -> Graph:
        """A copy with only the edges in `keep`, plus new ones that have no attributes."""
