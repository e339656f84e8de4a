"""Completed copies of the user's graph."""

from itertools import compress
from typing import Any

import numpy as np

from .._base.pairs import pair_keys
from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Graph, Ints
from .._io.graphs import view_of
from .._io.graphs.attributes import write_flags
from .._io.graphs.flags import is_blank
from .._io.graphs.levels import are_numbers
from .._io.graphs.reporters import REPORTER
from .._io.graphs.view import GraphView


def completed(view: GraphView, outcome: Ints, source: Ints, target: Ints) -> Graph:
    """The observed edges and the given ones. A placeholder that comes true keeps its attributes."""
    shape = len(view.nodes), view.directed
    listed, added = pair_keys(*view.ends, *shape), pair_keys(source, target, *shape)
    keep = outcome == EDGE
    placeholders = np.flatnonzero(outcome == MISSING)
    _, come_true, known = np.intersect1d(listed[placeholders], added, return_indices=True)
    keep[placeholders[come_true]] = True
    graph = view.rewired(keep, np.delete(source, known), np.delete(target, known))

    copy = view_of(graph)
    imputed = np.isin(pair_keys(*copy.ends, *shape), added)
    _lend_weights(copy, imputed)
    copy.put("edge", "sbm_imputed", imputed.tolist())
    write_flags(copy, np.zeros(len(copy.nodes), bool), np.full(len(imputed), EDGE))
    return graph


def _lend_weights(view: GraphView, imputed: Bools) -> None:
    """Each imputed edge takes the numbers that all observed ones have from one that it touches.

    The choice is random, and the same for the same graph.
    """
    names = [x for x in view.names("edge") if _is_quantity(x, view.get("edge", x), imputed)]
    if not names or imputed.all() or not imputed.any():
        return
    ends, observed = np.array(view.ends), np.flatnonzero(~imputed)
    rng = np.random.default_rng(int(np.sum(ends[0, imputed] * (1 + ends[1, imputed]))) % 2**63)
    touched = ends[:, observed].ravel()
    by_node = np.tile(observed, 2)[touched.argsort()]
    degree = np.bincount(touched, minlength=len(view.nodes))
    node = np.choose(rng.integers(2, size=imputed.sum()), ends[:, imputed])
    own = degree.cumsum()[node] - 1 - rng.integers(degree[node].clip(1))
    donor = np.arange(len(imputed))
    donor[imputed] = np.where(degree[node] > 0, by_node[own], rng.choice(observed, len(node)))
    for name in names:
        values = view.get("edge", name)
        view.put(
            "edge",
            name,
            [values[k] if is_blank(x) else x for x, k in zip(values, donor, strict=True)],
        )


def _is_quantity(name: Any, values: list[Any], imputed: Bools) -> bool:
    if str(name).lower() in ("id", "key", "observed", "present", REPORTER) or str(name).endswith(
        "probability"
    ):
        return False
    return are_numbers(list(compress(values, ~imputed)))


def simple_graph(view: GraphView, outcome: Ints, edges: Ints, directed: bool) -> Graph:
    """A copy with just these edges, each once. The weights of parallel ones add up."""
    shape = len(view.nodes), directed
    keys, listed = pair_keys(edges[0], edges[1], *shape), pair_keys(*view.ends, *shape)
    outcome = np.where((outcome == EDGE) & ~np.isin(listed, keys), NON_EDGE, outcome)
    H = completed(view, outcome, *edges[:, ~np.isin(keys, listed[outcome == EDGE])])

    copy = view_of(H)
    _, first, pair = np.unique(
        pair_keys(*copy.ends, *shape), return_index=True, return_inverse=True
    )
    if len(first) < len(pair):
        if "weight" in copy.names("edge") and are_numbers(weights := copy.get("edge", "weight")):
            copy.put("edge", "weight", np.bincount(pair, weights)[pair].tolist())
        H = copy.rewired(np.isin(np.arange(len(pair)), first), first[:0], first[:0])
    return H if directed == view.directed else view_of(H).undirected()
