"""Completed graphs: the most probable one, and random ones."""

from collections.abc import Iterator
from numbers import Real

from .._base.arguments import generator, whole_number
from .._base.errors import InputError
from .._base.types import MISSING, Graph, Ints, Seed
from .._data.context import Context
from .._data.sample import Sample
from .._fitted.drawing import draw_missing_edges
from .._imputation.graphs import completed
from .._imputation.imputer import Imputer, chain_for
from .._results.fit import Fit
from .._results.graph import fitted_view
from .._results.links import Links, fit_of


def impute(G: Graph, fit: Fit | Links, *, threshold: float = 0.5) -> Graph:
    """A copy of `G` in which each missing pair is an edge if its chance exceeds `threshold`.

    The copy is fully observed and holds edges only, so any algorithm can run on it. Its edges have
    ``sbm_imputed``, which is true for those that were filled in. In a sparse graph few pairs are
    more likely than not to be edges: to estimate a statistic, use `estimate`.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The graph that was fitted. It is not changed.
    fit : Fit or Links
        What `fit_sbm` or `fit_links` returned for it.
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
    view, outcome = fitted_view(G, fit_of(fit))
    if isinstance(fit, Links):
        return completed(view, outcome, *fit._predictor.above(float(threshold)))
    source, target, _ = fit._network.best(fit._network.sample.ties.totals[MISSING], threshold)
    return completed(view, outcome, source, target)


def draw_graphs(G: Graph, fit: Fit | Links, n_draws: int, seed: Seed = None) -> Iterator[Graph]:
    """Lazily yield completed copies of `G`, for multiple imputation.

    Given a `Fit`, each draws the parameters within their error, every node's block and propensity,
    and then every missing pair from its chance of being an edge. Such draws have too few triangles
    and returned ties. Given a `Links`, the drawn ties then move until they are placed as the
    observed ones are. `estimate` computes statistics on such draws, and checks their intervals.
    Where respondents disagree, who named whom is drawn in that second way, and then makes the ties.

    A draw takes time in proportion to its edges, unless a fit's covariates act on them: every
    missing pair is then visited.

    Parameters
    ----------
    G : networkx.Graph or igraph.Graph
        The graph that was fitted. It is not changed, and the copies are marked as by `impute`.
    fit : Fit or Links
        What `fit_sbm` or `fit_links` returned for it.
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
    view, outcome = fitted_view(G, fit_of(fit))
    rng, times = generator(seed), range(whole_number("n_draws", n_draws, least=0))
    sample, hidden = fit_of(fit)._network.sample, fit_of(fit)._hidden
    if isinstance(fit, Links) or sample.has_reports:
        context = fit._predictor.context if isinstance(fit, Links) else Context()
        imputer = Imputer(sample, chain_for(sample, hidden, context, rng).learnt(rng))
        return (completed(view, outcome, *_new(sample, imputer.draw(rng).ties)) for _ in times)
    seen, network = sample.seen, fit._network
    return (
        completed(view, outcome, *draw_missing_edges(seen, network.if_missing, network.errors, rng))
        for _ in times
    )


def _new(sample: Sample, ties: Ints) -> Ints:
    return ties[:, sample.ties.outcome_of(*ties) == MISSING]
