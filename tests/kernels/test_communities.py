"""The moves between communities, against dense counts."""

import numpy as np
import pytest
from scipy.special import xlogy

import nx_misssbm as ms
from nx_misssbm._inference.communities import arrays_of, improved, symmetric_graph
from nx_misssbm._kernels.communities import INSIDE, MEMBERS, N_SUMS, OBSERVED, SELF, move_nodes
from tests.benchmarks.planted import community_survey
from tests.inside import model_of


@pytest.fixture(scope="module")
def survey():
    return community_survey(1500, 12)


def test_moves_gain_what_they_say_and_keep_their_sums(survey):
    seen, rng = model_of(survey, "node", "communities").observation, np.random.default_rng(0)
    n, graph, theta = seen.n_nodes, symmetric_graph(seen), seen.degrees[0] / 20
    A, group, rates, price = graph.toarray(), 1 * seen.unobserved, np.array([8, 8, 0]) / n, 7.0
    expected = np.outer(theta, theta) * rates[group[:, None] + group] * (1 - np.eye(n))
    nodes = np.zeros((n, N_SUMS))
    nodes[:, MEMBERS], nodes[:, SELF] = 1, (1 - group) * theta**2 / 2
    nodes[np.arange(n), OBSERVED + group] = theta

    def sums_and_score(labels):
        Z = np.eye(n)[labels]
        sums, k, x = Z.T @ nodes, *(np.sum(Z * (M @ Z), axis=0) / 2 for M in (A, expected))
        sums[:, INSIDE], sizes = k, sums[:, MEMBERS]
        excess = np.where(k > x, xlogy(k, k / x.clip(1e-9)) - k + x, 0)
        return sums, np.sum(excess + xlogy(sizes, sizes) - price * (sizes > 0))

    labels = np.where(rng.random(n) < 0.5, survey.vs["planted"], rng.integers(30, size=n))
    sums, before = sums_and_score(labels)
    gain = move_nodes(*arrays_of(graph), nodes, rates, price, rng.permutation(n), labels, sums)
    true_sums, after = sums_and_score(labels)
    assert gain == pytest.approx(after - before)
    assert gain > 0
    assert sums == pytest.approx(true_sums, abs=1e-8)


@pytest.mark.parametrize("fault", ["joined", "cut"])
def test_communities_are_split_and_merged(survey, fault):
    planted = np.array(survey.vs["planted"])
    start = planted // 3 if fault == "joined" else 3 * planted + np.arange(len(planted)) % 3
    model = model_of(survey, "node", "communities")
    found = improved(model, symmetric_graph(model.observation), start, np.random.default_rng(0))
    assert found.max() + 1 == 12
    assert ms.adjusted_rand(survey, found, "planted") > 0.97
