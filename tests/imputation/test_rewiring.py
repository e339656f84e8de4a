"""The chain's kernel and its rule, against dense formulas."""

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit, logit, softmax

import nx_misssbm as ms
from nx_misssbm._data.context import Column, Context
from nx_misssbm._imputation.chain import Chain
from tests.imputation.networks import nominations, quick_fit, school


def dense_features(A, i, k, directed):
    """Of the tie from i to k, in a graph without it, but for the feature of the blocks."""
    n, both = len(A), A + A.T if directed else A
    mean_degree, own = (both.sum() + 2) / n, both[i].sum()
    others = both * np.outer(*[np.arange(n) != i] * 2)
    step = others / np.maximum(others.sum(axis=1, keepdims=True), 1)
    walks, degree = both[i] @ step, others[k].sum()
    further = (walks @ step)[k]
    paths = np.log1p(both[i] @ others[:, k])
    log_own, log_degree = np.log(np.add([own, degree], 1) / mean_degree)
    found = [paths, paths > 0, np.log1p(walks[k] * mean_degree)]
    found += [np.log(0.3 + further * n * mean_degree / (1 + own) / (1 + degree))]
    found += [log_degree, degree == 0, log_degree**2, log_degree * log_own]
    returned = A[k, i] * directed
    if directed:
        found += [np.log1p(x[i] @ y[:, k]) for x in (A, A.T) for y in (A, A.T)]
        log_out = np.log((1 + degree - A[:, k].sum()) / mean_degree)
        found += [np.log1p(A[:, k].sum()), *returned * np.array([1, paths, log_out, log_own])]
    return [*found, 1 / n + (returned + walks[k] + further) / max(own, 1)]


@pytest.mark.parametrize("directed", [False, True])
def test_an_edge_is_described_as_the_graph_without_it_would(directed):
    G = (
        nominations(school(40))
        if directed
        else ms.observe(nx.Graph(school(40)), "node", 0, rho=0.6)
    )
    chain, rng = Chain(quick_fit(G)._network, Context()), np.random.default_rng(0)
    hidden = chain.draw(rng)
    for place in range(0, chain.edges.shape[1], 5):
        others = np.hstack([np.delete(chain.edges, place, axis=1), hidden.ties])
        rows, (i, k) = np.zeros((2 - directed, 3, chain._width)), chain.edges[:, place]
        edges, sweeps = np.column_stack([others, (i, k)]), [(0, np.zeros((0, 0)))]
        chain._swept(edges, others.shape[1], 0 * hidden.block, sweeps, rows, rng)
        A = np.zeros((40, 40))
        A[*others] = 1
        expected = dense_features(A if directed else A + A.T, i, k, directed)
        assert rows[0, 0, 1:] == pytest.approx(np.array(expected, float), abs=2e-3)


def test_a_tie_falls_on_each_target_as_often_as_its_weight_says():
    """Near targets are proposed far more often, which must not show."""
    G = nx.DiGraph(nx.path_graph(12))
    G.remove_edge(0, 1)
    nx.set_node_attributes(G, {node: node > 0 for node in G}, "observed")
    context = Context({"parity": Column(np.arange(12.0) % 2, True)})
    chain = Chain(quick_fit(G, n_blocks=1, reveals="row")._network, context)
    slopes, rng = np.zeros(chain._width - 1), np.random.default_rng(0)
    slopes[0], rows = 1.0, np.zeros((1, 3, chain._width))
    edges, counts = np.column_stack([chain.edges, (0, 5)]), np.zeros(12)
    sweeps = [(0, np.array([slopes, slopes + 9]))]
    for _ in range(6000):
        edges = chain._swept(edges, chain.edges.shape[1], np.zeros(12, int), sweeps, rows, rng)
        counts[edges[1, -1]] += 1 / 6000
    assert counts[1:] == pytest.approx(softmax(1.0 - np.arange(1, 12) % 2), abs=0.025)


@pytest.mark.parametrize("directed", [False, True])
def test_the_rule_recovers_a_planted_effect_and_invents_no_triangles(directed):
    rng = np.random.default_rng(0)
    code = rng.integers(6, size=300)
    A = rng.random((300, 300)) < expit(logit(0.02) + 1.5 * (code[:, None] == code))
    np.fill_diagonal(A, False)
    G = ms.observe(nx.DiGraph(A) if directed else nx.Graph(np.triu(A)), "dyad", rho=0.7, seed=0)
    context = Context({"code": Column(code.astype(float), True)})
    chain = Chain(quick_fit(G, "dyad", 1)._network, context).learnt(rng)
    assert len(chain.rules) == 1 + directed
    for rule in chain.rules:
        errors = np.linalg.norm(rule.error, axis=1)
        assert rule.slopes[0] == pytest.approx(1.5, abs=3 * errors[0] + 0.05)
        assert errors[0] < 0.1
    H = nx.from_edgelist(np.hstack([chain.edges, chain.draw(rng).ties]).T.tolist())
    assert nx.transitivity(H) == pytest.approx(
        nx.transitivity(nx.Graph(np.triu(A) | A * directed)), rel=0.25
    )
