"""The chain's kernel and its rule, against dense formulas."""

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit, logit, softmax

import nx_misssbm as ms
from nx_misssbm._data.context import Column, Context
from nx_misssbm._imputation.chain import Chain
from nx_misssbm._imputation.start import Completion
from nx_misssbm._kernels.rewiring import N_FEATURES
from tests.imputation.networks import nominations, quick_fit, school


def test_an_edge_is_described_as_the_graph_without_it_would():
    G = nominations(school(40))
    chain, rng = Chain(quick_fit(G)._network, Context()), np.random.default_rng(0)
    hidden = chain.draw(rng)
    rows = np.zeros((chain.edges.shape[1], 3, chain._width))
    visited = chain._visit(hidden, 0, chain.edges, np.zeros((0, 0)), rows, rng)
    for (i, k), row in zip(visited.T, rows[:, 0], strict=True):
        A = np.zeros((40, 40))
        A[*np.hstack([chain.edges, hidden.ties])] = 1
        A[i, k] = 0
        paths = [x[i] @ y[:, k] for x in (A, A.T) for y in (A, A.T)]
        assert row[N_FEATURES : N_FEATURES + 4] == pytest.approx(np.log1p(paths))
        assert row[N_FEATURES + 4 : N_FEATURES + 6] == pytest.approx(
            [np.log1p(A[:, k].sum()), A[k, i]]
        )


def test_a_tie_falls_on_each_target_as_often_as_its_weight_says():
    """Near targets are proposed far more often, which must not show."""
    G = nx.DiGraph(nx.path_graph(12))
    G.remove_edge(0, 1)
    nx.set_node_attributes(G, {node: node > 0 for node in G}, "observed")
    context = Context({"parity": Column(np.arange(12.0) % 2, True)})
    chain = Chain(quick_fit(G, n_blocks=1, reveals="row")._network, context)
    slopes, rng = np.zeros(chain._width - 1), np.random.default_rng(0)
    slopes[0], rows = 1.0, np.zeros((1, 3, chain._width))
    hidden, counts = Completion(np.array([[0], [5]]), np.zeros(12, np.int64)), np.zeros(12)
    for _ in range(6000):
        moved = chain._visit(hidden, 0, hidden.ties, np.array([slopes, slopes + 9]), rows, rng)
        hidden = hidden._replace(ties=moved)
        counts[moved[1]] += 1 / 6000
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
