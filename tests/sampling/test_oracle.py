"""Every design agrees with its equations, written out densely."""

from copy import copy
from math import log

import numpy as np
import pytest
from scipy.special import entr, expit, logit

import nx_misssbm as ms
from tests import oracle
from tests.inside import model_of, solved, variational_fit
from tests.simulated import DESIGNS, NODE_CENTRED, PAPER_DESIGNS, covariates_for, planted, sample

# The collapsed bound of `degree` takes a hidden degree for normal, and has its own tests.
EXACT = [design for design in DESIGNS if design != "degree"]
SHAPES = {"undirected": {}, "directed": {"directed": True}}
CASES = [
    pytest.param(design, options, effect, id=f"{design}-{shape}{'-covariate' * bool(effect)}")
    for design in EXACT
    for shape, options in (SHAPES | {"rows": {"directed": True, "reveals": "row"}}).items()
    for effect in (0, 0.7)
    if shape != "rows" or design in NODE_CENTRED
]


@pytest.mark.parametrize(("design", "options", "effect"), CASES)
def test_the_fit_is_a_maximum_of_the_dense_bound(design, options, effect):
    rng = np.random.default_rng(0)
    G, *_ = sample(design, 90, rng, effect=effect, **options)
    fit = variational_fit(G, 3, design, init="block", **covariates_for(design, effect))

    top = oracle.bound(G, fit)
    assert fit.elbo == pytest.approx(top, abs=1e-3)
    assert oracle.next_memberships(G, fit) == pytest.approx(fit.membership, abs=5e-3)
    for _ in range(10):
        assert oracle.bound(G, nudged(fit, rng)) < top + 1e-3

    n, pairs = 90, 90 * 89 / (1 if fit.directed else 2)
    cells = 9 if fit.directed else 6
    K = cells if design == "block-dyad" else sum(map(np.size, fit.sampling.values()))
    penalty = (cells + bool(effect)) * log(pairs) + 2 * log(n)
    penalty += K * log(n if design in NODE_CENTRED else pairs)
    assert fit.icl == pytest.approx(penalty - 2 * (top - entr(fit.membership).sum()), abs=1e-2)


def nudged(fit, rng):
    """A copy of `fit` with every parameter moved a little."""

    def moved(value, is_rate=True):
        noise = rng.normal(0, 0.01, np.shape(value))
        noise = noise if fit.directed else (noise + noise.T) / 2
        return expit(logit(value) + noise) if is_rate else value + noise

    other = copy(fit)
    other.connectivity = moved(fit.connectivity)
    other.sampling = {name: moved(value, "rho" in name) for name, value in fit.sampling.items()}
    other.effects = {name: moved(value, False) for name, value in fit.effects.items()}
    return other


@pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("design", "method"),
    [(design, "collapsed") for design in EXACT] + [(d, "mean-field") for d in PAPER_DESIGNS],
)
def test_the_bound_is_below_the_exact_likelihood(design, method, directed):
    rng = np.random.default_rng(0)
    connectivity = np.array([[0.7, 0.3 + 0.2 * directed], [0.3, 0.6]])
    for _ in range(3):
        G = planted(7, connectivity, rng)
        if design in NODE_CENTRED:
            G = ms.observe(G, "block-node", rho=[0, 1], blocks=[0, 0, 0, 1, 1, 1, 1])
        else:
            G = ms.observe(G, "dyad", rng, rho=0.7)
        fit = variational_fit(G, 2, design, method=method, seed=rng, **covariates_for(design))
        assert fit.elbo <= oracle.exact_log_likelihood(G, fit) + 1e-6


@pytest.mark.parametrize("design", ["dyad", "node", "block-node"])
def test_with_one_block_the_bound_is_the_likelihood(design):
    G, *_ = sample(design, 30, np.random.default_rng(0))
    fit = ms.fit_sbm(G, 1, design)
    assert fit.elbo == pytest.approx(oracle.exact_log_likelihood(G, fit))


def test_icl_mar_counts_the_observed_pairs_alone():
    G, *_ = sample("dyad", 60, np.random.default_rng(0))
    fit = variational_fit(G, 3, "dyad", init="block")
    edges, non_edges, missing = oracle.outcomes(G).sum(axis=(1, 2)) / 2
    seen, rho = edges + non_edges, fit.sampling["rho"]
    of_sampling = seen * log(rho) + missing * log(1 - rho)
    complete = oracle.bound(G, fit) - of_sampling - entr(fit.membership).sum()
    assert fit.icl_mar == pytest.approx(6 * log(seen) + 2 * log(60) - 2 * complete)


@pytest.mark.parametrize("design", ["double-standard", "block-node", "degree"])
def test_the_papers_icl_leaves_out_both_entropies(design):
    G, *_ = sample(design, 60, np.random.default_rng(0))
    model = model_of(G, design, method="mean-field")
    top = solved(model, G.vs["block"], 1e-2)
    tau, nu = top.stats.memberships.dense(), top.estimate.hidden
    complete = top.elbo - entr(tau).sum() - np.sum(entr(nu) + entr(1 - nu))
    penalty = model.penalty(top.stats.memberships.side)
    assert model.icl(top.stats, top.estimate) == pytest.approx(penalty - 2 * complete)
