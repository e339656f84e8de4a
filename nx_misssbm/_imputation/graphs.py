"""Completed copies of the user's graph."""

import numpy as np

from .._base.types import EDGE, MISSING, NON_EDGE, Graph, Ints
from .._data.observation import pair_keys
from .._io.graphs import view_of
from .._io.graphs.attributes import write_flags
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
    copy.put("edge", "sbm_imputed", imputed.tolist())
    write_flags(copy, np.zeros(len(copy.nodes), bool), np.full(len(imputed), EDGE))
    return graph


def with_just(view: GraphView, outcome: Ints, edges: Ints, directed: bool) -> Graph:
    """A copy with just these edges, in which the observed ones keep their attributes."""
    shape = len(view.nodes), directed
    keys, listed = pair_keys(edges[0], edges[1], *shape), pair_keys(*view.ends, *shape)
    outcome = np.where((outcome == EDGE) & ~np.isin(listed, keys), NON_EDGE, outcome)
    H = completed(view, outcome, *edges[:, ~np.isin(keys, listed[outcome == EDGE])])
    return H if directed == view.directed else view_of(H).undirected()
