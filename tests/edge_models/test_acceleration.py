"""Accelerated steps reach the maximum in a few iterations, where EM creeps."""

import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._data import masks
from nx_misssbm._inference import vem
from tests.inside import model_of, started
from tests.simulated import planted_model


def eighth_step(model, labels):
    """Its gain, as a share of all eight's. With EM's steps that is about 0.01."""
    trace = vem.run_vem(model, started(model, labels, 0), vem.Stopping(0, 8)).trace
    return (trace[-1] - trace[-2]) / (trace[-1] - trace[0])


@pytest.mark.parametrize("directed", [False, True])
def test_hubs_whose_pairs_are_nearly_all_edges(directed):
    G = planted_model("degree-corrected", 150, 250, np.random.default_rng(0), directed=directed)
    assert eighth_step(model_of(G, "node", "degree-corrected"), G.vs["block"]) < 1e-3


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("in_chunks", [False, True])
@pytest.mark.parametrize(
    ("design", "sampling", "Q"),
    [
        ("node", {"rho": 0.7}, 4),
        ("node", {"rho": 0.7}, 20),
        ("double-standard", {"rho0": 0.3, "rho1": 0.9}, 4),
        ("degree", {"a": -2, "b": 0.2}, 4),
    ],
)
def test_communities_of_unlike_density(design, sampling, Q, in_chunks, directed, monkeypatch):
    monkeypatch.setattr(masks, "_LARGE", 1000 if in_chunks else masks._LARGE)
    rng, rates = np.random.default_rng(0), 1 + Q * np.diag(np.geomspace(10, 100, Q))
    G = planted_model("communities", 60 * Q, 15, rng, directed=directed, rates=rates)
    model = model_of(ms.observe(G, design, rng, **sampling), design, "communities")
    assert eighth_step(model, G.vs["block"]) < 1e-3
