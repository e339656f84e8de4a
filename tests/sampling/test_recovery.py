"""Planted blocks and parameters come back, under every design and by both methods."""

from unittest.mock import patch

import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._statistics import pair_regression
from tests.simulated import (
    DESIGNS,
    NODE_CENTRED,
    PAPER_DESIGNS,
    covariates_for,
    in_planted_order,
    sample,
)

#: Four standard errors, so that a correct fit fails none of these tests by chance.
LEVEL = 1 - 6e-5


def assert_recovered(G, fit, connectivity, sampling, effect=0):
    assert fit.n_blocks == 3
    assert fit.converged
    assert ms.adjusted_rand(G, fit, "block") >= 0.95
    found = in_planted_order(fit.connectivity, fit, G.vs["block"])
    assert np.linalg.norm(found - connectivity) <= 0.06 * np.linalg.norm(connectivity)
    assert abs(found - connectivity).max() <= 0.03

    truth, intervals = {"connectivity": connectivity, **sampling}, fit.intervals(LEVEL)
    if fit.design == "snowball":  # its ρ is the share that all the waves reached
        truth["rho"] = np.mean(G.vs["observed"])
    if "x" in truth:
        truth["sampling:x"] = truth.pop("x")
    if effect:
        truth["x"] = effect
        assert fit.effects["x"] == pytest.approx(effect, rel=0.1)
    for name, value in truth.items():
        low, high = (in_planted_order(end, fit, G.vs["block"]) for end in intervals[name])
        assert np.all((low <= value) & (value <= high)), name
        assert np.all(high - low < np.maximum(0.5, 2.5 * np.abs(value))) or name == "intercept"


@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_default_method(design, directed):
    G, *truth = sample(design, 450, np.random.default_rng(0), directed=directed)
    assert_recovered(G, ms.fit_sbm(G, design=design, seed=0, **covariates_for(design)), *truth)


@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
@pytest.mark.parametrize("design", PAPER_DESIGNS)
def test_the_papers_method(design, directed):
    G, *truth = sample(design, 450, np.random.default_rng(1), directed=directed)
    assert_recovered(G, ms.fit_sbm(G, 3, design, method="mean-field", seed=0), *truth)


@pytest.mark.parametrize("design", NODE_CENTRED)
def test_surveys_that_reveal_rows_only(design):
    G, *truth = sample(design, 450, np.random.default_rng(2), directed=True, reveals="row")
    assert_recovered(G, ms.fit_sbm(G, design=design, seed=0, **covariates_for(design)), *truth)


@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
@pytest.mark.parametrize("design", [d for d in DESIGNS if d not in ("snowball", "degree")])
def test_a_covariate_in_the_block_model(design, directed):
    # The covariate halves the density, so the same precision takes more nodes.
    G, *truth = sample(design, 600, np.random.default_rng(3), directed=directed, effect=0.7)
    fit = ms.fit_sbm(G, 3, design, covariates=["x"], seed=0)
    assert_recovered(G, fit, *truth, effect=0.7)


@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
@pytest.mark.parametrize("design", [d for d in DESIGNS if d not in ("snowball", "degree")])
def test_450_nodes_pin_down_each_rate_and_the_effect(design, directed):
    rng = np.random.default_rng(3)
    G, connectivity, sampling = sample(design, 450, rng, directed=directed, effect=0.7)
    fit, blocks = ms.fit_sbm(G, 3, design, covariates=["x"], seed=0), G.vs["block"]
    assert abs(in_planted_order(fit.connectivity, fit, blocks) - connectivity).max() <= 0.03
    assert fit.effects["x"] == pytest.approx(0.7, rel=0.1)
    if design == "block-dyad":
        rho = in_planted_order(fit.sampling["rho"], fit, blocks)
        assert abs(rho - sampling["rho"]).max() <= 0.03


def test_a_start_with_covariates_has_few_blocks():
    """Each pair of blocks costs a pass over all pairs of nodes, and a fine start had 77 blocks."""
    G, *_ = sample("node", 600, np.random.default_rng(3), effect=0.7)
    with patch.object(pair_regression, "add_tile", wraps=pair_regression.add_tile) as kernel:
        ms.fit_sbm(G, 3, "node", covariates=["x"], seed=0, n_jobs=1)
    assert max(len(call.args[5]) for call in kernel.call_args_list) <= 16


@pytest.mark.parametrize("design", [design for design in DESIGNS if design != "snowball"])
def test_icl_finds_the_design(design):
    G, *_ = sample(design, 450, np.random.default_rng(4))
    fit = ms.fit_sbm(G, seed=0, **covariates_for(design))
    assert (fit.design, fit.n_blocks) == (design, 3)


@pytest.mark.parametrize("effect", [0, 0.7])
def test_icl_tells_whether_a_covariate_matters(effect):
    G, *_ = sample("node", 200, np.random.default_rng(5), effect=effect)
    plain, extended = (ms.fit_sbm(G, 3, "node", covariates=c, seed=0) for c in (None, ["x"]))
    assert (extended.icl < plain.icl) == bool(effect)
