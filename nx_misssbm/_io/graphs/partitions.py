"""Reading a partition of the nodes, in any of the forms that users hold one."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import repeat
from typing import Any

import numpy as np

from ..._base.errors import InputError, warn
from ..._base.types import Ints
from .flags import is_blank
from .igraph_view import IgraphView
from .view import GraphView


def node_column(view: GraphView, name: str, argument: str) -> list[Any]:
    """A node attribute that `argument` names."""
    if not isinstance(name, Hashable):
        raise InputError(f"{argument} is {name!r}. Give the name of one node attribute.")
    if name not in (names := view.names("node")):
        raise InputError(
            f"{argument} names {name!r}, which no node has. "
            f"The node attributes are {sorted(map(str, names))}."
        )
    return view.get_or_default("node", name)


class NamedSets(list[set[Hashable]]):
    """Sets that are known to hold the nodes' names, and not igraph's indices."""

    _guessed: frozenset[Hashable] = frozenset()

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def read_partition(
    view: GraphView, partition: Any, argument: str, gaps: bool = False
) -> tuple[Ints, list[Any]]:
    """Each node's block as a number, and the blocks' own names, sorted if they can be.

    A node without a block is refused, or with `gaps` gets -1.
    """
    values = _values(view, partition, argument)
    try:
        found = list(dict.fromkeys(values))
    except TypeError:
        raise InputError(f"{argument} gives a node several blocks. Give each node one.") from None
    names = [name for name in found if not is_blank(name)]
    if len(names) < len(found) and not (gaps and names):
        lacking = [node for node, value in zip(view.nodes, values, strict=True) if is_blank(value)]
        where = f", in the attribute {partition!r}" if isinstance(partition, str) else ""
        raise InputError(
            f"{argument} gives no block to {len(lacking):,} node(s), such as "
            f"{lacking[0]!r}{where}. Give every node one."
        )
    with suppress(TypeError):
        names = sorted(names)
    number = {name: k for k, name in enumerate(names)}
    return np.fromiter(map(number.get, values, repeat(-1)), np.intp, len(values)), names


def _values(view: GraphView, partition: Any, argument: str) -> list[Any]:
    if isinstance(partition, str):
        return node_column(view, partition, argument)
    # A pandas Series comes first, since it has an attribute for each name in its index.
    if isinstance(partition, Mapping) or hasattr(partition, "to_dict"):
        return _by_node(view, dict(partition), argument)
    if hasattr(partition, "labels"):  # a fit, or one of its candidates
        return _by_node(
            view, dict(zip(partition.nodes, partition.labels.tolist(), strict=True)), None
        )
    if hasattr(partition, "membership"):  # igraph's VertexClustering
        partition = partition.membership
    if isinstance(partition, np.ndarray):
        partition = partition.tolist()  # so that the blocks' names are plain values
    items = list(partition) if isinstance(partition, Iterable) else []
    if items and all(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        return _by_node(
            view,
            _from_sets(items, argument),
            None if isinstance(partition, NamedSets) else argument,
        )
    if len(items) != len(view.nodes):
        raise InputError(
            f"{argument} is not a partition of the {len(view.nodes):,} nodes. Give a list of sets, "
            "a mapping from nodes to blocks, or the name of a node attribute."
        )
    return items


def _from_sets(sets: list[Iterable[Hashable]], argument: str) -> dict[Hashable, int]:
    block: dict[Hashable, int] = {}
    for number, members in enumerate(sets):
        for node in members:
            if not isinstance(node, Hashable):
                raise InputError(
                    f"{argument} holds {node!r}, which is no node. List sets of nodes."
                )
            if block.setdefault(node, number) != number:
                raise InputError(f"{argument} puts {node!r} in two blocks. Keep it in one.")
    return block


def _by_node(view: GraphView, block: dict[Any, Any], argument: str | None) -> list[Any]:
    """igraph gives its users indices, even where the vertices have names.

    `argument` is None where the keys are known to be names.
    """
    by_name, n = list(map(block.get, view.nodes)), len(view.nodes)
    if not isinstance(view, IgraphView):
        return by_name
    by_index, keys = list(map(block.get, range(n))), block.keys()
    may_be_indices = argument and keys <= set(range(n))
    if keys.isdisjoint(view.nodes) or (may_be_indices and not keys <= set(view.nodes)):
        return by_index
    if may_be_indices and view.has_integer_names:
        warn(
            f"The integers in {argument} were taken for the vertices' names, which differ from "
            "their indices in this graph. For indices, pass the VertexClustering itself, or a "
            "list with a block for each vertex."
        )
    return by_name
