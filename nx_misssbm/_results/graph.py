"""The graph that was fitted: telling that it is the same one, and completing copies of it."""

import numpy as np

from .._base.errors import InputError
from .._base.types import EDGE, MISSING, NON_EDGE, Graph, Ints
from .._data.observation import pair_keys
from .._io.graphs import view_of
from .._io.graphs.attributes import write_flags
from .._io.graphs.flags import read_flags
from .._io.graphs.marks import edge_outcomes
from .._io.graphs.view import GraphView
from .fit import Fit


def fitted_view(G: Graph, fit: Fit) -> tuple[GraphView, Ints]:
    """A view of `G` and its edges' outcomes. They must be the very ones that were fitted."""
    if not isinstance(fit, Fit):
        raise InputError(
            f"Expected a Fit, not {type(fit).__name__}. Pass the graph, and then what fit_sbm "
            "returned for it."
        )
    view, seen = fit._network.view_of(G), fit._network.sample.ties
    outcome, shape = edge_outcomes(view), (seen.n_nodes, seen.directed)
    is_pair = seen.is_pair(*view.ends)
    edges = np.sort(pair_keys(*view.ends, *shape)[(outcome == EDGE) & is_pair])
    distinct = edges[np.diff(edges, prepend=-1) > 0]
    if not np.array_equal(distinct, pair_keys(*seen.listed(EDGE), *shape)):
        raise InputError(
            "The fit is of a graph with other edges. Pass the sample that was fitted, or fit this "
            "graph."
        )
    differs = is_pair & (seen.outcome_of(*view.ends) != outcome)
    if fit._network.sample.has_reports:  # one end's no leaves a pair missing
        differs &= outcome != NON_EDGE
    for k in np.flatnonzero(differs).tolist():
        raise InputError(
            f"The {view.name_element('edge', k)} is "
            f"{'a non-edge' if outcome[k] == NON_EDGE else 'missing'}, which it was not in the "
            "graph that was fitted. Fit this graph."
        )
    flags = read_flags(view, "node", "observed", view.names("node"))
    for i in np.flatnonzero(flags == seen.unobserved):
        raise InputError(
            f"The node {view.nodes[i]!r} is {'' if flags[i] else 'not '}observed, unlike in the "
            "graph that was fitted. Fit this graph."
        )
    fit._warn_of_unknown()
    return view, outcome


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
