"""The greedy start, against dense counts."""

from functools import partial

import igraph as ig
import numpy as np
import pytest
from scipy.special import xlogy

import nx_misssbm as ms
from nx_misssbm._inference.greedy import Greedy
from nx_misssbm._kernels.greedy import merge_blocks
from tests import oracle
from tests.inside import model_of
from tests.simulated import planted_model


def dense_score(edges, seen, labels, theta=None):
    """Of one view, from n×n matrices of what each pair counts for."""
    Z, masses = np.eye(labels.max() + 1)[labels], 1 if theta is None else np.outer(*theta[[0, -1]])
    e, y, x = (Z.T @ M @ Z + 1e-12 for M in (edges, edges * masses, seen * masses))
    return np.sum(xlogy(e, e / x) + e / y * xlogy((x - y).clip(0), 1 - y / x))


def assert_losses(G, model, score):
    """`score` is that of all the cells, which count each undirected pair twice."""
    greedy, gaps = Greedy(model, range(1, 7), np.random.default_rng(0)), []
    best = greedy.partition(patience=3)
    for Q in range(1, 7):
        sizes = np.bincount(labels := greedy._labels[Q])
        loglik = score(labels) / (1 if G.is_directed() else 2) + xlogy(sizes, sizes).sum()
        gaps.append(model.penalty(np.zeros(Q, int)) - 2 * loglik - greedy._losses[Q])
    assert np.ptp(gaps) < 0.1
    return best


@pytest.mark.parametrize(("directed", "reveals"), [(False, "both"), (True, "both"), (True, "row")])
def test_the_losses_of_a_greedy_start_differ_as_the_icls_of_its_partitions(directed, reveals):
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 90, 15, rng, directed=directed)
    G = ms.observe(whole, "node", rng, rho=0.6, reveals=reveals)
    edges, non_edges, _ = oracle.outcomes(G)
    best = assert_losses(G, model_of(G, "node"), partial(dense_score, edges, edges + non_edges))
    assert ms.adjusted_rand(whole, best, "block") > 0.8


@pytest.mark.parametrize("directed", [False, True])
def test_an_edge_takes_its_own_propensities_from_the_exposure(directed):
    rng = np.random.default_rng(0)
    whole = planted_model("degree-corrected", 90, 25, rng, directed=directed)
    G = ms.observe(whole, "dyad", rng, rho=0.7)
    model, (edges, non_edges, _) = model_of(G, "dyad", "degree-corrected"), oracle.outcomes(G)
    theta, shape, _ = model.edge_model.activity
    weights = 1 / (1 / shape.min(axis=1) + 1 / model.observation.degrees.mean(axis=1))

    def score(labels):
        sizes, means = np.bincount(labels), [np.bincount(labels, x) for x in theta]
        of_priors = weights @ np.sum(sizes * np.log(sizes / means), axis=1)
        return dense_score(edges, edges + non_edges, labels, theta) + of_priors * (2 - directed)

    assert_losses(G, model, score)


@pytest.mark.parametrize("is_mostly_missing", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_under_block_dyad_sampling_the_missing_pairs_alone_show_blocks(directed, is_mostly_missing):
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 60, 10, rng, directed=directed, rates=np.ones((2, 2)))
    G = ms.observe(whole, "block-dyad", rng, rho=[[0.7, 0.2], [0.2, 0.5]], blocks="block")
    edges, non_edges, missing = oracle.outcomes(G)
    if is_mostly_missing:  # the same sample, with the observed pairs listed
        G = ig.Graph.Adjacency((edges + non_edges).tolist(), "directed" if directed else "max")
        G.vs["observed"], G.es["observed"] = False, True
        G.es["present"] = [bool(edges[pair]) for pair in G.get_edgelist()]

    def score(labels):
        seen = edges + non_edges
        return dense_score(edges, seen, labels) + dense_score(missing, seen + missing, labels)

    best = assert_losses(G, model_of(G, "block-dyad"), score)
    assert ms.adjusted_rand(whole, best, "block") > 0.9


def test_a_nodes_margin_is_about_what_its_best_move_would_lose():
    G = planted_model("plain", 60, 10, rng := np.random.default_rng(0))
    edges, non_edges, _ = oracle.outcomes(G := ms.observe(G, "dyad", rng, rho=0.8))
    greedy, labels = Greedy(model_of(G, "dyad"), range(1, 7), rng), np.array(G.vs["block"])

    def loglik(labels):
        sizes = np.bincount(labels)
        return dense_score(edges, edges + non_edges, labels) / 2 + xlogy(sizes, sizes).sum()

    for _ in range(5):
        greedy._settle(labels, 3, margin := np.zeros(60), n_loose=0)
    moved = [
        max(loglik(np.where(np.arange(60) == i, q, labels)) for q in range(3) if q != labels[i])
        for i in range(60)
    ]
    assert margin == pytest.approx(loglik(labels) - np.array(moved), abs=0.1)


@pytest.mark.parametrize(
    ("most", "cheap", "expected"),
    [(3, 0, [0, 1, 1, 2, 3]), (1, 9, [0, 1, 1, 2, 3]), (3, 9, [0, 1, 1, 2, 2])],
)
def test_the_cheapest_merge_is_made_and_then_cheap_ones_of_other_blocks(most, cheap, expected):
    losses, labels, margin = np.full((5, 5), np.inf), np.arange(5), np.ones(5)
    losses[1, 2], losses[0, 2], losses[4, 3] = 1, 2, 3
    assert merge_blocks(losses, most, float(cheap), labels, margin) == 1 + max(expected)
    assert labels.tolist() == expected
    assert margin.tolist() == [expected.count(q) == 1 for q in expected]
