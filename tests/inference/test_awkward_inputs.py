"""Whatever the data, a bound is finite and not positive, and chances are chances."""

import igraph as ig
import numpy as np
import pytest

import nx_misssbm as ms
from tests.inside import variational_fit
from tests.simulated import DESIGNS, MODELS, NODE_CENTRED, with_skipped_answers

pytestmark = pytest.mark.filterwarnings(
    "ignore::nx_misssbm.FitWarning", "ignore::nx_misssbm.ConvergenceWarning"
)


def awkward(design, rng):
    """Tiny blocks, rates near 0 and 1, hubs, stray missing pairs, and values with wild tails."""
    blocks = np.repeat(range(4), [1, 2, *rng.integers(5, 15, 2)])
    n, theta = len(blocks), rng.lognormal(0, rng.choice([0, 1.5]), len(blocks))
    rates = rng.choice([0, 0.05, 0.5, 20], (4, 4))[np.ix_(blocks, blocks)] + 0.02
    A = np.triu(rng.random((n, n)) > np.exp(-np.outer(theta, theta) * rates), 1)
    G = ig.Graph(n, np.argwhere(A).tolist(), vertex_attrs={"block": blocks.tolist()})
    x = rng.standard_cauchy(n) ** 3 if rng.random() < 0.5 else np.append(rng.random(n - 1), 99999)
    G.vs["x"], G.vs["tiny"] = x.tolist(), (1e-9 * x).tolist()
    G.es["weight"] = np.ceil(rng.lognormal(-1, rng.choice([1, 30]), G.ecount())).tolist()
    if design not in NODE_CENTRED:
        return ms.observe(G, "dyad", rng, rho=rng.choice([0.3, 0.97]))
    G = ms.observe(G, "block-node", rho=[0, 1], blocks=(rng.permutation(n) % 3 > 0).astype(int))
    return with_skipped_answers(G, rng.choice([0.01, 0.4]), rng)


def assert_sound(G, fit):
    assert -np.inf < fit.elbo <= 0 < fit.icl < np.inf
    low, high = fit.intervals()["connectivity"]
    every_pair = [(i, j) for j in range(G.vcount()) for i in range(j)]
    p = np.array([chance for *_, chance in fit.predict(every_pair)])
    for chances in (p, fit.membership, low, fit.connectivity - low, high - fit.connectivity, high):
        assert ((chances >= 0) & (chances <= 1 + 1e-12)).all()
    assert not any(np.isnan(ends).any() for ends in fit.intervals().values())
    assert next(ms.draw_graphs(G, fit, 1, seed=0)).is_simple()


@pytest.mark.parametrize("edge_model", MODELS)
@pytest.mark.parametrize("design", DESIGNS)
def test_every_model(design, edge_model):
    rng = np.random.default_rng([DESIGNS.index(design), MODELS.index(edge_model)])
    sampling = {"covariates": ["x"], "covariates_in": "sampling"} if "covar" in design else {}
    for weight in (None, "weight"):
        G = awkward(design, rng)
        options = {
            "model": edge_model,
            "weight": weight,
            "init": "block",
            "max_iter": 40,
            **sampling,
        }
        assert_sound(G, ms.fit_sbm(G, design=design, n_jobs=1, **options))


@pytest.mark.parametrize("design", [design for design in DESIGNS if design != "degree"])
def test_wild_covariates_in_any_unit(design):
    G = awkward(design, np.random.default_rng(DESIGNS.index(design)))
    first, second = (
        variational_fit(
            G, design=design, covariates=[name], init="block", max_iter=40, n_jobs=1, seed=0
        )
        for name in ("x", "tiny")
    )
    assert_sound(G, first)
    assert second.elbo == pytest.approx(first.elbo, abs=0.02)  # VEM may end one step sooner
    assert [p for *_, p in second.predict()] == pytest.approx(
        [p for *_, p in first.predict()], abs=0.01
    )
