"""Covariates that cannot be estimated are named."""

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms


@pytest.fixture
def G():
    G = nx.planted_partition_graph(2, 25, 0.5, 0.1, seed=0)
    for node, x in enumerate(np.random.default_rng(0).normal(size=50)):
        G.nodes[node].update(x=x, twice=2 * x + 1, same=3.0, far=1e9 + 1e3 * x)
    return ms.observe(G, "node", seed=0, rho=0.7)


@pytest.mark.parametrize("design", ["node", "covar-node"])
@pytest.mark.parametrize(
    ("covariates", "message"),
    [(["x", "same"], "'same' is constant"), (["x", "twice"], "'twice' is collinear with 'x'")],
)
def test_constant_and_collinear_covariates_are_refused(G, design, covariates, message):
    with pytest.raises(ms.InputError, match=message):
        ms.fit_sbm(G, 2, design, covariates=covariates)


def test_a_covariate_that_separates_the_edges_gives_a_finite_fit(G):
    with pytest.warns(ms.FitWarning, match="'copy' separates edges"):
        fit = ms.fit_sbm(G, 2, "node", covariates={"copy": nx.to_numpy_array(G)}, seed=0)
    assert np.isfinite([fit.icl, fit.effects["copy"]]).all()
    assert fit.intervals()["copy"] == (-np.inf, np.inf)


def test_a_covariate_that_separates_the_sample_gives_a_finite_fit(G):
    nx.set_node_attributes(G, {node: float(seen) for node, seen in G.nodes("observed")}, "asked")
    with pytest.warns(ms.FitWarning, match="'asked' separates the observed"):
        fit = ms.fit_sbm(G, 2, "covar-node", covariates=["asked"], covariates_in="sampling")
    assert np.isfinite([fit.icl, *fit.sampling.values()]).all()


def test_units_change_the_coefficients_and_nothing_else(G):
    near, far = (ms.fit_sbm(G, 2, "covar-node", covariates=[x], seed=0) for x in ("x", "far"))
    assert far.icl == pytest.approx(near.icl)
    assert 1e3 * far.effects["far"] == pytest.approx(near.effects["x"], rel=1e-4)
    assert 1e3 * far.sampling["far"] == pytest.approx(near.sampling["x"], rel=1e-4)
