"""What is read off a fitted model: the chances of pairs, and the spread of completed graphs."""

import numpy as np
import pytest
from scipy.special import expit, logit

import nx_misssbm as ms
from nx_misssbm._laws.thinning import MissingByTier
from tests import oracle
from tests.inside import corrected, model_of, solved, started
from tests.simulated import planted_model, sample, sample_of_model


@pytest.mark.parametrize("effect", [0, 0.7])
def test_the_double_standard_gives_a_pairs_chance_given_that_it_is_missing(effect):
    G, *_ = sample("double-standard", 90, np.random.default_rng(0), effect=effect)
    fit = ms.fit_sbm(G, 3, "double-standard", init="block", covariates=["x"] if effect else None)
    i, j, found = map(np.array, zip(*fit.predict(), strict=True))
    x, tau, rho = np.array(G.vs["x"]), fit.membership, fit.sampling
    shift = -fit.effects.get("x", 0) * abs(x[i] - x[j])
    p = expit(logit(fit.connectivity) + shift[:, None, None])
    nu = p * (1 - rho["rho1"]) / (p * (1 - rho["rho1"]) + (1 - p) * (1 - rho["rho0"]))
    assert found == pytest.approx(np.einsum("pq,pql,pl->p", tau[i], nu, tau[j]))


@pytest.mark.parametrize("directed", [False, True])
def test_corrected_chances_are_means_over_the_propensities(directed):
    rng = np.random.default_rng(0)
    _, G = sample_of_model("degree-corrected", "node", 60, 20, rng, directed=directed)
    model = model_of(G, "node", "degree-corrected")
    top = solved(model, G.vs["block"], 1e-4)
    (tau, shape, mean, omega, *_), report = corrected(top), model.report(top.tally, top.estimate)
    theta = mean * (rng.gamma(shape, size=(2, 2000, *shape.shape)) / shape)[..., None]
    i, j = np.arange(60), np.roll(np.arange(60), 1)
    rates = theta[0, :, 0][:, i, :, None] * omega * theta[1, :, -1][:, j, None]
    expected = np.einsum("pq,pql,pl->p", tau[i], -np.expm1(-rates).mean(axis=0), tau[j])
    assert report.chances(i, j) == pytest.approx(expected, rel=0.06)
    assert report.chances(i, j).sum() == pytest.approx(expected.sum(), rel=0.005)


@pytest.mark.parametrize("directed", [False, True])
def test_tiers_hold_every_missing_pair_once(directed):
    rng = np.random.default_rng(0)
    _, G = sample_of_model("degree-corrected", "node", 40, 10, rng, directed=directed)
    model = model_of(G, "double-standard", "degree-corrected")
    start = started(model, G.vs["block"])
    at, missing = corrected(start), oracle.outcomes(G)[2] / (1 if directed else 2)
    sums, mass = MissingByTier(model.observation, at.shape, start.tally.held), at.tau * at.mean
    assert sums.count.sum(axis=(0, 1)) == pytest.approx(at.tau.T @ missing @ at.tau)
    assert np.sum(sums.count * sums.level, (0, 1)) == pytest.approx(mass[0].T @ missing @ mass[-1])


def test_no_community_is_sparser_inside_than_outside():
    G = planted_model("plain", 90, 20, np.random.default_rng(0))  # whose second block is sparse
    model = model_of(G, "node", "communities")
    omega = started(model, G.vs["block"], doubt=0).estimate.table
    assert omega[0, 0] > 2 * omega[0, 1]
    assert omega[1, 1] == omega[0, 1] == omega[1, 2]


def test_the_rate_between_communities_is_known_from_all_their_edges():
    rng, z = np.random.default_rng(0), []
    rates = 1 + 40 * np.eye(4)
    for _ in range(20):
        G = planted_model("plain", 80, 12, rng, rates=rates)
        low, high = ms.fit_sbm(G, model="communities", init="block").intervals(0.6827)[
            "connectivity"
        ]
        z.append(
            np.log(low * high / (12 / 80 / rates.mean()) ** 2)[0, 1] / np.log(high / low)[0, 1]
        )
    assert 0.4 < np.sqrt(np.mean(np.square(z))) < 1.6


@pytest.mark.parametrize("degree", [10, 300], ids=["sparse", "dense"])
def test_the_band_of_a_corrected_survey_is_as_wide_as_its_error(degree):
    """With A edges among the respondents and B to the others, about H = B²/4A are hidden."""
    rng = np.random.default_rng(0)
    G = ms.observe(
        planted_model("communities", 100, degree, rng, rates=[[1]]), "node", rng, rho=0.3
    )
    fit = ms.fit_sbm(G, 1, "node", model="degree-corrected")
    _, B, A = np.bincount(oracle.observed_nodes(G)[G.get_edgelist()].sum(axis=1))
    counts = [H.ecount() - A - B for H in ms.draw_graphs(G, fit, 80, rng)]
    # An edge tells less, the likelier it was.
    p = np.array([p for *_, p in fit.predict()])
    expected = np.sqrt((1 / A + 4 / B + 1 / p.sum()) * np.sum(p * (1 - p)) / p.sum())
    assert 0.8 < np.std(np.log(counts)) / expected < 1.6  # where most pairs are edges, it errs wide
