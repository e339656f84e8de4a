"""Reading the blocks against what else is known of the nodes."""

import json
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import compress
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Bools, Graph, Ints
from .._io.graphs import view_of
from .._io.graphs.flags import is_blank, read_flags
from .._io.graphs.partitions import node_column, read_partition
from .._io.graphs.sides import read_sides
from .._io.graphs.view import GraphView


def adjusted_rand(G: Graph, first: Any, second: Any) -> float:
    """The adjusted Rand index of two partitions: 1 if they agree, and near 0 if unrelated.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The graph whose nodes are partitioned.
    first, second : Fit, Candidate, str, mapping or list of sets
        Each a fit, one of its candidates, the name of a node attribute, or a partition.
        Nodes that have no value in one of them are left out, with a warning that counts the rest.
        So are a fit's nodes of which no pair was observed, since their blocks are guesses.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = nx.complete_bipartite_graph(5, 3)
    >>> ms.adjusted_rand(G, ms.fit_sbm(G, seed=0), "bipartite")
    1.0
    """
    view = view_of(G)
    a, _, of_a = _blocks(view, first, "first")
    b, _, of_b = _blocks(view, second, "second")
    if not (known := (a >= 0) & (b >= 0)).all():
        reasons = compress([of_a, of_b], [a.min() < 0, b.min() < 0])
        partial = " and ".join(dict.fromkeys(reasons))
        if known.sum() < 2:
            raise InputError(f"Fewer than two nodes have {partial}. Give more of them one.")
        warn(f"Compared the {known.sum():,} of {len(known):,} nodes that have {partial}.")
        a, b = a[known], b[known]
    # igraph's version gives NaN when both partitions are one block, and is slow to import.
    both, in_a, in_b, every = map(_pairs_together, (a * len(a) + b, a, b, np.zeros_like(a)))
    chance, most = 2 * in_a * in_b, (in_a + in_b) * every
    return 1.0 if most == chance else (2 * both * every - chance) / (most - chance)


def enrichment(
    G: Graph, blocks: Any, attribute: str, *, separator: str | None = None
) -> list[dict[str, Any]]:
    """Test each block for each annotation, by the hypergeometric test.

    In a bipartite graph whose blocks each lie on one side, a block is tested against its side.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The annotated graph.
    blocks : Fit, Candidate, str, mapping or list of sets
        The partition, as for `adjusted_rand`.
    attribute : str
        The node attribute that holds a term, or a list or set of terms. Where nodes have one
        term each, those without one are left out, with a warning. Where they have lists, or a
        `separator` is given, a node without one has none of the terms.
    separator : str, optional
        What separates the terms, where several are stored as one text.

    Returns
    -------
    list of dict
        One for each block and term that share a node, most significant first, with the keys
        ``block``, ``term``, ``count``, ``block_size``, ``term_size``, ``p_value`` and ``q_value``.
        The last is Benjamini and Hochberg's false discovery rate over all blocks and terms.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = nx.complete_bipartite_graph(10, 6)
    >>> best = ms.enrichment(G, ms.fit_sbm(G, seed=0), "bipartite")[0]
    >>> best["count"] == best["block_size"], best["q_value"] < 0.001
    (True, True)
    """
    from scipy.stats import false_discovery_control, hypergeom  # a second to import

    view = view_of(G)
    labels, names, have = _blocks(view, blocks, "blocks")
    values, side = node_column(view, attribute, "attribute"), _sides(view, blocks, labels)
    try:
        read = [_read(value, separator) for value in values]
        terms = [_terms(value) for value in read]
    except TypeError:
        raise InputError(
            f"Cannot read the terms in {attribute!r}. Give each node a term or a flat list of "
            "terms, and give any separator as text."
        ) from None
    # A list of annotations leaves out those that a node lacks. One answer a node has no such gaps.
    unasked = np.array([not own for own in terms]) & (not any(map(_is_list, read)))
    if not (known := (labels >= 0) & ~unasked).all() and any(terms):
        reasons = compress([have, f"a value in {attribute!r}"], [labels.min() < 0, unasked.any()])
        message = f"Tested the {known.sum():,} of {len(known):,} nodes that have "
        message += f"{' and '.join(reasons)}."
        if unasked.any():
            message += " If a blank means none, give those nodes a term that says so."
        warn(message)
        labels = labels[known]
        side = side[known]
        terms = list(compress(terms, known))
    term_sizes = Counter(
        (s, term) for s, own in zip(side.tolist(), terms, strict=True) for term in own
    )
    side_of = dict(zip(labels.tolist(), side.tolist(), strict=True))
    block_sizes = np.bincount(labels[labels >= 0]).tolist()
    shared = Counter(
        (q, term) for q, own in zip(labels.tolist(), terms, strict=True) for term in own
    )
    if not shared:
        return []
    rows = [
        (count, block_sizes[q], term_sizes[side_of[q], term]) for (q, term), count in shared.items()
    ]
    count, block_size, term_size = np.array(rows).T
    side_size = np.bincount(side)[[side_of[q] for q, _ in shared]]
    p = hypergeom.sf(count - 1, side_size, term_size, block_size).clip(0, 1)
    # A block and a term that share no node have p = 1, and only add to the number of tests.
    n_blocks = Counter(side_of.values())
    n_tests = sum(n_blocks[s] for s, _ in term_sizes)
    q_values = (false_discovery_control(p) * n_tests / len(p)).clip(0, 1)
    keys = "block", "term", "count", "block_size", "term_size", "p_value", "q_value"
    records = [
        dict(zip(keys, (names[q], term, *row, float(p_value), float(q_value)), strict=True))
        for (q, term), row, p_value, q_value in zip(shared, rows, p, q_values, strict=True)
    ]
    return sorted(records, key=lambda record: record["p_value"])


