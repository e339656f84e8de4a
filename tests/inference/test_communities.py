"""Communities without a block of leftovers, a background that is named, and broader groups."""

import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms


def communities(G, seed=0, **options):
    return ms.fit_sbm(G, model="communities", seed=seed, n_jobs=1, **options)


def with_background():
    """Three communities of 30, and 60 nodes that are tied to anyone."""
    chances = np.diag([0.4, 0.4, 0.4, 0]) + 0.04
    return nx.stochastic_block_model([30, 30, 30, 60], chances.tolist(), seed=0)


@pytest.fixture(scope="module")
def nested():
    """Six communities, which pair off."""
    chances = 0.6 * np.eye(6) + 0.08 * np.kron(np.eye(3), np.ones((2, 2))) + 0.005
    return communities(nx.stochastic_block_model([20] * 6, chances.tolist(), seed=0))


@pytest.mark.parametrize("seed", range(3))
def test_no_block_of_a_novel_takes_in_the_leftovers(seed):
    G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
    fit = communities(G, seed, design="node")
    assert max(map(len, fit.communities())) < len(G) / 2
    assert fit.background == []


def test_sparse_communities_are_not_pooled():
    network = nx.planted_partition_graph(12, 50, 0.09, 0.0007, seed=0)
    G = ms.observe(network, "node", rho=0.5, seed=0)
    fit = communities(G, design="node")
    assert max(map(len, fit.communities())) < 3 * 50
    assert ms.adjusted_rand(G, fit, "block") > 0.5


@pytest.mark.parametrize(("n", "degree"), [(40, 4), (150, 2), (150, 10), (1000, 3)])
@pytest.mark.parametrize("seed", range(2))
def test_a_random_graph_is_one_block(n, degree, seed):
    G = ms.observe(nx.gnm_random_graph(n, n * degree // 2, seed), "node", rho=0.6, seed=seed)
    assert communities(G, seed, design="node").n_blocks == 1


def test_the_karate_club_splits_when_whole_and_in_most_half_surveys():
    club = nx.karate_club_graph()
    assert ms.adjusted_rand(club, communities(club, write=False), "club") > 0.7
    surveys = (ms.observe(club, "node", rho=0.5, seed=seed) for seed in range(11))
    assert sum(communities(G, design="node").n_blocks > 1 for G in surveys) > 5


def test_the_criterion_ranks_the_winner_first_and_survives_a_pickle():
    fit = communities(nx.karate_club_graph())
    criteria = {each.n_blocks: each.criterion for each in fit.candidates}
    assert min(criteria, key=criteria.get) == fit.n_blocks
    assert criteria[fit.n_blocks] == pytest.approx(fit.icl)
    assert criteria != {each.n_blocks: each.icl for each in fit.candidates}
    again = pickle.loads(pickle.dumps(fit))
    assert {each.n_blocks: each.criterion for each in again.candidates} == criteria


def test_a_background_is_named_and_not_counted():
    G = with_background()
    fit = communities(G)
    assert len(fit.background) == 1
    assert "3 communities and a background" in fit.summary()
    marked = {node for node, flag in G.nodes(data="sbm_background") if flag}
    assert len(marked ^ set(range(90, 150))) < 5
    assert fit.groups(1) == [set(G) - marked, marked]


def test_a_later_fit_without_a_background_takes_the_mark_off():
    communities(G := with_background())
    communities(G, n_blocks=1)
    assert not nx.get_node_attributes(G, "sbm_background")


def test_communities_join_into_the_groups_that_they_were_planted_in(nested):
    assert nested.n_blocks == 6
    assert sorted(map(sorted, nested.groups(3))) == np.arange(120).reshape(3, 40).tolist()


def test_the_groups_of_one_number_lie_within_those_of_a_smaller(nested):
    for broad, fine in pairwise(nested.groups(k) for k in range(1, 7)):
        assert len(fine) == len(broad) + 1
        assert all(any(group <= other for other in broad) for group in fine)


@pytest.mark.parametrize("n_groups", [0, 7, 2.5, "2"])
def test_a_number_of_groups_that_cannot_be_had_is_refused(nested, n_groups):
    with pytest.raises(ms.InputError, match="n_groups"):
        nested.groups(n_groups)


@pytest.mark.parametrize("seed", range(3))
def test_the_double_standard_leaves_communities_whole(seed):
    network = nx.planted_partition_graph(8, 18, 0.7, 0.04, seed=seed)
    G = ms.observe(network, "double-standard", rho0=0.4, rho1=0.7, seed=seed)
    fit = communities(G, design="double-standard")
    assert fit.n_blocks == 8
    assert ms.adjusted_rand(G, fit, "block") > 0.9


@pytest.mark.parametrize("weight", [None, "visits"])
def test_each_community_of_two_sides_is_two_blocks(weight):
    across = np.kron([[0, 1], [1, 0]], 0.04 + 0.4 * np.eye(5))
    network = nx.stochastic_block_model([20] * 5 + [30] * 5, across.tolist(), seed=0)
    nx.set_node_attributes(network, {v: v >= 100 for v in network}, "kind")
    visits = 1 + np.random.default_rng(0).poisson(2, len(network.edges))
    nx.set_edge_attributes(network, dict(zip(network.edges, visits, strict=True)), "visits")
    G = ms.observe(network, "node", rho=0.6, seed=0, bipartite="kind")
    fit = communities(G, design="node", weight=weight)
    assert fit.n_blocks == 10
    assert ms.adjusted_rand(G, fit, "block") > 0.9
