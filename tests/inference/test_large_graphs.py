"""The search on graphs that are too large for the greedy start."""

import igraph as ig
import numpy as np
import pytest

import nx_misssbm as ms
from tests.benchmarks.planted import as_igraph, community_survey, planted_edges


def ari(g, labels):
    return ig.compare_communities(g.vs["planted"], list(labels), "adjusted_rand")


def geometric(n):
    """Near points are joined, so no partition is the true one."""
    points = np.random.default_rng(0).random((n, 2))
    near = np.linalg.norm(points[:, None] - points, axis=2) < 1.5 / n**0.5
    return ig.Graph(n, np.argwhere(np.triu(near, 1)).tolist())


@pytest.fixture(scope="module")
def survey():
    return community_survey(1500, 12)


def test_there_may_be_hundreds_of_communities():
    g = as_igraph(5000, *planted_edges(5000, 35_000, 250, np.random.default_rng(0)), 250)
    fit = ms.fit_sbm(g, model="communities", seed=0, write=False)
    assert fit.n_blocks == 250
    assert ari(g, fit.labels) > 0.99


@pytest.mark.parametrize("model", ["plain", "degree-corrected", "communities"])
def test_a_random_graph_has_one_block(model):
    g = as_igraph(1000, *np.random.default_rng(0).integers(1000, size=(2, 4000)), 1).simplify()
    assert ms.fit_sbm(g, model=model, seed=0).n_blocks == 1


@pytest.mark.parametrize("model", ["plain", "degree-corrected"])
def test_blocks_that_avoid_themselves_are_found(model):
    source, target = planted_edges(1200, 9000, 6, np.random.default_rng(0))
    g = as_igraph(1200, source, (target + 3) % 1200, 6).simplify()  # block q now meets q + 3
    fit = ms.fit_sbm(g, model=model, seed=0)
    assert fit.n_blocks == 6
    assert ari(g, fit.labels) > 0.97


def test_a_gap_within_the_noise_of_the_search_is_called_so(survey):
    fits = [ms.fit_sbm(geometric(1000), seed=seed) for seed in range(3)]
    assert np.ptp([fit.icl for fit in fits]) > 10
    assert sum("noise of the search" in fit.summary() for fit in fits) >= 2
    assert "noise" not in ms.fit_sbm(survey, model="communities", seed=0, write=False).summary()


@pytest.mark.parametrize("model", ["plain", "communities"])
def test_designs_are_compared_on_one_set_of_memberships(model):
    """Here ICL drifts for long. Even so, the designs differ only by what their parameters gain."""
    fit = ms.fit_sbm(ms.observe(geometric(1000), "node", rho=0.5, seed=0), model=model, seed=0)
    icl = {c.design: c.icl for c in fit.candidates if c.n_blocks == fit.n_blocks}
    gain = icl["node"] - icl["degree"] + np.log(1000)  # about χ² with one degree of freedom
    assert -0.01 < gain < 10.8
