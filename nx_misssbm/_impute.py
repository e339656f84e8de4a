"""Completed graphs: the most probable one, and random ones."""

from collections.abc import Iterator
from numbers import Real

import numpy as np

from ._base.arguments import generator, whole_number
from ._base.errors import InputError
from ._base.types import Graph, Ints, Seed
from ._fitted.drawing import draw_missing_edges
from ._fitted.fit import Fit
from ._fitted.ranking import most_probable
from ._graphs import view_of
from ._graphs.attributes import write_flags
from ._graphs.read import edge_outcomes
from ._graphs.view import GraphView
from ._observations.observation import EDGE, MISSING, pair_keys


def impute(G: Graph, fit: Fit, *, threshold: float = 0.5) -> Graph:
    """A copy of `G` in which each missing pair is an edge if its chance exceeds `threshold`.

    The copy is fully observed and holds edges only, so any algorithm can run on it. Its edges have
    ``sbm_imputed``, which is true for those that were filled in. In a sparse graph few pairs are
    more likely than not to be edges: to estimate a statistic, use `draw_graphs`.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The graph that was fitted. It is not changed.
    fit : Fit
        Its fit.
    threshold : float, default 0.5
        The chance above which a missing pair becomes an edge.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.complete_bipartite_graph(10, 10), "dyad", rho=0.7, seed=0)
    >>> ms.impute(G, ms.fit_sbm(G, design="dyad", seed=0)).number_of_edges()
    100
    """
    if not isinstance(threshold, Real) or not 0 <= threshold <= 1:
        raise InputError(f"threshold is {threshold!r}. Give a probability, from 0 to 1.")
    view, outcome = fitted_view(G, fit)
    seen, report = fit._network.observation, fit._network.report
    source, target, _ = most_probable(seen, report.if_missing, seen.totals[MISSING], threshold)
    return _completed(view, outcome, source, target)


def draw_graphs(G: Graph, fit: Fit, n_draws: int, seed: Seed = None) -> Iterator[Graph]:
    """Lazily yield completed copies of `G`, for multiple imputation.

    Each draws the parameters within their error, every node's block and propensity, and then
    every missing pair from its chance of being an edge. The spread of a statistic over the draws
    shows how much the missing pairs leave it in doubt. A draw takes time in proportion to its
    edges, unless covariates act on them: every missing pair is then visited.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The graph that was fitted. It is not changed, and the copies are marked as by `impute`.
    fit : Fit
        Its fit.
    n_draws : int
        The number of copies.
    seed : int or numpy.random.Generator, optional
        Makes the draws repeatable.

    Examples
    --------
    >>> import networkx as nx, nx_misssbm as ms
    >>> G = ms.observe(nx.gnp_random_graph(200, 0.1, seed=0), "node", rho=0.4, seed=0)
    >>> fit = ms.fit_sbm(G, design="node", seed=0)
    >>> densities = [nx.density(H) for H in ms.draw_graphs(G, fit, 20, seed=0)]
    >>> round(sum(densities) / 20, 2)
    0.1
    """
    view, outcome = fitted_view(G, fit)
    rng, seen, report = generator(seed), fit._network.observation, fit._network.report

    def draw() -> Graph:
        edges = draw_missing_edges(seen, report.if_missing, report.errors, rng)
        return _completed(view, outcome, *edges)

    return (draw() for _ in range(whole_number("n_draws", n_draws, least=0)))


def fitted_view(G: Graph, fit: Fit) -> tuple[GraphView, Ints]:
    """A view of `G` and its edges' outcomes. It must have the very edges that were fitted."""
    if not isinstance(fit, Fit):
        raise InputError(
            f"Expected a Fit, not {type(fit).__name__}. Pass the graph, and then what fit_sbm "
            "returned for it."
        )
    view, seen = fit._network.view_of(G), fit._network.observation
    outcome, shape = edge_outcomes(view), (seen.n_nodes, seen.directed)
    edges = np.sort(pair_keys(*view.ends, *shape)[(outcome == EDGE) & np.not_equal(*view.ends)])
    distinct = edges[np.diff(edges, prepend=-1) > 0]
    if not np.array_equal(distinct, pair_keys(*seen.listed(EDGE), *shape)):
        raise InputError(
            "The fit is of a graph with other edges. Pass the sample that was fitted, or fit this "
            "graph."
        )
    fit._warn_of_unknown()
    return view, outcome


def _completed(view: GraphView, outcome: Ints, source: Ints, target: Ints) -> Graph:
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
