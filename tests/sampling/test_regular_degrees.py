"""Degrees that vary less than the model's must not pass for sampling by degree."""

import networkx as nx
import pytest

import nx_misssbm as ms


def test_a_slope_that_only_regular_degrees_suggest_gets_a_warning():
    league = nx.compose(nx.random_regular_graph(8, 200, seed=0), nx.gnm_random_graph(200, 100, 0))
    G = ms.observe(league, "node", rho=0.5, seed=0)
    with pytest.warns(ms.FitWarning, match="named about as often"):
        ms.fit_sbm(G, 1, ["node", "degree"], seed=0)
    assert ms.fit_sbm(G, 1, seed=0).design == "node"
