"""The two sides of a bipartite graph."""

from itertools import chain
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.types import EDGE, UNNAMED_SIDES, Bools, Ints
from .flags import FLAG_WORDS
from .levels import is_numeral
from .partitions import read_partition
from .view import GraphView


def read_sides(view: GraphView, name: str | None) -> tuple[Bools | None, tuple[str, str]]:
    """Which nodes have the second value of the attribute `name`, and a name for each side.

    By default the attribute is the one that the graph names.
    """
    if name is None and "bipartite" in view.names("graph"):
        named = view.get("graph", "bipartite")[0]
        name = named if isinstance(named, str) and named in view.names("node") else None
    if name is None:
        return None, UNNAMED_SIDES
    if not isinstance(name, str):
        raise InputError(
            f"bipartite is {name!r}. Give the name of the node attribute that holds the sides."
        )
    codes, values = read_partition(view, name, "bipartite", gaps=True)
    if (lacking := codes < 0).any():
        raise InputError(
            f"bipartite names {name!r}, which has no value on {lacking.sum():,} node(s), such as "
            f"{view.nodes[lacking.argmax()]!r}. Give every node its side."
        )
    if len(values) != 2:
        raise InputError(
            f"bipartite names {name!r}, which has {len(values):,} value(s), such as {values[:3]}. "
            "Name a node attribute with two."
        )
    first, second = _names(view, name, codes == 1, values)
    return codes == 1, (first, second)


def _names(view: GraphView, name: str, side: Bools, values: list[Any]) -> list[str]:
    """The first words for the sides: the graph's, the attribute's, or those of one that agrees."""
    given = view.get("graph", "sides")[0] if "sides" in view.names("graph") else None
    given = [word.strip() for word in given.split(",")] if isinstance(given, str) else given
    others = sorted(each for each in view.names("node") if isinstance(each, str))
    of_others = (_value_of_each_side(view.get("node", each), side) for each in others)
    words: Any
    for words in chain([given, values], of_others):
        if _are_two_words(words):
            return list(words)
    if name in ("bipartite", "type"):  # the conventions of NetworkX and igraph
        return ["first side", "second side"]
    return [f"{name}={value}" for value in values]


def _value_of_each_side(column: list[Any], side: Bools) -> list[str]:
    texts = (value if isinstance(value, str) else "" for value in column)
    found = set(zip(side.tolist(), texts, strict=True))
    return [text for _, text in sorted(found)] if len(found) == 2 else []


def _are_two_words(words: Any) -> bool:
    """Numbers and truth values, even as text, mean nothing without their attribute."""
    if not isinstance(words, list | tuple) or len(words) != 2:
        return False
    if not all(isinstance(word, str) and word.strip() for word in words) or words[0] == words[1]:
        return False
    return not all(is_numeral(word) or word.strip().lower() in FLAG_WORDS for word in words)


def require_edges_across(
    view: GraphView, side: Bools, names: tuple[str, str], outcome: Ints
) -> None:
    source, target = view.ends
    within = np.flatnonzero((side[source] == side[target]) & (outcome == EDGE) & (source != target))
    if len(within):
        raise InputError(
            f"{len(within):,} edge(s) join two nodes of one side, such as "
            f"{view.name_element('edge', within[0])}, with both ends on the side "
            f"{names[int(side[source[within[0]]])]!r}. Remove them or correct the sides, or fit "
            "the graph as one of a single kind of node."
        )