def _blocks(view: GraphView, partition: Any, argument: str) -> tuple[Ints, list[Any], str]:
    """As `read_partition`, with -1 for a node whose block is not known, and what the rest have."""
    labels, names = read_partition(view, partition, argument, gaps=True)
    where = {"first": "the first partition", "second": "the second partition"}.get(argument)
    have = f"a value in {repr(partition) if isinstance(partition, str) else where or argument}"
    if (guessed := _guessed(view, partition)).any():
        labels[guessed], have = -1, "an observed pair in the fit"
    return labels, names, have


def _sides(view: GraphView, blocks: Any, labels: Ints) -> Ints:
    """Each node's side, by the fit or else by the graph. All have 0 if a block lies on both."""
    side = read_sides(view, None)[0]
    if (network := getattr(blocks, "_network", None)) and network.observation.side is not None:
        side = network.observation.side[[network.places.get(node, 0) for node in view.nodes]]
    known = labels >= 0
    if side is None or len(np.unique((2 * labels + side)[known])) > len(np.unique(labels[known])):
        return np.zeros(len(labels), int)
    return side.astype(int)


def _guessed(view: GraphView, partition: Any) -> Bools:
    """Where a partition that comes from a fit rests on no observed pair."""
    if isinstance(partition, str) and partition.endswith("block"):
        flag = partition.removesuffix("block") + "guessed"
        return read_flags(view, "node", flag.lower(), view.names("node")) == 1
    nodes = getattr(partition, "_guessed", ())
    return np.array([node in nodes for node in view.nodes], bool)


def _pairs_together(labels: Ints) -> int:
    sizes = np.unique(labels, return_counts=True)[1]
    return int(np.sum(sizes * (sizes - 1) // 2))


def _read(value: Any, separator: str | None) -> Any:
    """A text that stands for several terms as their list."""
    if isinstance(value, str) and value.startswith("["):  # how `write_graph` stores a list
        with suppress(ValueError):
            value = json.loads(value)
    if isinstance(value, str) and separator:
        return [term.strip() for term in value.split(separator)]
    return value


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _terms(value: Any) -> list[Any]:
    terms = value if _is_list(value) else [value]
    return sorted({term for term in terms if not is_blank(term)}, key=repr)
