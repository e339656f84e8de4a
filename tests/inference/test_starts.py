"""The starts find blocks that barely stand out from the noise."""

import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._inference.starts import fine
from tests.benchmarks.planted import survey
from tests.inside import model_of
from tests.simulated import planted, planted_model


def faint(seed, rho):
    """Three blocks, with four observed edges a node, of which five in six are inside a block."""
    rng = np.random.default_rng(seed)
    network = planted(200, np.where(np.eye(3), 0.05, 0.005) / rho, rng)
    return ms.observe(network, "dyad", rng, rho=rho)


@pytest.mark.parametrize("rho", [1, 0.2])
def test_the_search_does_as_well_as_a_start_from_the_truth(rho):
    shortfalls = [
        ms.fit_sbm(G, 3, "dyad", init="block").elbo - ms.fit_sbm(G, 3, "dyad", seed=0).elbo
        for G in (faint(seed, rho) for seed in range(10))
    ]
    assert np.mean(shortfalls) < 1


@pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")
def test_blocks_that_show_only_in_what_the_double_standard_hid_are_found():
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 80, 30, rng, rates=[[4, 1], [1, 4]])
    G = ms.observe(whole, "double-standard", rng, rho0=0.9, rho1=0.02)
    assert ms.adjusted_rand(whole, ms.fit_sbm(G, design="double-standard", seed=0), "block") > 0.9


def test_few_wanted_blocks_get_a_start_of_fewer_blocks():
    model = model_of(survey(20_000)[0], "node")
    few, any_number = (
        fine(model, sizes, np.random.default_rng(0)).max() + 1
        for sizes in (range(10, 11), range(1, 20_000))
    )
    assert few < 80 < any_number
