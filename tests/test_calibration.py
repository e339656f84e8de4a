"""Probabilities come true about as often as they say, and intervals hold."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import nx_misssbm as ms
from tests.simulated import covariates_for, sample

pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")


def test_a_cell_with_no_observed_edge_still_expects_some():
    promised = found = 0
    for seed in range(10, 20):
        network = nx.planted_partition_graph(5, 9, 0.9, 0.03, seed=seed)
        fit = ms.fit_sbm(ms.observe(network, "dyad", seed, rho=0.5), design="dyad", init="block")
        for u, v, p in fit.predict():
            if fit.connectivity[fit.labels[u], fit.labels[v]] < 1e-3:
                promised, found = promised + p, found + network.has_edge(u, v)
    assert found > 10
    assert found / 3 < promised < 2 * found


def test_faint_blocks_are_not_too_sure():
    promised, right, held, truth = [], [], [], np.where(np.eye(2), 0.18, 0.05)
    for seed in range(30, 46):
        network = nx.planted_partition_graph(2, 50, 0.18, 0.05, seed=seed)
        fit = ms.fit_sbm(ms.observe(network, "node", seed, rho=0.5), 2, "node", seed=seed)
        blocks = np.arange(100) // 50
        overlap = np.bincount(2 * fit.labels + blocks, minlength=4).reshape(2, 2)
        right.append(linear_sum_assignment(-overlap)[1][fit.labels] == blocks)
        promised.append(fit.membership.max(axis=1))
        low, high = fit.intervals()["connectivity"]
        held.append((low <= truth) & (truth <= high))
    assert np.mean(promised) == pytest.approx(np.mean(right), abs=0.06)
    assert np.mean(held) >= 0.88


def test_the_double_standards_rates_hold_among_faint_blocks():
    held = []
    for seed in range(40):
        network = nx.planted_partition_graph(3, 100, 0.15, 0.05, seed=seed)
        G = ms.observe(network, "double-standard", seed, rho0=0.4, rho1=0.7)
        low, high = ms.fit_sbm(G, 3, "double-standard", seed=seed).intervals()["rho1"]
        held.append(low <= 0.7 <= high)
    assert np.mean(held) >= 0.85


def test_blocks_that_are_not_there_get_no_confidence():
    promised = []
    for seed in range(8):
        G = ms.observe(nx.gnp_random_graph(150, 0.08, seed=seed), "node", seed, rho=0.5)
        promised.append(ms.fit_sbm(G, 2, "node", seed=seed).membership.max(axis=1))
    assert np.mean(promised) < 0.6


@pytest.mark.parametrize(
    ("design", "effect", "reveals"), [("block-node", 0, "row"), ("double-standard", 1, None)]
)
def test_the_sweeps_keep_the_blocks_of_a_small_graph(design, effect, reveals):
    rng = np.random.default_rng(0)
    G, *_ = sample(design, 60, rng, directed=bool(reveals), effect=effect, reveals=reveals)
    fit = ms.fit_sbm(G, 3, design, seed=0, **covariates_for(design, effect))
    assert ms.adjusted_rand(G, fit, "block") > 0.5


def test_the_top_of_the_links_keeps_its_promise():
    promised = found = 0
    for seed in range(10, 14):
        network = nx.powerlaw_cluster_graph(1500, 5, 0.4, seed=seed)
        links = ms.fit_links(ms.observe(network, "node", seed, rho=0.4), seed=0)
        for u, v, p in links.top_missing(400):
            promised, found = promised + p, found + network.has_edge(u, v)
    assert promised == pytest.approx(found, rel=0.15)
