"""The search on graphs that are too large to be searched thoroughly."""

import igraph as ig
import numpy as np
import pytest
from scipy.special import xlogy

import nx_misssbm as ms
from nx_misssbm._kernels.assortative import INSIDE, N_SUMS, OBSERVED, SELF, SIZE, move_nodes
from nx_misssbm._search import attempts, workers
from nx_misssbm._search.communities import improved
from nx_misssbm._search.louvain import arrays_of, symmetric_graph
from tests.benchmarks.planted import as_igraph, community_survey, planted_edges
from tests.inside import model_of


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


def test_moves_gain_what_they_say_and_keep_their_sums(survey):
    seen, rng = model_of(survey, "node", "communities").observation, np.random.default_rng(0)
    n, graph, theta = seen.n_nodes, symmetric_graph(seen), seen.degrees[0] / 20
    A, group, rates, price = graph.toarray(), 1 * seen.unobserved, np.array([8, 8, 0]) / n, 7.0
    expected = np.outer(theta, theta) * rates[group[:, None] + group] * (1 - np.eye(n))
    nodes = np.zeros((n, N_SUMS))
    nodes[:, SIZE], nodes[:, SELF] = 1, (1 - group) * theta**2 / 2
    nodes[np.arange(n), OBSERVED + group] = theta

    def sums_and_score(labels):
        Z = np.eye(n)[labels]
        sums, k, x = Z.T @ nodes, *(np.sum(Z * (M @ Z), axis=0) / 2 for M in (A, expected))
        sums[:, INSIDE], sizes = k, sums[:, SIZE]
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
    assert ari(survey, found) > 0.97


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


def test_a_model_that_is_far_behind_is_not_searched_to_the_end(monkeypatch):
    searched = []

    def counted(problem, attempt):
        searched.append(problem.models[attempt.model].law.name)
        return attempts.run(problem, attempt)

    monkeypatch.setattr(workers, "run", counted)
    g = as_igraph(2000, *planted_edges(2000, 14_000, 100, np.random.default_rng(0)), 100)
    ms.fit_sbm(g, seed=0)
    alone = len(searched)
    searched.clear()
    assert ms.fit_sbm(g, model=["plain", "communities"], seed=0).model == "communities"
    assert searched.count("plain") < alone / 2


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
