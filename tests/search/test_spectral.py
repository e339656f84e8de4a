"""The starts find blocks that barely stand out from the noise."""

import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._search import spectral
from tests.inside import model_of
from tests.simulated import planted


def faint(seed, rho):
    """Three blocks, with four observed edges a node, of which five in six are inside a block."""
    rng = np.random.default_rng(seed)
    network = planted(200, np.where(np.eye(3), 0.05, 0.005) / rho, rng)
    return ms.observe(network, "dyad", rng, rho=rho)


@pytest.mark.parametrize("seed", range(3))
def test_the_leading_eigenvalues_are_those_of_the_dense_matrix(seed):
    model = model_of(faint(seed, 1), "dyad")
    operator = spectral._Adjacency(model.observation, model.mask, 1, 1)
    exact = np.linalg.eigvalsh(operator(np.eye(200)))
    _, found = spectral._dominant(operator, 3, np.random.default_rng(0))
    assert np.sort(abs(found))[-2:] == pytest.approx(np.sort(abs(exact))[-2:], rel=0.01)


@pytest.mark.parametrize("rho", [1, 0.2])
def test_the_search_climbs_as_high_as_a_start_from_the_truth(rho):
    shortfalls = [
        ms.fit_sbm(G, 3, "dyad", init="block").elbo - ms.fit_sbm(G, 3, "dyad", seed=0).elbo
        for G in (faint(seed, rho) for seed in range(10))
    ]
    assert np.mean(shortfalls) < 1
