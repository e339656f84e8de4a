"""The double standard with degree correction, on graphs whose hubs are joined to most nodes."""

import igraph as ig
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._inference import vem
from tests.inside import model_of, started


def with_hubs(seed, shape, n_blocks=1, **rates):
    rng, blocks = np.random.default_rng(seed), np.arange(200) % n_blocks
    theta = rng.gamma(shape, 1 / shape, 200)
    chances = -np.expm1(-np.outer(theta, theta) * np.where(blocks[:, None] == blocks, 0.08, 0.02))
    G = ig.Graph.Adjacency(np.triu(rng.random((200, 200)) < chances, 1).tolist(), "upper")
    return ms.observe(G, "double-standard", rng, **rates), blocks


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", ["degree-corrected", "communities"])
def test_the_missing_pairs_are_not_all_taken_for_edges(model, seed):
    G, _ = with_hubs(seed, 0.4, rho0=0.6, rho1=0.3)
    fit = ms.fit_sbm(G, 1, "double-standard", model=model, seed=0)
    assert fit.sampling["rho1"] == pytest.approx(0.3, rel=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_hubs_do_not_oscillate_between_the_blocks(seed):
    G, blocks = with_hubs(seed, 0.7, 4, rho0=0.8, rho1=0.4)
    model = model_of(G, "double-standard", "communities")
    solution = first = started(model, blocks, 2e-3)
    for _ in range(10):
        before, (stats, estimate) = solution.elbo, (solution.stats, solution.estimate)
        solution = vem.iterate(model, stats, estimate, estimate.field, 1.0)
        assert solution.elbo > before - 1
    assert solution.elbo > first.elbo
