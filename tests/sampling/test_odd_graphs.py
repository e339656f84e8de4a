"""Graphs at the edge of what is valid are fitted, with finite numbers."""

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.simulated import DESIGNS, NODE_CENTRED, PAPER_DESIGNS, covariates_for

pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")

GRAPHS = {
    "no edges": nx.empty_graph(12),
    "complete": nx.complete_graph(12),
    "two nodes": nx.path_graph(2),
    "two strangers": nx.empty_graph(2),
    "three nodes": nx.path_graph(3),
    "star": nx.star_graph(14),
    "isolated nodes": nx.disjoint_union(nx.cycle_graph(8), nx.empty_graph(6)),
    "cliques": nx.caveman_graph(3, 6),
    "bipartite": nx.complete_bipartite_graph(6, 9),
    "tournament": nx.DiGraph((i, j) for j in range(12) for i in range(j)),
}
METHODS = [(d, "collapsed") for d in DESIGNS] + [(d, "mean-field") for d in PAPER_DESIGNS]


def assert_sound(fit):
    rates = [fit.connectivity, fit.proportions, fit.membership, [p for *_, p in fit.predict()]]
    assert all(((np.array(rate) >= 0) & (np.array(rate) <= 1 + 1e-12)).all() for rate in rates)
    numbers = [fit.icl, fit.icl_mar, fit.elbo, *fit.sampling.values(), *fit.effects.values()]
    assert all(np.isfinite(number).all() for number in numbers)
    assert fit.membership.sum(axis=1) == pytest.approx(1)
    assert fit.icl == pytest.approx(min(candidate.icl for candidate in fit.candidates))
    assert (np.diff(fit.elbo_trace) >= 0).all()
    assert fit.converged
    assert all(np.all(low <= high) for low, high in fit.intervals().values())
    assert "nan" not in fit.summary()


@pytest.mark.parametrize("name", GRAPHS)
def test_fully_observed(name):
    G = GRAPHS[name].copy()
    assert_sound(ms.fit_sbm(G, seed=0))
    assert_sound(ms.fit_sbm(G, len(G), seed=0))
    for design in set(DESIGNS) - {"covar-node", "covar-dyad"}:
        assert_sound(ms.fit_sbm(G, 2, design, seed=0))


@pytest.mark.parametrize("name", [name for name, G in GRAPHS.items() if len(G) > 3])
@pytest.mark.parametrize(("design", "method"), METHODS)
def test_sampled(name, design, method):
    rng, G = np.random.default_rng(0), GRAPHS[name].copy()
    nx.set_node_attributes(G, {node: rng.normal() for node in G}, "x")
    G = ms.observe(G, "node" if design in NODE_CENTRED else "dyad", rng, rho=0.6)
    assert_sound(ms.fit_sbm(G, design=design, method=method, seed=0, **covariates_for(design)))


@pytest.mark.parametrize("name", [name for name, G in GRAPHS.items() if len(G) > 3])
def test_with_a_covariate(name):
    rng, G = np.random.default_rng(0), GRAPHS[name].copy()
    nx.set_node_attributes(G, {node: rng.normal() for node in G}, "x")
    assert_sound(ms.fit_sbm(ms.observe(G, "dyad", rng, rho=0.7), covariates=["x"], seed=0))


@pytest.mark.parametrize(("name", "sizes"), [("cliques", [6, 6, 6]), ("bipartite", [9, 6])])
def test_probabilities_of_zero_and_one(name, sizes):
    fit = ms.fit_sbm(GRAPHS[name].copy(), seed=0)
    assert np.bincount(fit.labels).tolist() == sizes
    assert fit.connectivity == pytest.approx(fit.connectivity.round(), abs=1e-9)


@pytest.mark.parametrize("design", ["node", "block-node", "degree"])
def test_a_block_that_was_never_sampled(design):
    chances = [[0.8, 0.1, 0.8], [0.1, 0.8, 0.8], [0.8, 0.8, 0.5]]
    G = nx.stochastic_block_model([40, 30, 20], chances, seed=0)
    G = ms.observe(G, "block-node", seed=0, rho=[1, 1, 0], blocks="block")
    fit = ms.fit_sbm(G, 3, design, seed=0)
    assert_sound(fit)
    assert ms.adjusted_rand(G, fit, "block") == 1
    low, high = fit.intervals()["connectivity"]
    assert high[2, 2] - low[2, 2] > 0.99


def test_the_double_standard_says_that_one_block_cannot_identify_it():
    G = ms.observe(nx.gnp_random_graph(40, 0.3, seed=0), "dyad", seed=0, rho=0.5)
    with pytest.warns(ms.FitWarning, match="not identified"):
        fit = ms.fit_sbm(G, 1, "double-standard")
    assert fit.intervals()["rho1"] == pytest.approx((0, 1))
